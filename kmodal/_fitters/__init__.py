"""Ways to fit one unimodal piece. `protocol` says what the dynamic program asks of them."""
