"""Three-fluid exchangers."""
