"""Paper ballots: `reading` a spreadsheet of them, and `entering` it."""
