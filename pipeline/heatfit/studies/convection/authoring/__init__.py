"""Recognising, drafting and simulating a convection study."""
