"""From tables and figures to HTML pages. Internal."""
