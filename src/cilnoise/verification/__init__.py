"""The fast engine against the paper's loop and against independent values. Internal."""
