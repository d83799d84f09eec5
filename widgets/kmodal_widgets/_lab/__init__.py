"""DataLab: the modes of a user's own data, and knots placed by hand."""
