"""What every page shares. Internal."""
