"""What a vessel study warns about in a single run, beyond its sensors."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import Array, stretches
from heatfit.fit.ln_time import LnTimeLine
from heatfit.fit.noise import local_lines, noise_level, reading_noise, without_spikes
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.vessel.drain import DRAIN_ROLES
from heatfit.studies.vessel.energy.findings import CURVED
from heatfit.studies.vessel.line import RunLine
from heatfit.studies.vessel.rig import AT_REST
from heatfit.studies.vessel.run import MeasuredRun, RunResult
from heatfit.studies.vessel.run_readings import STEAM, RunReadings
from heatfit.studies.vessel.schema import VesselStudy
from heatfit.studies.vessel.side_streams import COIL_OUT, SIDE_ROLES, has_unmetered_coil

_BALANCE = 0.05
_LEAST_MOVE = 0.2  # K
_LEAST_RETREAT = 0.7  # K; two thermometers may differ by less
_RETREAT_SHARE = 0.03  # of the driving force
_BEYOND_SERVICE = 1.02  # the wall's lead over the service's


def curved_line(
    line: LnTimeLine, where: str, expected: tuple[float, float] | None = None, is_explained: bool = False
) -> list[Notice]:
    """`expected` is the range of bends that the liquid's own viscosity explains."""
    (bend, u), (least, most) = line.bend(), expected or (0.0, 0.0)
    if least - CURVED - 3 * u < bend < most + CURVED + 3 * u:
        return []
    cause = ", which the viscosity does not explain" if expected else ""
    advice = "Check the service temperature, and look for heat losses, evaporation or a changing k."
    message = (
        f"The ln-time line is curved: from {line.time[0]:g} to {line.time[-1]:g} s its slope changes by "
        f"{100 * np.expm1(bend):+.0f} %{cause}, so the rate is only a mean. "
        + ("The corrected results allow for that." if is_explained else advice)
    )
    return [Notice("curved_line", where, message)]


def moves_against_service(whole: RunReadings, window: RunReadings) -> list[Notice]:
    """Right after the window. It casts doubt on the driving force, which one log alone can hardly settle."""
    after = whole[whole.time >= window.time[-1]]
    sign, batch = np.sign(window.change), without_spikes(after.batch.mean())
    for part in stretches(sign * after.force < 0)[:1]:
        moved = sign * (batch[part][-1] - batch[part][0])
        if moved > max(_LEAST_MOVE, 5 * reading_noise(batch)):
            warms, colder = ("warms", "colder") if sign > 0 else ("cools", "warmer")
            message = (
                f"From {after.time[part][0]:g} to {after.time[part][-1]:g} s the batch still {warms}, although the "
                f"service reads {colder}. Look for an offset, a slow wall or probe, or a heat source."
            )
            return [Notice("against_service", "", message)]
    return []


