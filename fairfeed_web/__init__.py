"""The FairFeed site."""
