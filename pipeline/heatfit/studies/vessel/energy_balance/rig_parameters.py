"""Which parameters of the rig a fit has, and on which curves they act. Their priors stand in `priors`.

Without wall sensors, α is told from R by its change with the speed. Whatever else changes with the speed would be taken
for α, and magnified by α's small share of 1/k, so it has a parameter too.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.transient.offsets import offsets_between
from heatfit.fit.curves.problem import Parameter, Role
from heatfit.fit.propagate import Perturbation, Undeclared, vary
from heatfit.ledger import carry
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.grid import FitCurve, FitRun, per_curve
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig, full_area
from heatfit.studies.vessel.inputs.channels import JACKET
from heatfit.studies.vessel.inputs.side_streams import meter_errors
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate

SERVICE_LEAD = "service_lead"


def _shell_area(curves: Sequence[FitCurve]) -> float:
    runs = [curve.run for curve in curves]
    return max(run.rig.shell_area if run.rig else run.batch_constants.area(Perturbation()) for run in runs)


def _heat_capacity(run: FitRun) -> float:
    return float(run.batch_constants.heat_capacity(run.uncorrected.temperature, Perturbation()))


def typical_conductance(curves: Sequence[FitCurve]) -> float:
    runs = [curve.run for curve in curves]
    return float(np.median([run.uncorrected.k.value * run.batch_constants.area(Perturbation()) for run in runs]))


def longest_lag(curves: Sequence[FitCurve]) -> float:
    """A longer lag could change places with the batch's own time constant."""
    rates = [curve.run.uncorrected.rate.value for curve in curves if not curve.run.is_steady]
    return priors.LONGEST_LAG / max(rates) if rates else priors.LAG.spread


def loss_spread(curves: Sequence[FitCurve], stated: StatedRig) -> float:
    if not stated.has_area:
        return priors.LOSS_SHARE * typical_conductance(curves)
    return min(priors.LOSS.spread * _shell_area(curves), priors.LARGEST_LOSS_SHARE * typical_conductance(curves))


def wall_capacity(curves: Sequence[FitCurve], stated: StatedRig, corrections: bool) -> Parameter:
    rigs = [curve.run.rig for curve in curves if curve.run.rig]
    whole = full_area(rigs) if rigs else 1.0

    def share(curve: FitCurve) -> float:
        """Only the wetted part of the wall counts, and for wall sensors only that between them and the batch."""
        rig = curve.run.rig
        if rig is None:
            return 1.0
        wetted = rig.shell_area / whole
        return wetted * rig.sensor_depth_share if curve.by_wall and not rig.tubes else wetted

    batch = _heat_capacity(curves[0].run)
    spread = priors.WALL_SHARE * batch
    if stated.has_area:
        spread = min(priors.WALL.spread * _shell_area(curves), priors.LARGEST_WALL_SHARE * batch)
    default = priors.WALL.parameter("wall_capacity", {"wall_capacity": per_curve(curves, share)})
    wall = stated.applied(stated.wall_capacity, replace(default, spread=spread))
    if corrections:
        return wall
    return replace(wall, spread=stated.wall_capacity.u if stated.wall_capacity else 0.0, role=Role.CARRIED)


def _meter_errors(curve: FitCurve) -> dict[str, float]:
    if not isinstance(estimate := curve.run.uncorrected, MeteredEstimate):
        return {}
    return meter_errors(curve.grid, curve.run.batch_constants, estimate.coil)


def offsets(curves: Sequence[FitCurve], corrections: bool) -> list[Parameter]:
    """Each source of an offset has a parameter. Without corrections, only the declared ones count."""
    kelvins = [offsets_between(curve.driver(curve.grid), curve.grid.body) for curve in curves]
    watts = [_meter_errors(curve) for curve in curves]
    sources = [source for own in [*kelvins, *watts] for source in own]
    traces = [trace for c in curves for trace in (c.grid.service, c.grid.body, *c.grid.others.values())]
    declared = {source for trace in traces for source in trace.effects}
    parameters = []
    for index, source in enumerate(dict.fromkeys(sources)):
        acts_on = {"offset": floats([own.get(source, 0.0) for own in kelvins])}
        if (in_meters := floats([own.get(source, 0.0) for own in watts])).any():
            acts_on["meter_error"] = in_meters
        if any(each.any() for each in acts_on.values()) and (corrections or source in declared):
            carry(*(each for each in sources if each == source))
            offset = priors.OFFSET.parameter(f"offset_{index}", acts_on)
            parameters.append(replace(offset, source=source, role=Role.FITTED if corrections else Role.CARRIED))
    return parameters


