"""The conductance of a coil that works beside the jacket."""

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.studies.vessel.energy.curves import FitRun
from heatfit.studies.vessel.energy.fitting import EnergyFit
from heatfit.studies.vessel.offsets import offsets_from_batch
from heatfit.studies.vessel.side_streams import (
    COIL,
    COIL_FLOW,
    COIL_OUT,
    coil_capacity_rate,
    flowing,
    has_unmetered_coil,
)


def _metered(run: FitRun) -> Estimate | None:
    """−Wc′·ln(1 − ε), as a mean over the time in which it flows. None if the outlet passes the batch's temperature."""
    readings = run.plain.readings[flowing(run.plain.readings.others[COIL_FLOW])]
    inlet, outlet = readings.others[COIL], readings.others[COIL_OUT]
    rises, forces = offsets_from_batch(outlet, inlet), offsets_from_batch(readings.batch, inlet)

    def conductance(perturb: Perturbation) -> float:
        moves = {source: perturb(source, 1.0) for source in rises | forces}
        rise = outlet.mean() - inlet.mean() + sum(moves[source] * kelvins for source, kelvins in rises.items())
        force = (
            readings.batch.mean() - inlet.mean() + sum(moves[source] * kelvins for source, kelvins in forces.items())
        )
        rate = coil_capacity_rate(readings, run.batch_constants, perturb)
        removal = float((rate * rise) @ force / (force @ force))
        return float(conductance_from_rate(removal, 1.0, removal / np.mean(rate)))

    varied = vary(conductance)
    parts = varied.contributions(float)
    is_possible = varied.nominal > 0 and np.isfinite([part.u for part in parts]).all()
    return Estimate.combined(varied.nominal, parts) if is_possible else None


def coil_conductance(run: FitRun, fit: EnergyFit) -> Estimate | None:
    if COIL_OUT in run.plain.readings.others:
        return _metered(run)
    if has_unmetered_coil(run.plain.readings) and fit.solution.converged and "ln_coil" in fit.output.results:
        return fit.coil_conductance(run)
    return None