def _swing(time: Array, values: Array) -> tuple[float, str]:
    """The range of a quantity apart from its noise, and when it is furthest from its usual value."""
    smooth = local_lines(time, values, max(1, len(time) // 50))[0]
    furthest = time[np.argmax(np.abs(smooth - np.median(smooth)))]
    return float(np.ptp(smooth)) - 3 * noise_level(values), f"most of all at {furthest:g} s"


def _unsteady(run: MeasuredRun) -> list[Notice]:
    readings, notices = run.readings, []
    if readings.service_role == STEAM:
        swing, when = _swing(readings.time, readings.service.mean())
        if swing > max(1.5, 0.02 * float(np.mean(readings.service.mean() - readings.batch.mean()))):
            message = say(
                "The steam's temperature swings by {swing:.1f K} in the window, {when}. k allows for that; check "
                "the supply.",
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


def plain_line_bend(run: MeasuredRun) -> list[Notice]:
    """Where no fit explains the line's bend, the viscosity may: α goes with about μ^(b − a)."""
    if not isinstance(run.plain, RunLine) or run.speed == 0:
        return []
    start, stop = run.readings.window
    thirds = [start + (stop - start) / 6, stop - (stop - start) / 6]
    ends = np.interp(thirds, run.readings.time, run.readings.batch.mean())
    bend = -0.45 * float(np.diff(np.log(run.input.rig.liquid.viscosity(ends)))[0])
    return curved_line(run.plain.line, f"run {run.id}", (min(bend, 0.0), max(bend, 0.0)))


def _wall_beyond_service(run: MeasuredRun) -> list[Notice]:
    readings = run.readings
    if "wall" not in readings.others or not isinstance(run.plain, RunLine):
        return []
    beyond = (readings.others["wall"].mean() - readings.batch.mean()) / readings.force > _BEYOND_SERVICE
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
    force = readings.batch.mean() - inlet
    retreats = (inlet - readings.others["coolant_out"].mean()) * np.sign(force)
    known = retreats[np.isfinite(retreats)]
    if not known.size or np.median(known) < max(_LEAST_RETREAT, _RETREAT_SHARE * np.median(np.abs(force))):
        return []
    message = say(
        "The service leaves {retreat:.2g K} further from the batch's temperature than it enters, which cannot be. "
        "coolant_in and coolant_out are probably swapped, and k is then too high. Exchange their columns.",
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
        wall = (
            ""
            if run.input.rig.vessel.wall_heat_capacity
            else " State wall_heat_capacity, since the wall stores heat too."
        )
        side = "condensate" if run.readings.service_role == STEAM else "coolant_flow and coolant_out"
        message = (
            f"From {start:g} to {stop:g} s, the service side's heat is {balance.value:.2f} times the stored heat. "
            f"Check the mass, cp, {side}, and losses to the room.{wall}"
        )
        if not isinstance(run.plain, RunLine):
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
        first = seen.setdefault((*run.readings.window, float(run.readings.batch.values.sum())), run.id)
        if first != run.id:
            notices.append(
                Notice("same_readings", f"run {run.id}", f"It has the very readings of run {first}. Check its logs.")
            )
    return notices


def unused_inputs(study: VesselStudy, runs: Sequence[MeasuredRun]) -> list[Notice]:
    """A channel may serve only the heating or only the cooling, so it is unused only if no run used it."""
    given = dict.fromkeys(role for run in runs for role in run.input.roles)
    used = {role for run in runs for role in run.used_roles}
    if STEAM in used:
        used.add("steam_temperature" if "steam_temperature" in given else "steam_pressure")
    services = " and ".join(dict.fromkeys(run.readings.service_role for run in runs))
    notices = []
    for role in (role for role in given if role not in used):
        message = (
            f"No run used {role}, since the service was taken from {services}. If that was a coil at work beside the "
            "jacket, k counts its heat as well: name it as coil_in. If not, remove the channel."
        )
        if role in SIDE_ROLES:
            message = f"No run used {role}, since it was off. Check its column."
        if role == COIL_OUT:
            message = (
                "No run used coil_out. It meters the coil's heat only with coil_flow, and a change of 2 K or more."
            )
        if role in DRAIN_ROLES and all(run.is_steady for run in runs):
            message = f"A steady test does not use {role}. Remove the channel."
        if role == "steam_pressure" and "steam_temperature" in used:
            message = "No run used steam_pressure, since steam_temperature outranks it. Remove one of the two."
        notices.append(Notice("not_used", "[channels]", message))
    if not any(run.input.drain for run in runs):
        for role in (role for role in given if role.startswith("condensate_") and role in used):
            notices.append(Notice("not_used", "[channels]", f"No run used {role}. Name the condensate too."))
    if study.coil and study.coil.conductance and not any(has_unmetered_coil(run.readings) for run in runs):
        notices.append(Notice("not_used", "[coil]", "No run needed the coil's conductance. Remove it."))
    if not any(run.input.rig.batch.flow_index for run in runs):
        for name in (name for name, series in study.series.items() if series.shear_factor):
            notices.append(Notice("not_used", f"series {name}", "shear_factor needs flow_index under [batch]."))
    stated = [key for key in ("heat_loss", "probe_lag") if getattr(study.vessel, key)]
    if any(run.input.rig.agitator.power_number or run.input.rig.stirrer_power for run in runs):
        stated.append("the stirrer's power")
    if stated and not study.fit.corrections:
        message = f"With corrections = false, nothing is corrected for {' or '.join(stated)}."
        notices.append(Notice("not_used", "[fit]", message))
    return notices