def _losses(curves: Sequence[FitCurve], stated: StatedRig, is_large: bool) -> list[Parameter]:
    every = np.ones(len(curves))
    default = replace(priors.LOSS.parameter("loss", {"loss": every}), spread=loss_spread(curves, stated))
    loss = stated.applied(stated.heat_loss, default)
    if is_large:
        loss = replace(loss, spread=priors.LARGE_LOSS.spread * typical_conductance(curves))
    bend = replace(default, name="loss_bend", acts_on={"loss_bend": every}, spread=loss.spread)
    return [loss, bend, stated.applied(stated.room_temperature, priors.ROOM.parameter("room", {"room": every}))]


def _lag(curves: Sequence[FitCurve], stated: StatedRig) -> Parameter:
    lag = priors.LAG.parameter("lag", {"lag": np.ones(len(curves))})
    if stated.probe_lag:
        return stated.applied(stated.probe_lag, lag)
    return replace(lag, spread=min(lag.spread, longest_lag(curves) / 2), high=longest_lag(curves))


def _has_unlogged_steam(curve: FitCurve) -> bool:
    """A stated value bears its channel's name. If it has a stated uncertainty, that is taken to cover any sag."""
    steam = curve.run.readings.service
    is_stated = steam.names[0] in ("steam_pressure", "steam_temperature") and np.ptp(steam.values) < 1e-6
    return bool(is_stated) and steam.names[0] not in steam.effects and not curve.by_wall


def _steam_sag(curves: Sequence[FitCurve]) -> Iterator[Parameter]:
    """Steam that is not logged may sag while the batch is cold, and that looks just like a larger R."""
    if (unlogged := per_curve(curves, _has_unlogged_steam)).any():
        largest_force = per_curve(curves, lambda curve: np.abs(curve.grid.force).max())
        yield priors.STEAM_SAG.parameter("steam_sag", {"sag": unlogged * largest_force})


def _delays(curves: Sequence[FitCurve], stated: StatedRig) -> Iterator[Parameter]:
    """The service's readings may be early or late beside the batch's. Those of the wall can only lag."""
    if stated.has_no_lag:
        return
    if (by_service := floats([curve.driver_moves and not curve.by_wall for curve in curves])).any():
        yield priors.DELAY.parameter(SERVICE_LEAD, {"lead": by_service})
    if (by_wall := floats([curve.driver_moves and curve.by_wall for curve in curves])).any():
        yield priors.WALL_LAG.parameter("wall_lag", {"lead": by_wall})


def _inserts(curves: Sequence[FitCurve], stated: StatedRig) -> Iterator[Parameter]:
    """Stirrer, baffles and probes follow the batch closely, so the readings cannot tell their heat from its own."""
    if not stated.has_mass or (stated.is_ideal and not stated.insert_capacity):
        return
    # A stated capacity holds as it is. Otherwise baffles and shaft are wetted as the wall is.
    areas = per_curve(curves, lambda curve: _shell_area([curve]))
    wetted = np.ones(len(curves)) if stated.insert_capacity else areas / areas.max()
    batch = max(_heat_capacity(curve.run) for curve in curves)
    yield stated.applied(
        stated.insert_capacity, priors.INSERTS.parameter("inserts", {"insert_capacity": wetted}, batch)
    )


def _logged_bath(curves: Sequence[FitCurve], stated: StatedRig) -> Iterator[Parameter]:
    """Between a thermostat's bath and the wall, the liquid loses heat in the hoses and gives heat to the batch.

    The latter looks just like a larger R, so it leaves α alone and makes k read low.
    """
    own = per_curve(curves, lambda curve: curve.has_liquid_jacket and curve.grid.service_role == JACKET)
    is_ruled_out = stated.bath_logged is False or (stated.is_ideal and not stated.bath_logged)
    if stated.has_mass and own.any() and not (is_ruled_out or stated.is_steam_pressure):
        yield priors.BATH.parameter("supply_share", {"supply_share": own}, 2 if stated.bath_logged else 1)
        yield priors.HOSE_LOSS.parameter("supply_loss", {"supply_loss": own})


