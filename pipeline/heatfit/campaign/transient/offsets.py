"""How far a run's thermometers may disagree."""

import math

from heatfit.campaign.transient.readings import CurveReadings
from heatfit.ingest.signals.signal import Trace

USUAL_OFFSET = 0.5  # K for a channel that states none; IEC 60584 allows a class 1 thermocouple 1.5 K


def channel_offsets(trace: Trace) -> dict[str, float]:
    """Return the kelvins by which one standard uncertainty of each source moves the channel's mean."""
    offsets = {source: float(effect.mean()) for source, effect in trace.effects.items()}
    if not any(name in offsets for name in trace.names):
        offsets[f"offset of {', '.join(trace.names)}"] = USUAL_OFFSET
    return offsets


def offsets_between(trace: Trace, reference: Trace) -> dict[str, float]:
    """Return the same for the difference of two channels, in which a shared cold junction cancels."""
    own, other = channel_offsets(trace), channel_offsets(reference)
    return {source: own.get(source, 0.0) - other.get(source, 0.0) for source in own | other}


def offset_spread(readings: CurveReadings) -> float:
    """The standard uncertainty of the driving force, before any fit."""
    return math.hypot(*offsets_between(readings.service, readings.body).values())
