"""From a citizen's words to signals, and from signals to proposals."""
