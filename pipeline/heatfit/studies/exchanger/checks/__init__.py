"""What an exchanger study warns about."""
