"""A run with a heater, a feed or a second coil. Its ln-time line is not straight, but its heat balance is:

    ∫Gc·dt − ∫P·dτ = kF·∫(T − t)·dτ

P is the metered heat. The whole window is used, since the batch need not approach the service.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Limits, between, length_of, running_integral, stretches
from heatfit.campaign.transient.events import Stretches
from heatfit.campaign.transient.no_window import no_window
from heatfit.campaign.transient.readings import CurveReadings, Mode
from heatfit.fit.estimate import SCATTER, Contribution, Estimate
from heatfit.fit.noise import slow_noise
from heatfit.fit.propagate import Perturbation, vary
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError, Notice, quoted
from heatfit.segment.window import FEWEST_READINGS
from heatfit.sentences import say
from heatfit.studies.vessel.inputs import side_streams
from heatfit.studies.vessel.inputs.channels import CURVES, STREAM, has_pulse
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.studies.vessel.uncorrected.estimate import UncorrectedEstimate, k_from_rate, stream_notices

_COIL_SHARES = (0.05, 5.0)  # of the jacket's conductance: the range of the first guess for an unknown coil
_UNKNOWN_COIL = 0.3  # the relative uncertainty that such a guess gives the uncorrected k
_APART = 3.0  # K between coil and jacket, which is four times the offset between their thermometers


@dataclass(frozen=True)
class MeteredEstimate(UncorrectedEstimate):
    coil: float
    """The conductance taken for an unmetered coil, W/K."""
    weights: Array
    """The weight of each reading in k, which goes with the square of the metered heat. They add up to 1."""

    @property
    def temperature(self) -> float:
        return float(self.weights @ self.readings.body.mean())


def stated_coil(readings: CurveReadings, rig: Rig, perturb: Perturbation) -> float:
    if side_streams.has_unmetered_coil(readings) and rig.coil and rig.coil.conductance:
        return perturb.of("coil conductance", rig.coil.conductance)
    return 0.0


def has_unknown_coil(readings: CurveReadings, rig: Rig) -> bool:
    return side_streams.has_unmetered_coil(readings) and not (rig.coil and rig.coil.conductance)


def balance_design(readings: CurveReadings, force: Array) -> Array:
    """Return the columns on which the heat through the wall is regressed. The first is ∫(T − t)·dτ."""
    time = readings.time
    columns = [running_integral(force, time), np.ones(len(time))]
    if has_pulse(readings):
        columns.append(time - time[0])  # the calorimeter's baseline: a constant offset, loss and stirrer's power
    return np.column_stack(columns)


def _unmetered_heat(readings: CurveReadings, rig: Rig, perturb: Perturbation) -> Array:
    """Return the heat that the batch has stored up to each reading, less the metered heat."""
    batch, constants = readings.body.mean(perturb), rig.batch_constants
    power = side_streams.side_power(readings, constants, perturb, stated_coil(readings, rig, perturb))
    return running_integral(constants.heat_capacity(batch, perturb), batch) - running_integral(power, readings.time)


def _coil_share(readings: CurveReadings, rig: Rig) -> float:
    """An unknown coil's conductance over the jacket's. The batch heads for their temperatures' weighted mean."""
    if not has_unknown_coil(readings, rig):
        return 0.0
    by_coil = running_integral(readings.others[side_streams.COIL].mean() - readings.body.mean(), readings.time)
    design = np.column_stack([by_coil, balance_design(readings, readings.force)])
    coil, jacket = (np.linalg.pinv(design) @ _unmetered_heat(readings, rig, Perturbation()))[:2]
    return float(np.clip(coil / jacket, *_COIL_SHARES)) if jacket > 0 else _COIL_SHARES[1]


def _balance(readings: CurveReadings, rig: Rig, perturb: Perturbation) -> tuple[Array, Array]:
    """The design, and the heat that it is to explain."""
    batch = readings.body.mean(perturb)
    force = readings.service.mean(perturb) - batch
    if share := _coil_share(readings, rig):
        force = force + share * (readings.others[side_streams.COIL].mean(perturb) - batch)
    return balance_design(readings, force), _unmetered_heat(readings, rig, perturb)


def _require_coil_apart(readings: CurveReadings, rig: Rig, where: str) -> None:
    if (
        has_unknown_coil(readings, rig)
        and np.abs(readings.others[side_streams.COIL].mean() - readings.service.mean()).mean() < _APART
    ):
        message = (
            "Coil and jacket have about the same temperature, so the batch cannot tell their heat apart. Name coil_out "
            "and coil_flow, or state [coil] conductance; or remove the coil and give the area of both."
        )
        raise InputError("not_separated", where, message)


def _removal(readings: CurveReadings, rig: Rig, perturb: Perturbation) -> float:
    """The W from the service for each kelvin of the driving force."""
    design, heat = _balance(readings, rig, perturb)
    return float(np.linalg.pinv(design)[0] @ heat)


def _unexplained(readings: CurveReadings, rig: Rig) -> float:
    design, heat = _balance(readings, rig, Perturbation())
    return float(np.std(heat - design @ np.linalg.pinv(design) @ heat))


