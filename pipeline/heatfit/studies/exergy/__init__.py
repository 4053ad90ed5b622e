"""The cheapest temperature difference, by exergy cost."""
