"""The line-up: a test of one mode, first by eye and then by a number."""
