"""Recognising, drafting and simulating a boiling study."""
