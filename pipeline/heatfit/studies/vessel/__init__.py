"""Heating and cooling a stirred vessel."""
