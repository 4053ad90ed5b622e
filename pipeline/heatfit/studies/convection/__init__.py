"""Convection from a solid body, to a stream or to a fluid at rest."""
