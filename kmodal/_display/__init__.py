"""Results as text, as HTML and as pictures. Nothing here loads matplotlib until it draws."""
