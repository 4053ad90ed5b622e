"""Steady tests of an exchanger with two or three streams."""
