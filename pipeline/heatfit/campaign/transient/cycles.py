"""The heatings and coolings of a continuous log, each at one setting."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from heatfit.arrays import Array, length_of
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import Cycle, RunSignals, cropped, with_settings_held
from heatfit.campaign.transient.readings import CurveRules, Mode
from heatfit.campaign.transient.window import find_readings
from heatfit.fit.noise import without_spikes
from heatfit.ingest.signals.signal import Signal, Trace
from heatfit.messages import InputError
from heatfit.segment.cycles import LEAST_SWING, least_swing, turning_rows
from heatfit.segment.stationary import Monitored
from heatfit.segment.steps import find_steps
from heatfit.segment.window import FEWEST_READINGS

_SETTING_STEP = 0.03  # of a speed, a flow or a power
_AT_ZERO = 2e-3  # of its highest


def find_cycles(
    rules: CurveRules, run: RunSignals[Any], settings: Collection[str], stepped: str | None, context: StudyContext
) -> list[Cycle]:
    """Find the runs H1, C1, H2, … A stretch that no service drives, such as a refill or a night, is no run.

    `settings` are the roles that the operator sets and holds. A step in the one called `stepped` begins a new run.
    """
    if rules.body not in run.signals:
        raise InputError("no_readings", run.where, f"No reading of the {rules.body} is left. Check its sensors.")
    with_readings = {
        role: replace(signal, sensors=tuple(sensor for sensor in signal.sensors if sensor.time.size))
        for role, signal in run.signals.items()
    }
    signals = cropped(with_settings_held(with_readings, settings), run.limits)
    time = signals[rules.body].time
    body = signals[rules.body].held(time).mean()
    cuts = turning_rows(body)
    levels = held_levels(signals[stepped], time) if stepped in signals else []
    cuts += [end for part in levels for end in (part.start, part.stop)]
    smooth = without_spikes(body)
    least = least_swing(body)
    cycles, undriven = [], []
    counts = Counter[str]()
    for first, stop in pairwise(sorted({0, *cuts, len(time)})):
        # A small move is a rest or an overshoot, unless it is all that was logged at its setting.
        needed = LEAST_SWING if slice(first, stop) in levels else least
        if stop - first < FEWEST_READINGS or np.ptp(smooth[first:stop]) < needed:
            continue
        mode: Mode = "heating" if smooth[stop - 1] > smooth[first] else "cooling"
        span = (float(time[first]), float(time[stop - 1]))
        if run.spec.mode not in (None, mode):
            continue
        if find_readings(rules, cropped(signals, span), mode, (None, None)) is None:
            undriven.append(f"{span[0]:g} to {span[1]:g} s")
            continue
        counts[mode] += 1
        cycles.append(Cycle(f"{mode[0].upper()}{counts[mode]}", span, {"mode": mode}))
    if not cycles:
        message = f"The {rules.body} nowhere clearly approaches the {rules.service_noun}."
        raise InputError("no_window", run.where, f"{message} Check both columns with `heatfit inspect --plot`.")
    if undriven:
        message = f"The {rules.body} moves, but not towards the {rules.service_noun}, from {', '.join(undriven)}."
        context.warn("stretch_left_out", run.where, f"{message} That gave no run.")
    return cycles


def as_setting(trace: Trace) -> Monitored:
    values = trace.mean()
    return Monitored(values, _SETTING_STEP, _AT_ZERO * float(np.abs(values).max()), is_set=True)


def held_levels(signal: Signal, time: Array) -> list[slice]:
    """List the stretches of `time` in which a setting stays at one level."""
    if len(time) < 2 * FEWEST_READINGS:
        return []
    setting = as_setting(signal.held(time))
    return [step.whole for step in find_steps([setting], [setting]) if length_of(step.whole) >= FEWEST_READINGS]
