"""What pages and the API share: errors, middleware, languages, the theme and metrics."""
