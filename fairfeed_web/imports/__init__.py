"""Reading cities' files, merging them into a round, and writing spreadsheets."""
