"""The energy balance of batch, wall and probe, fitted to the curves of all runs at once.

`curves` prepares the readings, `conditions` and `model` compute them, `priors` and `noise` say what is unknown,
`fitting` runs the fit, and `findings` says what it shows.
"""
