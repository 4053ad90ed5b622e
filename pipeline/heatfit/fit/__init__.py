"""Regressions, windows and uncertainty: arrays in, estimates out."""
