"""What a boiling study states: its sections, its channels and its fluids."""
