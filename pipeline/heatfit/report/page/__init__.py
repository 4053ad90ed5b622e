"""The report's HTML page, and results as a notebook shows them."""
