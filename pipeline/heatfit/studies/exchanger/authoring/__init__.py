"""Recognising, drafting and simulating an exchanger study."""
