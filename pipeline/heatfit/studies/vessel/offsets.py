"""How far a run's thermometers may disagree."""

import math

from heatfit.ingest.signals.signal import Trace
from heatfit.studies.vessel.run_readings import RunReadings

USUAL_OFFSET = 0.5  # K for a channel that states none; IEC 60584 allows a class 1 thermocouple 1.5 K


def channel_offsets(trace: Trace) -> dict[str, float]:
    """By how many kelvin each source moves the channel's mean, per standard uncertainty."""
    offsets = {source: float(effect.mean()) for source, effect in trace.effects.items()}
    if not any(name in offsets for name in trace.names):
        offsets[f"offset of {', '.join(trace.names)}"] = USUAL_OFFSET
    return offsets


def offsets_from_batch(trace: Trace, batch: Trace) -> dict[str, float]:
    """The same for the channel's difference from the batch, in which a shared cold junction cancels."""
    own, batchs = channel_offsets(trace), channel_offsets(batch)
    return {source: own.get(source, 0.0) - batchs.get(source, 0.0) for source in own | batchs}


def offset_spread(readings: RunReadings) -> float:
    """The standard uncertainty of the driving force, before any fit."""
    return math.hypot(*offsets_from_batch(readings.service, readings.batch).values())
