"""The steam side: saturation temperature from pressure, and condensate however it was measured."""

from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.signals import Signal
from heatfit.messages import InputError
from heatfit.physics.water import saturation_temperature, water
from heatfit.units import dimensions as dim

CONDENSATE_DIMENSIONS = (dim.MASS, dim.VOLUME, dim.MASS_FLOW, dim.VOLUME_FLOW)
MEASURING_TEMPERATURE = 20.0  # °C at which a volume of condensate is taken to have been read


def steam_temperature(pressure: Signal, where: str) -> Signal:
    for sensor in pressure.sensors:
        if (outside := np.isnan(saturation_temperature(sensor.values))).any():
            message = (
                f'"{sensor.name}" gives {sensor.values[outside][0] / 1e5:.4g} bar absolute, at which no steam '
                'condenses. If it is a gauge pressure, say reading = "gauge" in the channel; else check its unit.'
            )
            raise InputError("bad_pressure", where, message)
    return pressure.converted(saturation_temperature, dim.TEMPERATURE)


@dataclass(frozen=True)
class Condensate:
    """The mass (kg) collected between `start` and `stop` (s), for each interval in which it is known."""

    start: Array
    stop: Array
    mass: Array

    def within(self, first: float, last: float) -> "Condensate":
        inside = (self.start >= first) & (self.stop <= last)
        return replace(self, start=self.start[inside], stop=self.stop[inside], mass=self.mass[inside])


def read_condensate(signal: Signal, reading: str | None, where: str) -> Condensate:
    is_rate = signal.dimension in (dim.MASS_FLOW, dim.VOLUME_FLOW)
    if reading not in ((None, "rate") if is_rate else ("cumulative", "interval")):
        choice = '"rate"' if is_rate else '"cumulative" (the total so far) or "interval" (since the row before)'
        raise InputError("bad_value", where, f"The condensate is a {signal.dimension.name}. Set reading = {choice}.")
    time = signal.time
    amount = signal.on(time, steady=True).mean()
    if signal.dimension in (dim.VOLUME, dim.VOLUME_FLOW):
        amount = amount * water().density(MEASURING_TEMPERATURE)
    if is_rate:
        return Condensate(time[:-1], time[1:], np.diff(time) * (amount[1:] + amount[:-1]) / 2)
    return Condensate(time[:-1], time[1:], np.diff(amount) if reading == "cumulative" else amount[1:])
