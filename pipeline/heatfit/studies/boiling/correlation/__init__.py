"""The fitted power law, beside the published correlations and the other series."""
