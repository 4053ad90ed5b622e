"""What a vessel study warns about."""
