"""The energy balance of batch, wall and probe, fitted to the curves of all runs at once.

`equations` is the model and `priors` is what it assumes. `fitting` runs the fit, which `fit.curves` solves.
"""