def _window(signals: Mapping[str, Signal], role: str, limits: Limits) -> CurveReadings | None:
    """The stated one, or the whole log; of either, the longest stretch in which a logged stream flows."""
    whole = CURVES.whole_readings(signals, role, "heating")
    usable = between(whole.time, limits)
    if role == STREAM and "coolant_flow" in signals and usable.any():
        usable &= side_streams.flowing(signals["coolant_flow"].held(whole.time))
    rows = max(stretches(usable), key=length_of, default=slice(0, 0))
    if length_of(rows) < FEWEST_READINGS:
        return None
    return side_streams.with_side_channels(CURVES.with_other_channels(whole[rows], signals), signals)


def require_coil_in_order(readings: CurveReadings, where: str) -> None:
    if side_streams.COIL_OUT not in readings.others:
        return
    inlet, outlet = readings.others[side_streams.COIL].mean(), readings.others[side_streams.COIL_OUT].mean()
    if ((outlet - inlet) * (readings.body.mean() - inlet))[
        side_streams.flowing(readings.others[side_streams.COIL_FLOW])
    ].sum() < 0:
        message = "The coil's stream moves away from the batch's temperature. Exchange coil_in and coil_out."
        raise InputError("channels_swapped", where, message)


def metered_notices(readings: CurveReadings) -> tuple[Notice, ...]:
    if side_streams.COIL not in readings.others or side_streams.COIL_FLOW in readings.others:
        return stream_notices(readings)
    message = (
        "Without its flow, the coil was taken to be at its inlet's temperature all over. If it is not, its conductance "
        "is taken too small, or a stated one acts too strongly. Name coil_flow."
    )
    return (*stream_notices(readings), Notice("coolant_rise_unknown", "", message))


def no_conductance(readings: CurveReadings, where: str) -> InputError:
    side = quoted(readings.others[role].names[0] for role in side_streams.SIDE_ROLES if role in readings.others)
    message = say(
        'No `k` balances the heat of {side} against the difference between "{service}" and "{batch}". Check these '
        "columns and their units, the mass, and the times of a heater.",
        side=side,
        service=readings.service.names[0],
        batch=readings.body.names[0],
    )
    return InputError("impossible_slope", where, message)


def rate_and_k(
    readings: CurveReadings,
    rig: Rig,
    removal: Callable[[CurveReadings, Rig, Perturbation], float],
    scatter: Contribution,
    where: str,
) -> tuple[Estimate, Estimate]:
    """The rate and k. `scatter` is relative."""
    constants = rig.batch_constants
    temperature = float(readings.body.mean().mean())

    def results(perturb: Perturbation, factor: float = 1.0) -> tuple[float, float]:
        rate = factor * removal(readings, rig, perturb) / float(constants.heat_capacity(temperature, perturb))
        return rate, k_from_rate(readings, constants, rate, perturb)

    varied = vary(results).also(scatter.source, lambda step: results(Perturbation(), 1 + step * scatter.u))
    if not (np.isfinite([varied.nominal, *varied.moved.values()]).all() and varied.nominal[0] > 0):
        raise no_conductance(readings, where)
    guessed = _UNKNOWN_COIL if has_unknown_coil(readings, rig) else 0.0
    estimates = []
    for index, value in enumerate(varied.nominal):
        parts = varied.contributions(itemgetter(index), scatter)
        estimates.append(Estimate.combined(value, [*parts, Contribution("coil conductance", guessed * value)]))
    return estimates[0], estimates[1]


def reduce_metered(
    signals: Mapping[str, Signal], mode: Mode | None, limits: Limits, rig: Rig, where: str
) -> MeteredEstimate:
    """Where the logs hold several services, the one that explains the heat is taken."""
    windows = [
        found for role in CURVES.service_roles(signals, mode or "heating") if (found := _window(signals, role, limits))
    ]
    if not windows:
        raise no_window(CURVES, signals, mode, limits, where)
    require_coil_in_order(windows[0], where)
    acting = [each for each in windows if _removal(each, rig, Perturbation()) > 0]
    if not acting:
        raise no_conductance(windows[0], where)
    readings = min(acting, key=lambda each: _unexplained(each, rig))
    readings = readings.abridged()

    _require_coil_apart(readings, rig, where)
    removal = _removal(readings, rig, Perturbation())
    design, heat = _balance(readings, rig, Perturbation())
    noise, dof = slow_noise(heat, design)
    scatter = Contribution(SCATTER, noise * float(np.linalg.norm(np.linalg.pinv(design)[0])) / removal, dof)
    rate, k = rate_and_k(readings, rig, _removal, scatter, where)

    coil = stated_coil(readings, rig, Perturbation()) + _coil_share(readings, rig) * removal
    weights = (
        np.gradient(readings.time) * side_streams.side_power(readings, rig.batch_constants, Perturbation(), coil) ** 2
    )
    if not weights.any():
        raise no_conductance(readings, where)
    weights /= weights.sum()
    readings = replace(readings, mode="heating" if weights @ np.gradient(heat, readings.time) > 0 else "cooling")
    return MeteredEstimate(Stretches(readings, (readings,), ()), rate, k, metered_notices(readings), coil, weights)
