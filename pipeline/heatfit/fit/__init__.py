"""Regressions, their uncertainty and the checks on them. Arrays go in, and estimates come out."""