def _wall_depth(curves: Sequence[FitCurve], stated: StatedRig) -> Iterator[Parameter]:
    """The resistance up to the wall sensors is as uncertain as the wall's constants that are stated without +/-."""
    rigs = [curve.run.rig for curve in curves if curve.by_wall and curve.run.rig]
    if not rigs or stated.is_ideal:
        return
    varied = vary(partial(rigs[0].wall_resistance, None), doubts_bare_values=True)
    u = math.hypot(*(part.u for part in varied.contributions(float) if isinstance(part.source, Undeclared)))
    depth = priors.WALL_DEPTH.parameter("wall_depth", {"outer": per_curve(curves, lambda curve: curve.by_wall)})
    yield replace(depth, spread=depth.spread * u / varied.nominal if u else 0.0, low=-1.0)


def _stirrer_heat(curves: Sequence[FitCurve], stated: StatedRig, series: str, key: str) -> Iterator[Parameter]:
    """The power number is Po + A/Re, unless the series states its own or every run states its power."""
    runs = [curve.run for curve in curves if curve.run.series == series]
    rigs = [run.rig for run in runs if run.rig]
    if not any(run.speed for run in runs) or all(rig.stirrer_power for rig in rigs):
        return
    own = per_curve(curves, lambda curve: curve.run.series == series)
    turbulent = priors.POWER_NUMBER.parameter(f"power_number_{key}", {"power_number": own})
    if (power_number := rigs[0].agitator.power_number) is not None:
        yield replace(turbulent, expected=power_number, spread=0.0)
    elif not stated.is_ideal:
        yield turbulent
        yield priors.LAMINAR_POWER.parameter(f"laminar_power_{key}", {"laminar_power": own})


def _speed_effects(curves: Sequence[FitCurve], stated: StatedRig, series: str, key: str) -> Iterator[Parameter]:
    """The probe's lag, the delay and the wetted area may follow the speed."""
    own = per_curve(curves, lambda curve: curve.run.series == series)
    runs = [curve.run for curve in curves if curve.run.series == series and curve.run.speed]
    if not runs or not runs[0].rig:
        return
    typical_speed = float(np.exp(np.log(floats([run.speed for run in runs])).mean()))
    yield Parameter(f"typical_speed_{key}", "", {"typical_speed": own}, typical_speed - 1, 0.0)
    if not stated.is_exact(stated.probe_lag):
        yield priors.LAG_EXPONENT.parameter(f"lag_exponent_{key}", {"lag_exponent": own})
    rates = [run.uncorrected.rate.value for run in runs if not run.is_steady]
    moving = own * per_curve(curves, lambda curve: curve.driver_moves)
    if rates and moving.any() and not stated.has_no_lag:
        slope = priors.DELAY_SLOPE.parameter(f"lead_slope_{key}", {"lead_slope": moving})
        yield replace(slope, spread=slope.spread / float(np.median(rates)))
    baffled = runs[0].rig.agitator.baffled
    if baffled is False:
        yield priors.VORTEX.parameter(f"vortex_{key}", {"vortex": own})
    elif baffled is None and not stated.is_ideal:
        yield priors.POSSIBLE_VORTEX.parameter(f"vortex_{key}", {"vortex": own})


def correction_parameters(
    curves: Sequence[FitCurve], stated: StatedRig, keys: Mapping[str, str], has_large_loss: bool
) -> Iterator[Parameter]:
    """List the parameters beyond the papers' model. `keys` has each series' suffix for the names of its own."""
    yield from _losses(curves, stated, has_large_loss)
    yield _lag(curves, stated)
    yield from _steam_sag(curves)
    yield from _delays(curves, stated)
    yield from _inserts(curves, stated)
    yield from _logged_bath(curves, stated)
    yield from _wall_depth(curves, stated)
    for series, key in keys.items():
        yield from _stirrer_heat(curves, stated, series, key)
        yield from _speed_effects(curves, stated, series, key)
