"""KnotGame: one knot placed by hand, against the dynamic program's."""
