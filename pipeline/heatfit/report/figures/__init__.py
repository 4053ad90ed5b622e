"""Figures: their description as plain values, and their drawing with matplotlib."""
