"""Equations and fluid properties: pure functions on arrays, in SI with temperatures in °C."""
