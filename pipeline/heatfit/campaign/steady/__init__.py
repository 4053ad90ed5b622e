"""Steady points, from the steps of a log or from the rows of a table."""
