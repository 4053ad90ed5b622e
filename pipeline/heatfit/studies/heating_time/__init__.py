"""Heating and cooling times."""
