"""Why a proposal got its place: the counts, what decided, and the words and the picture for it."""
