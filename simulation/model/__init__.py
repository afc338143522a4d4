"""What a simulated round is made of: its parameters, proposals and citizens."""
