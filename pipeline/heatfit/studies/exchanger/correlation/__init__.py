"""The fits to the points: Wilson's equation, the tube's Nu, or the conductances of three streams."""
