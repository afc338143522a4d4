"""Who may do what, and how often: staff's groups and passwords, and rate limits."""
