"""The figures, the tables and the text of a convection report."""
