"""Choosing a run's window: whether it heats or cools, against which service, and from when to when."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Limits, length_of
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Mode, Signals
from heatfit.messages import Notice
from heatfit.segment.window import FEWEST_READINGS, find_window

_RIVAL = 0.2  # of the window's temperature change, from which a change the other way is worth a word


def _stated_rows(readings: CurveReadings, limits: Limits) -> slice | None:
    start, stop = limits
    first = 0 if start is None else int(np.searchsorted(readings.time, start - 1e-6))
    last = len(readings.time) if stop is None else int(np.searchsorted(readings.time, stop + 1e-6, "right"))
    inside = readings[first:last]
    if start is None or stop is None:
        found = find_window(inside.time, inside.body.mean(), inside.service.mean(), readings.mode == "heating")
        if found is None:
            return None
        return slice(first + found.start if start is None else first, first + found.stop if stop is None else last)
    return slice(first, last)


def _approaches(readings: CurveReadings) -> bool:
    return bool((readings.sign * readings.force > 0).all() and readings.sign * readings.change > 0)


def _window_against(rules: CurveRules, signals: Signals, role: str, mode: Mode, limits: Limits) -> CurveReadings | None:
    whole = rules.whole_readings(signals, role, mode)
    rows = _stated_rows(whole, limits)
    if rows is None or length_of(rows) < FEWEST_READINGS:
        return None
    readings = rules.while_driven(whole[rows], signals, limits)
    if _approaches(readings):
        return readings
    # In a fast and noisy log, single readings stray past the service long before their means do.
    if _approaches(means := readings.abridged()):
        return means
    # Rows at rest, or a reading that strays past the service, have no logarithm. The line lies within the rest.
    rows = find_window(readings.time, readings.body.mean(), readings.service.mean(), mode == "heating")
    return readings[rows] if rows and _approaches(readings[rows]) else None


def find_readings(rules: CurveRules, signals: Signals, mode: Mode | None, limits: Limits) -> CurveReadings | None:
    """Return the readings in the window of the ln-time line. Of a heating and a cooling, the larger is taken."""
    found = []
    for each in ("heating", "cooling") if mode is None else (mode,):
        candidates = (
            _window_against(rules, signals, role, each, limits) for role in rules.service_roles(signals, each)
        )
        if readings := next(filter(None, candidates), None):
            found.append(readings)
    if not found:
        return None
    readings, *rivals = sorted(found, key=lambda readings: -abs(readings.change))
    notices = [
        Notice(
            "both_modes",
            "",
            f"The log also holds {rival.mode} from {rival.window[0]:g} to {rival.window[1]:g} s. "
            f"Only the {readings.mode} was used; state a window to use the other part.",
        )
        for rival in rivals
        if abs(rival.change) > _RIVAL * abs(readings.change)
    ]
    return replace(rules.with_other_channels(readings, signals), notices=tuple(notices))
