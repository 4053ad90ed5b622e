"""The figures, the tables and the text of a vessel report."""
