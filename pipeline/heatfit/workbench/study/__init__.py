"""The study behind the page: its text, its files, its runs and its result."""
