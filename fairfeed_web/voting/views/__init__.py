"""The pages of the ballot and of the result."""
