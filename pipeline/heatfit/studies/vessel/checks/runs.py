"""What a vessel study warns about in a single run, beyond its sensors."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.transient.ln_time_line import curved_line
from heatfit.fit.noise import local_lines, noise_level
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.rig import AT_REST
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun

_BALANCE = 0.05
_LEAST_RETREAT = 0.7  # K; two thermometers may differ by less
_RETREAT_SHARE = 0.03  # of the driving force
_BEYOND_SERVICE = 1.02  # the wall's lead over the service's


def _swing(time: Array, values: Array) -> tuple[float, str]:
    """The range of a quantity apart from its noise, and when it is furthest from its usual value."""
    smooth = local_lines(time, values, max(1, len(time) // 50))[0]
    furthest = time[np.argmax(np.abs(smooth - np.median(smooth)))]
    return float(np.ptp(smooth)) - 3 * noise_level(values), f"most of all at {furthest:g} s"


def _unsteady(run: MeasuredRun) -> list[Notice]:
    readings, notices = run.readings, []
    if readings.service_role == STEAM:
        swing, when = _swing(readings.time, readings.service.mean())
        if swing > max(1.5, 0.02 * float(np.mean(readings.service.mean() - readings.body.mean()))):
            message = say(
                "The steam's temperature swings by {swing:.1f K} in the window, {when}. `k` allows for that; check the "
                "supply.",
                swing=swing,
                when=when,
            )
            notices.append(Notice("unsteady_steam", f'run {run.id}, steam "{readings.service.names[0]}"', message))
    for role, code in (("coolant_flow", "unsteady_flow"), ("speed", "unsteady_speed")):
        if role in readings.others and (role != "speed" or run.speed):
            trace = readings.others[role]
            swing, when = _swing(readings.time, trace.mean() / trace.mean().mean())
            if swing > 0.08:
                message = f"It changes by {100 * swing:.0f} % in the window, {when}. Hold it steady."
                if role == "speed":
                    message += " For a log with several speeds, use cycles = true under [find_runs]."
                notices.append(Notice(code, f'run {run.id}, {role} "{trace.names[0]}"', message))
    return notices


def _speed_mismatch(run: MeasuredRun) -> list[Notice]:
    if not (run.input.rig.speed and "speed" in run.readings.others):
        return []
    stated, logged = run.input.rig.speed.quantity.value, float(run.readings.others["speed"].mean().mean())
    if abs(logged - stated) <= (0.05 * stated or AT_REST):
        return []
    message = f"The stated {60 * stated:.3g} rpm was used, but the log shows {60 * logged:.3g} rpm. Correct one."
    return [Notice("speed_mismatch", f"run {run.id}", message)]


def uncorrected_line_bend(run: MeasuredRun) -> list[Notice]:
    """Where no fit explains the line's bend, the viscosity may: α goes with about μ^(b − a)."""
    if not isinstance(run.uncorrected, LineEstimate) or run.speed == 0:
        return []
    start, stop = run.readings.window
    thirds = [start + (stop - start) / 6, stop - (stop - start) / 6]
    ends = np.interp(thirds, run.readings.time, run.readings.body.mean())
    bend = -0.45 * float(np.diff(np.log(run.input.rig.liquid.viscosity(ends)))[0])
    return curved_line(run.uncorrected.line, f"run {run.id}", (min(bend, 0.0), max(bend, 0.0)))


def _wall_beyond_service(run: MeasuredRun) -> list[Notice]:
    readings = run.readings
    if "wall" not in readings.others or not isinstance(run.uncorrected, LineEstimate):
        return []
    beyond = (readings.others["wall"].mean() - readings.body.mean()) / readings.force > _BEYOND_SERVICE
    if beyond.mean() < 0.2:
        return []
    message = (
        f"From {readings.time[beyond][0]:.0f} to {readings.time[beyond][-1]:.0f} s the wall lies beyond the service's "
        "temperature, which cannot be. Check the service temperature and the wall sensors."
    )
    return [Notice("wall_beyond_service", f"run {run.id}", message)]


def _stream_backwards(run: MeasuredRun) -> list[Notice]:
    """A stream can only come nearer to the batch's temperature. Without a flow, no heat balance would tell."""
    readings = run.readings
    if "coolant_out" not in readings.others:
        return []
    inlet = readings.service.mean()
    force = readings.body.mean() - inlet
    retreats = (inlet - readings.others["coolant_out"].mean()) * np.sign(force)
    known = retreats[np.isfinite(retreats)]
    if not known.size or np.median(known) < max(_LEAST_RETREAT, _RETREAT_SHARE * np.median(np.abs(force))):
        return []
    message = say(
        "The service leaves {retreat:.2g K} further from the batch's temperature than it enters, which cannot be. "
        "coolant_in and coolant_out are probably swapped, and `k` is then too high. Exchange their columns.",
        retreat=float(np.median(known)),
    )
    return [Notice("channels_swapped", f"run {run.id}", message)]


def check_run(run: MeasuredRun) -> list[Notice]:
    if run.is_steady:
        return _speed_mismatch(run)
    return [*_unsteady(run), *_speed_mismatch(run), *_wall_beyond_service(run), *_stream_backwards(run)]


def check_balance(run: RunResult) -> list[Notice]:
    drain, notices = run.input.drain, []
    start, stop = run.readings.window
    if drain and drain.whole_heating and run.readings.service_role == STEAM:
        start, stop = drain.whole_heating.window
    if (balance := run.heat_balance) and abs(balance.value - 1) > _BALANCE + 3 * balance.u:
        has_wall = run.input.rig.vessel.wall_heat_capacity
        wall = "" if has_wall else " State wall_heat_capacity, since the wall stores heat too."
        side = "condensate" if run.readings.service_role == STEAM else "coolant_flow and coolant_out"
        message = (
            f"From {start:g} to {stop:g} s, the service side's heat is {balance.value:.2f} times the stored heat. "
            f"Check the mass, cp, {side}, and losses to the room.{wall}"
        )
        if not isinstance(run.uncorrected, LineEstimate):
            message = (
                f"The service side's heat is {balance.value:.2f} times what the batch and its heater, feed or coil "
                "account for. Check the power, the flows, the thermometers' offsets, and losses to the room."
            )
        if balance.value < 0:
            message = (
                "The service gains heat when the batch does. Check whether coolant_in and coolant_out are swapped."
            )
        notices.append(Notice("heat_balance", f"run {run.id}", message))
    if balance is None and drain and run.readings.service_role == STEAM:
        message = "No heat balance: fewer than two condensate readings fall inside the window. Read it more often."
        notices.append(Notice("no_heat_balance", f"run {run.id}", message))
    return notices


def check_repeats(runs: Sequence[RunResult]) -> list[Notice]:
    seen: dict[tuple[float, ...], str] = {}
    notices = []
    for run in (run for run in runs if not run.is_steady):
        first = seen.setdefault((*run.readings.window, float(run.readings.body.values.sum())), run.id)
        if first != run.id:
            notices.append(
                Notice("same_readings", f"run {run.id}", f"It has the very readings of run {first}. Check its logs.")
            )
    return notices
