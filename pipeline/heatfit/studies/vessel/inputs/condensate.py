"""What left a steam jacket in one run: how much condensate, when, and how hot."""

import math
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import between
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.steam import Condensate, is_total, read_condensate, timed_condensate, total_condensate
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.schema import VesselRun

DRAIN_ROLES = ("condensate", "condensate_duration", "condensate_temperature")

_NEAR = 0.02  # of the batch's range: within it, the batch is still at its lowest or its highest
_KEPT_READINGS = 300


@dataclass(frozen=True)
class Drain:
    condensate: Condensate
    temperature: Signal | None
    """The temperature at which the condensate leaves, or None if it is saturated."""
    whole_heating: CurveReadings | None = None
    """If the condensate is one total, these are the readings over which it was collected."""


def _whole_heating(run: RunSignals[VesselRun]) -> CurveReadings | None:
    """The run's window, or else its log, without any cooling that comes before or after."""
    time = run.signals["batch"].time
    time = time[between(time, run.limits)]
    if len(time) < 2:
        return None
    whole = CurveReadings("heating", STEAM, time, run.signals["batch"].held(time), run.signals[STEAM].held(time))
    batch = whole.body.mean()
    near = _NEAR * np.ptp(batch)
    last = np.flatnonzero(batch >= batch.max() - near)[-1]
    first = np.flatnonzero(batch <= batch[: last + 1].min() + near)[0]
    heating = whole[first : last + 1]
    return heating.averaged(math.ceil(len(heating.time) / _KEPT_READINGS)) if first < last else None


def read_drain(run: RunSignals[VesselRun], where: str) -> Drain | None:
    signals = run.signals
    if "condensate" not in signals:
        return None
    amount, temperature = signals["condensate"], signals.get("condensate_temperature")
    reading = run.channels["condensate"].spec.reading
    if "condensate_duration" in signals:
        return Drain(timed_condensate(amount, signals["condensate_duration"], reading, where), temperature)
    if not is_total(amount):
        return Drain(read_condensate(amount, reading, where), temperature)
    heating = _whole_heating(run) if {"batch", STEAM} <= set(signals) else None
    return Drain(total_condensate(amount, *heating.window), temperature, heating) if heating else None
