"""The steam side: saturation temperature from pressure, and condensate however it was measured."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats, stretches
from heatfit.ingest.signals.signal import Effects, Signal, each_effect
from heatfit.messages import InputError, Notice
from heatfit.physics.fluids.water import latent_heat, saturation_temperature, water
from heatfit.sentences import say
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

CONDENSATE_DIMENSIONS = (dim.MASS, dim.VOLUME, *dim.FLOWS)
_LONGEST_ABSENCE = 120.0  # s
MEASURING_TEMPERATURE = 20.0  # °C at which a volume of condensate is taken to have been read


def condensing_temperature(pressure: Array, name: str, where: str) -> Array:
    temperature = saturation_temperature(pressure)
    if (outside := np.isnan(temperature)).any():
        message = say(
            '"{name}" gives {pressure:.4g bar} absolute, at which no steam '
            'condenses. If it is a gauge pressure, say reading = "gauge" in the channel; else check its unit.',
            name=name,
            pressure=pressure[outside][0] / 1e5,
        )
        raise InputError("bad_pressure", where, message)
    return temperature


def steam_temperature(pressure: Signal, where: str) -> Signal:
    for sensor in pressure.sensors:
        condensing_temperature(sensor.values, sensor.name, where)
    return pressure.converted(saturation_temperature, dim.TEMPERATURE)


def heat_given_up(steam: Values, drained: Values) -> Array:
    """J/kg from saturated steam to condensate that leaves at `drained` (°C), which cannot be hotter than the steam."""
    subcooling = np.maximum(floats(steam) - drained, 0.0)
    return floats(latent_heat(steam) + water().cp(steam - subcooling / 2) * subcooling)


def kilograms_in(dimension: Dimension) -> float:
    """The kilograms of condensate in one SI unit of what was read."""
    return float(water().density(MEASURING_TEMPERATURE)) if dimension in (dim.VOLUME, dim.VOLUME_FLOW) else 1.0


def is_total(signal: Signal) -> bool:
    """Whether the condensate is one stated amount, and neither a rate nor a column."""
    return signal.dimension not in dim.FLOWS and bool(np.isnan(signal.time).all())


def total_notice(start: float, stop: float) -> Notice:
    message = (
        f"The stated condensate was taken to have been collected from {start:g} to {stop:g} s. If it was not, give "
        "the run that window."
    )
    return Notice("condensate_span_assumed", "", message)


@dataclass(frozen=True)
class Condensate:
    """The mass (kg) collected between `start` and `stop` (s), for each interval in which it is known."""

    start: Array
    stop: Array
    mass: Array
    effects: Effects
    notices: tuple[Notice, ...] = ()

    def within(self, first: float, last: float) -> "Condensate":
        inside = (self.start >= first) & (self.stop <= last)
        effects = each_effect(self.effects, itemgetter(inside))
        return Condensate(self.start[inside], self.stop[inside], self.mass[inside], effects, self.notices)

    def shifted_mass(self, perturb: Callable[[str, float], float]) -> Array:
        return self.mass + sum(effect * perturb(name, float(effect.any())) for name, effect in self.effects.items())


def _emptying(time: Array, total: Array) -> Mask:
    """The intervals in which the bucket was emptied. On a logged scale it is lifted off, and later put back."""
    gain = np.diff(total)
    noise = 8 * float(np.median(np.abs(np.diff(gain)))) if len(gain) > 50 else 0.0
    lost = gain < -max(0.02 * float(np.ptp(total)), noise)
    for fall in stretches(lost):
        before = gain[max(fall.start - 10, 0) : fall.start]
        soon = np.flatnonzero(time[fall.stop + 1 :] - time[fall.stop] <= _LONGEST_ABSENCE) + fall.stop
        put_back = soon[gain[soon] > max(4 * np.median(np.abs(before)), 0.02 * np.ptp(total))] if before.size else []
        if len(put_back):
            lost[fall.stop : put_back[-1] + 1] = True
    return lost


def total_condensate(signal: Signal, start: float, stop: float) -> Condensate:
    """One stated amount, as one interval."""
    mass = signal.held(floats([stop])).mapped(lambda amount: kilograms_in(signal.dimension) * amount.mean(axis=1))
    return Condensate(floats([start]), floats([stop]), mass.values, mass.effects, (total_notice(start, stop),))


def timed_condensate(amount: Signal, duration: Signal, reading: str | None, where: str) -> Condensate:
    """Amounts that were each collected in a `duration` that ends at their row's time. One of the two may be stated."""
    if reading == "cumulative":
        raise InputError("bad_value", where, "A running total takes its times from its rows. Remove the duration.")
    logged = [signal.time for signal in (amount, duration) if signal.is_logged]
    if amount.dimension in dim.FLOWS or not logged:
        message = (
            "A duration goes with a mass, a volume or a level, in a sheet that says when each was taken. For a rate, "
            "or for one total of the whole run, remove the duration."
        )
        raise InputError("bad_value", where, message)
    stop = np.intersect1d(logged[0], logged[-1])  # a row that lacks one of the two tells nothing
    mass = amount.held(stop).mapped(lambda columns: kilograms_in(amount.dimension) * columns.mean(axis=1))
    seconds = duration.held(stop).mapped(lambda columns: columns.mean(axis=1))
    if not (seconds.values > 0).all():
        raise InputError("bad_value", where, "A duration is not above zero. Correct it.")
    # A longer time for the same amount is less condensate in the nominal one.
    effects = {**mass.effects, **each_effect(seconds.effects, lambda effect: -mass.values * effect / seconds.values)}
    return Condensate(stop - seconds.values, stop, mass.values, effects)


def read_condensate(signal: Signal, reading: str | None, where: str) -> Condensate:
    is_rate = signal.dimension in dim.FLOWS
    if reading not in ((None, "rate") if is_rate else ("cumulative", "interval")):
        choice = '"rate"' if is_rate else '"cumulative" (the total so far) or "interval" (since the row before)'
        raise InputError("bad_value", where, f"The condensate is a {signal.dimension.name}. Set reading = {choice}.")
    time, trace = signal.time, signal.on(signal.time, steady=True)
    kilograms = kilograms_in(signal.dimension)

    def collected(columns: Array) -> Array:
        amount = kilograms * columns.mean(axis=1)
        if is_rate:
            return np.diff(time) * (amount[1:] + amount[:-1]) / 2
        return amount[1:] if reading == "interval" else np.diff(amount)

    mass, notices = collected(trace.values), []
    if reading == "cumulative" and (lost := _emptying(time, trace.mean())).any():
        when = ", ".join(f"{time[part.start]:g} to {time[part.stop]:g} s" for part in stretches(lost)[:6])
        message = f"The total falls at {when}, so the bucket was taken as emptied. The heat balance skips those times."
        notices.append(Notice("bucket_emptied", f'"{signal.sensors[0].name}"', message))
        mass[lost] = np.nan
    return Condensate(time[:-1], time[1:], mass, each_effect(trace.effects, collected), tuple(notices))
