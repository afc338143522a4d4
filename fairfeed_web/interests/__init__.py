"""What a citizen wants and would avoid: the pages, and her stored signals."""
