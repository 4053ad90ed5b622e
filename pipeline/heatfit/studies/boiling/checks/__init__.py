"""What a boiling study warns about."""
