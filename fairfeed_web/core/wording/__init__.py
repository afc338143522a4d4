"""Text for staff, and users' text in any script."""
