"""Tables: their description as plain values, and their CSV, LaTeX and workbook files."""
