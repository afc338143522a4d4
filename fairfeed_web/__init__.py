"""The FairFeed site."""

import ranking._moved  # noqa: F401
