"""The heatings and coolings of a continuous log, each at one speed."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import Cycle, RunSignals, cropped, with_settings_held
from heatfit.fit.noise import without_spikes
from heatfit.messages import InputError
from heatfit.segment.cycles import LEAST_SWING, least_swing, turning_rows
from heatfit.segment.window import FEWEST_READINGS
from heatfit.studies.vessel.run_readings import SETTINGS, find_readings, speed_steps
from heatfit.studies.vessel.schema import Mode, VesselRun


def find_cycles(run: RunSignals[VesselRun], context: StudyContext) -> list[Cycle]:
    """They are called H1, C1, H2, … A stretch that no service drives, as a refill or a night, is no run."""
    if "batch" not in run.signals:
        raise InputError("no_readings", run.where, "No reading of the batch is left. Check its sensors.")
    with_readings = {
        role: replace(signal, sensors=tuple(sensor for sensor in signal.sensors if sensor.time.size))
        for role, signal in run.signals.items()
    }
    signals = cropped(with_settings_held(with_readings, SETTINGS), run.limits)
    time = signals["batch"].time
    batch = signals["batch"].held(time).mean()
    cuts = turning_rows(batch)
    speeds = speed_steps(signals["speed"], time) if "speed" in signals and not run.spec.speed else []
    cuts += [end for part in speeds for end in (part.start, part.stop)]
    smooth, least = without_spikes(batch), least_swing(batch)
    cycles, undriven, counts = [], [], Counter[str]()
    for first, stop in pairwise(sorted({0, *cuts, len(time)})):
        # A small move is a rest or an overshoot, unless it is all that was logged at its speed.
        needed = LEAST_SWING if slice(first, stop) in speeds else least
        if stop - first < FEWEST_READINGS or np.ptp(smooth[first:stop]) < needed:
            continue
        mode: Mode = "heating" if smooth[stop - 1] > smooth[first] else "cooling"
        span = (float(time[first]), float(time[stop - 1]))
        if run.spec.mode not in (None, mode):
            continue
        if find_readings(cropped(signals, span), mode, (None, None)) is None:
            undriven.append(f"{span[0]:g} to {span[1]:g} s")
            continue
        counts[mode] += 1
        cycles.append(Cycle(f"{mode[0].upper()}{counts[mode]}", span, {"mode": mode}))
    if not cycles:
        message = "The batch nowhere clearly approaches the service. Check both columns with `heatfit inspect --plot`."
        raise InputError("no_window", run.where, message)
    if undriven:
        message = f"The batch moves, but not towards the service, from {', '.join(undriven)}. That gave no run."
        context.warn("stretch_left_out", run.where, message)
    return cycles
