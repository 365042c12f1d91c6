"""The tables, plots and page that any sweep gets. Internal."""
