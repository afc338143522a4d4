"""What one cell means, as a cost, a date, a place and so on."""
