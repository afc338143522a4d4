"""Statistics, tables, charts and files for a researcher to take away."""
