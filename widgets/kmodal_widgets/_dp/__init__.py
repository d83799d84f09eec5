"""DPExplorer: S, D and I fill, and the knots come out of them."""
