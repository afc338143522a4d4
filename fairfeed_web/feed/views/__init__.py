"""The pages of the feed and of single proposals."""
