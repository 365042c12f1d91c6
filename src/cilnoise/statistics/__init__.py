"""Means, errors, fits and verdict rules. It knows no files and no paper. Internal."""
