"""The sample rounds, and `fairfeed demo`."""
