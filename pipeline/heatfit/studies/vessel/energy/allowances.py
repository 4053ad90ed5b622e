"""What would be read as α, or as k, if the energy balance had no term for it.

Without wall sensors α is told from R by its change with the speed. So whatever else changes with the speed is taken
for α, and is magnified by α's small share of 1/k.
"""

import math
from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.problem import Role, Unknown
from heatfit.fit.propagate import STEP, UNDECLARED, Perturbation
from heatfit.studies.vessel.energy.curves import Curve
from heatfit.studies.vessel.energy.priors import KnownRig, shell_area, weights
from heatfit.studies.vessel.run_readings import JACKET

DELAY_SPREAD = 10.0  # s; a probe in a fast stream, or two clocks
WALL_LAG_SPREAD = 3.0  # s; a thermocouple in metal
DELAY_SLOPE = 0.02  # of the batch's time constant, for each unit of ln n; the lag has a term of its own
LAG_EXPONENT_SPREAD = 0.3  # a probe's outer film follows n^-0.6, and makes up about half of its lag
VORTEX_SPREAD = 0.6  # of the usual vortex, where the study says that there are no baffles
INSERT_SHARE = 0.02  # of the batch's heat capacity
SUPPLY_SHARE = 0.03  # of 1/k; a thermostat whose flow carries 30 times kF
HOSE_LOSS = 0.01  # of the service's excess over the room

SERVICE_LEAD = "service_lead"
WALL_DEPTH = f"wall up to its sensors ({UNDECLARED})"
VORTEX = "area that a vortex wets"
INSERTS = "heat capacity of the inserts"
SUPPLY = "bath logged in place of the jacket"


def is_common_default(source: str) -> bool:
    """Whether a source in a budget is an undeclared error that all runs of a rig share, however they are reduced."""
    return UNDECLARED in source or source in (INSERTS, SUPPLY)


def delays(curves: Sequence[Curve], stated: KnownRig) -> list[Unknown]:
    """The service's readings may be early or late beside the batch's. Those of the wall can only lag."""
    if stated.has_no_lag:
        return []
    unknowns = []
    if (by_service := floats([curve.driver_moves and not curve.by_wall for curve in curves])).any():
        source = "delay between batch and service"
        unknowns.append(Unknown(SERVICE_LEAD, source, {"lead": by_service}, 0.0, DELAY_SPREAD))
    if (by_wall := floats([curve.driver_moves and curve.by_wall for curve in curves])).any():
        source = "lag of the wall's thermometer"
        unknowns.append(Unknown("wall_lag", source, {"lead": by_wall}, 0.0, WALL_LAG_SPREAD, low=0.0))
    return unknowns


def _vortex(baffled: bool | None, stated: KnownRig, name: str, own: Array) -> list[Unknown]:
    """A vortex that is only possible moves no value."""
    if baffled is False:
        return [Unknown(name, VORTEX, {"vortex": own}, 1.0, VORTEX_SPREAD, low=0.0)]
    if baffled is None and not stated.is_tidy:
        return [Unknown(name, VORTEX, {"vortex": own}, 0.0, 1.0, low=0.0, role=Role.HELD)]
    return []


def speed_effects(curves: Sequence[Curve], stated: KnownRig, series: str, key: str) -> list[Unknown]:
    """The probe's lag, the delay and the wetted area, as they follow the speed of one series."""
    own = weights(curves, lambda curve: curve.run.series == series)
    runs = [curve.run for curve in curves if curve.run.series == series and curve.run.speed]
    if not runs or not runs[0].rig:
        return []
    typical_speed = float(np.exp(np.log(floats([run.speed for run in runs])).mean()))
    unknowns = [Unknown(f"typical_speed_{key}", "", {"typical_speed": own}, typical_speed - 1, 0.0)]
    if not stated.is_exact(stated.probe_lag):
        unknowns.append(Unknown(f"lag_exponent_{key}", "probe lag", {"lag_exponent": own}, 0.0, LAG_EXPONENT_SPREAD))
    rates = [run.plain.rate.value for run in runs if not run.is_steady]
    moving = own * weights(curves, lambda curve: curve.driver_moves)
    if rates and moving.any() and not stated.has_no_lag:
        source, spread = "delay that follows the speed", DELAY_SLOPE / float(np.median(rates))
        unknowns.append(Unknown(f"lead_slope_{key}", source, {"lead_slope": moving}, 0.0, spread))
    return unknowns + _vortex(runs[0].rig.agitator.baffled, stated, f"vortex_{key}", own)


def wall_depth(curves: Sequence[Curve], stated: KnownRig) -> list[Unknown]:
    """The resistance up to the wall sensors, as far as bare constants and a depth that is left out leave it open."""
    rigs = [curve.run.rig for curve in curves if curve.by_wall and curve.run.rig]
    if not rigs or stated.is_tidy:
        return []
    recording = Perturbation(doubts_bare_values=True)
    resistance = rigs[0].wall_resistance(None, recording)
    shifts = [Perturbation(source, doubts_bare_values=True) for source in recording.seen if UNDECLARED in source[0]]
    spread = math.hypot(*(rigs[0].wall_resistance(None, shift) / resistance - 1 for shift in shifts)) / STEP
    by_wall = weights(curves, lambda curve: curve.by_wall)
    return [Unknown("wall_depth", WALL_DEPTH, {"outer": by_wall}, 0.0, spread, low=-1.0, role=Role.HELD)]


def inserts(curves: Sequence[Curve], stated: KnownRig) -> list[Unknown]:
    """Stirrer, baffles and probes follow the batch closely, so the readings cannot tell their heat from its own."""
    if not stated.has_mass or (stated.is_tidy and not stated.insert_capacity):
        return []
    runs = [curve.run for curve in curves]
    batch = max(float(run.batch_constants.heat_capacity(run.plain.temperature, Perturbation())) for run in runs)
    value, spread = stated.prior(stated.insert_capacity, 0.0, INSERT_SHARE * batch)
    # A stated capacity holds as it is. Otherwise baffles and shaft are wetted as the wall is.
    areas = weights(curves, lambda curve: shell_area([curve]))
    wetted = np.ones(len(curves)) if stated.insert_capacity else areas / areas.max()
    return [Unknown("inserts", INSERTS, {"insert_capacity": wetted}, value, spread, low=0.0, role=Role.HELD)]


def supply(curves: Sequence[Curve], stated: KnownRig) -> list[Unknown]:
    """Between a thermostat's bath and the wall, the liquid loses heat in the hoses and gives heat to the batch.

    The latter looks just like a larger R, so it leaves α alone and makes k read low.
    """
    own = weights(curves, lambda curve: curve.has_liquid_jacket and curve.grid.service_role == JACKET)
    is_ruled_out = stated.bath_logged is False or (stated.is_tidy and not stated.bath_logged)
    if is_ruled_out or stated.is_steam_pressure or not (stated.has_mass and own.any()):
        return []
    spread = 2 * SUPPLY_SHARE if stated.bath_logged else SUPPLY_SHARE
    return [
        Unknown("supply_share", SUPPLY, {"supply_share": own}, 0.0, spread, low=0.0, role=Role.HELD),
        Unknown("supply_loss", "heat loss of the hoses", {"supply_loss": own}, 0.0, HOSE_LOSS),
    ]
