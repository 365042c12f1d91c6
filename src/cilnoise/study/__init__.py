"""From a config to points, jobs and products, and the row format. Internal."""
