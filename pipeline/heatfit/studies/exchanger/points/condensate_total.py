"""One total of condensate for a whole run, shared among the run's points."""

from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, between
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.steady.point import Reading
from heatfit.ingest.signals.steam import is_total, total_notice
from heatfit.messages import InputError
from heatfit.studies.exchanger.inputs.channels import Setting, quantity_of, role_of, stream_of
from heatfit.studies.exchanger.inputs.schema import ExchangerRun
from heatfit.studies.exchanger.points.from_logs import RunLog
from heatfit.units import dimensions as dim

_REMEDY = "Give the time in which it was collected as duration."


def _uptake(run: RunSignals[ExchangerRun], name: str) -> tuple[Array, Array]:
    """The run's times, and a stream's duty at each, but for a constant factor."""
    time = run.signals[role_of(name, "outlet")].time
    time = time[between(time, run.limits)]

    def read(quantity: str) -> Array:
        signal = run.signals.get(role_of(name, quantity))
        return signal.held(time).mean() if signal else np.ones(len(time))

    return time, (read("outlet") - read("inlet")) * read("flow") / read("duration")


def _uptake_at(setting: Setting, name: str) -> float:
    read = {quantity: float(reading.trace.mean()[0]) for quantity, reading in setting.of_stream(name).items()}
    return (read["outlet"] - read["inlet"]) * read.get("flow", 1.0) / read.get("duration", 1.0)


def _shared(log: RunLog, role: str, run: RunSignals[ExchangerRun], context: StudyContext) -> RunLog:
    """Steam condenses as the other stream takes up heat, so idle time and steps of lower load get less of it."""
    name, *more = [name for name in log.settings[0].streams if name != stream_of(role)]
    if more:
        raise InputError("bad_value", role, f"A total cannot be shared among three streams. {_REMEDY}")
    if len(log.settings) > 1 and role_of(name, "flow") not in run.signals:
        message = f"One total cannot give the flow of {name} in each of several steps. Give each step its own run."
        raise InputError("bad_value", role, message)
    time, uptake = _uptake(run, name)
    whole = float(np.trapezoid(uptake, time))
    if not 0 < whole < np.inf:
        raise InputError("bad_value", role, f"Over the whole run, {name} takes up no heat. {_REMEDY}")
    context.warnings.append(total_notice(time[0], time[-1]).within(f"run {run.id}"))

    def with_rate(setting: Setting) -> Setting:
        total = setting.readings[role]
        per_second = _uptake_at(setting, name) / whole
        dimension = dim.MASS_FLOW if total.dimension == dim.MASS else dim.VOLUME_FLOW
        rate = Reading(total.trace.mapped(lambda amount: amount * per_second), dimension, 0.0)
        return replace(setting, readings={**setting.readings, role: rate})

    return replace(log, settings=[with_rate(setting) for setting in log.settings])


def with_shared_totals(log: RunLog, run: RunSignals[ExchangerRun], context: StudyContext) -> RunLog:
    for role, signal in run.signals.items():
        is_timed = role_of(stream_of(role), "duration") in run.signals
        if quantity_of(role) == "condensate" and is_total(signal) and not is_timed and log.settings:
            log = _shared(log, role, run, context)
    return log
