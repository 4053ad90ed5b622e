"""The text, figures and symbols of an exchanger report."""
