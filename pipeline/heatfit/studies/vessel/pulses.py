"""A heater whose power and times are stated, as a signal on the batch's clock."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.plan import RunSignals
from heatfit.ingest.signals.signal import Sensor, Signal, each_effect
from heatfit.messages import InputError
from heatfit.studies.vessel.schema import VesselRun
from heatfit.studies.vessel.side_streams import HEATER
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity


def _share_on(time: Array, spans: list[tuple[float, float]]) -> Array:
    """Of the time around each reading, so that a pulse keeps its energy wherever its ends fall."""
    edges = np.concatenate([time[:1], (time[1:] + time[:-1]) / 2, time[-1:]])
    on = sum(np.diff(np.clip(edges, start, stop)) for start, stop in spans)
    return np.minimum(on / np.maximum(np.diff(edges), 1e-12), 1.0)


def with_pulses(run: RunSignals[VesselRun]) -> dict[str, Signal]:
    signals = dict(run.signals)
    if not run.spec.heater_on:
        return signals
    if HEATER not in signals:
        raise InputError("missing_key", "[channels]", 'heater_on needs the power, as in heater = "25 W".')
    time, spans = signals["batch"].time, []
    for ends in run.spec.heater_on:
        start, stop = (parse_quantity(str(end), dim.TIME).value for end in ends)
        if start is None or stop is None or not max(start, time[0]) < min(stop, time[-1]):
            message = f"Give each pulse a start and a later end within the log, from {time[0]:g} to {time[-1]:g} s."
            raise InputError("bad_value", "heater_on", message)
        spans.append((start, stop))
    share, power = _share_on(time, spans), signals[HEATER].held(time)
    effects = each_effect(power.effects, lambda effect: share * effect.mean(axis=1))
    pulsed = Sensor(power.names[0], time, share * power.mean(), effects)
    return signals | {HEATER: replace(signals[HEATER], sensors=(pulsed,))}
