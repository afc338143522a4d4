"""Paper ballots: the `blanks` to fill in, `reading` a spreadsheet of them, and `entering` it."""
