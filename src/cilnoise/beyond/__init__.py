"""Our extensions of the paper. Internal."""
