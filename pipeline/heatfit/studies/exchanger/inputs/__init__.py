"""What an exchanger study states: its sections, its channels and its fluids."""
