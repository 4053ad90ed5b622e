"""From the fitted energy balance to each series' Nusselt correlation."""
