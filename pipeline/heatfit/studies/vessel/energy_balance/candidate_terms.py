"""Terms that the energy balance leaves out unless the residuals call for them."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.curves.problem import Parameter, Role
from heatfit.physics.vessel.side_heat import evaporation_drive
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.grid import FitCurve
from heatfit.studies.vessel.energy_balance.rig_parameters import longest_lag, typical_conductance
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.uncorrected.metered_heat import has_unknown_coil


class CandidateTerm(Enum):
    """Of two terms that explain the readings alike, the earlier is taken."""

    LARGE_LOSS = "large_loss"
    LARGE_LAG = "large_lag"
    EVAPORATION = "evaporation"
    LARGE_OFFSET = "large_offset"
    SOURCE = "source"
    VORTEX = "vortex"
    WALL_DEPTH = "wall_depth"


def carried_candidates(parameters: Sequence[Parameter]) -> dict[str, CandidateTerm]:
    """Name those carried parameters that are fitted after all if the residuals call for it."""
    terms = {priors.WALL_DEPTH.source: CandidateTerm.WALL_DEPTH, priors.VORTEX.source: CandidateTerm.VORTEX}
    return {each.name: terms[each.source] for each in parameters if each.source in terms and each.role is Role.CARRIED}


def further_candidates(curves: Sequence[FitCurve], stated: StatedRig) -> list[tuple[CandidateTerm, Parameter]]:
    every = np.ones(len(curves))
    conductance = typical_conductance(curves)
    loss = priors.LARGE_LOSS.parameter("large_loss", {"loss": every / 2, "loss_bend": every / 2}, conductance)
    found = [(CandidateTerm.LARGE_LOSS, loss)]
    if not stated.probe_lag or stated.probe_lag.value < longest_lag(curves):
        lag = priors.LARGE_LAG.parameter("large_lag", {"lag": every}, longest_lag(curves))
        found.append((CandidateTerm.LARGE_LAG, lag))
    hottest = max(0.0, *(float(curve.grid.body.mean().max()) for curve in curves))
    scale = conductance / float(evaporation_drive(hottest))
    found.append(
        (CandidateTerm.EVAPORATION, priors.EVAPORATION.parameter("evaporation", {"evaporation": every}, scale))
    )
    for role in dict.fromkeys(curve.grid.service_role for curve in curves):
        own = floats([curve.grid.service_role == role and not curve.by_wall for curve in curves])
        offset = priors.LARGE_OFFSET.parameter(f"large_offset_{role}", {"offset": own})
        found.append((CandidateTerm.LARGE_OFFSET, replace(offset, source=f"offset of the {role}")))
    found.append((CandidateTerm.SOURCE, priors.SOURCE.parameter("source", {"source": every}, conductance)))
    if any(curve.run.rig and has_unknown_coil(curve.grid, curve.run.rig) for curve in curves):
        # The others move the temperature that the batch heads for, and that is all that tells the coil from the jacket.
        return [(term, parameter) for term, parameter in found if term is CandidateTerm.LARGE_LAG]
    return found
