"""The text, figures, tables and symbols of a boiling report."""
