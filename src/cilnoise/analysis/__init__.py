"""From rows to tables. Nothing here plots. Internal."""
