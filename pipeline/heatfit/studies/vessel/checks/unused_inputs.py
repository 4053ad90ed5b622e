"""Channels and keys that a vessel study states and that no run used."""

from collections.abc import Sequence

from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.condensate import DRAIN_ROLES
from heatfit.studies.vessel.inputs.schema import VesselStudy
from heatfit.studies.vessel.inputs.side_streams import COIL_OUT, SIDE_ROLES, has_unmetered_coil
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun


def unused_inputs(study: VesselStudy, runs: Sequence[MeasuredRun]) -> list[Notice]:
    """A channel may serve only the heating or only the cooling, so it is unused only if no run used it."""
    given = dict.fromkeys(role for run in runs for role in run.input.roles)
    used = {role for run in runs for role in run.used_roles}
    if STEAM in used:
        used.add("steam_temperature" if "steam_temperature" in given else "steam_pressure")
    services = " and ".join(dict.fromkeys(run.readings.service_role for run in runs))
    notices = []
    for role in (role for role in given if role not in used):
        message = say(
            "No run used {role}, since the service was taken from {services}. If that was a coil at work beside the "
            "jacket, `k` counts its heat as well: name it as coil_in. If not, remove the channel.",
            role=role,
            services=services,
        )
        if role in SIDE_ROLES:
            message = f"No run used {role}, since it was off. Check its column."
        if role == COIL_OUT:
            message = say(
                "No run used coil_out. It meters the coil's heat only with coil_flow, and a change of {least:g K} or "
                "more.",
                least=2,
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
