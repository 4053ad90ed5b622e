"""Draws and writes what it is given; computes nothing."""
