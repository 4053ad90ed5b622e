"""Nucleate pool boiling."""
