"""The properties of liquids and of fluids on their saturation line."""
