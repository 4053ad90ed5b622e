"""Whether a point's flows and heat balance can be believed, and how loudly to say that they cannot."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.exchanger.inputs.channels import Setting, role_of
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.streams import StreamState

_USUAL_MISS = 0.05  # of a balance, beyond its uncertainty: a lagged rig loses no more
_NEVER_EXCUSED = 0.15  # a miss that is reported however uncertain the balance is
_FAR_OFF = 1.3  # the factor between the duties from which kF itself is in doubt
_IMPOSSIBLE = 2.0  # the factor beyond which a reading must be wrong
_IMPOSSIBLE_SURPLUS = 5.0  # of condensate, which also holds the losses of bare pipes and the steam's moisture
_CLEAR_OF_ZERO = 3.0  # standard uncertainties of a flow's mean


class LeftOut(StrEnum):
    """Why a point is listed but not fitted."""

    NOT_SETTLED = "not settled"
    NO_FLOW = "no flow reading"
    BALANCE = "impossible heat balance"


def _reads_nothing(setting: Setting, name: str) -> bool:
    reading = setting.of_stream(name)[setting.streams[name].meter]
    noise = 0.0 if setting.streams[name].is_steam else reading.scatter  # a trap that works in gulps is not dead
    return bool(reading.trace.mean()[0] <= _CLEAR_OF_ZERO * noise)


def dead_meter(setting: Setting) -> str | None:
    """The stream whose flow cannot be told from zero, if the others' flows can stand in for it."""
    if not all(stream.meter in setting.of_stream(name) for name, stream in setting.streams.items()):
        return None
    dead = [name for name in setting.streams if _reads_nothing(setting, name)]
    return dead[0] if len(dead) == 1 else None


def without_meter(setting: Setting, name: str) -> Setting:
    unused = {role_of(name, setting.streams[name].meter), role_of(name, "duration")}
    return replace(setting, readings={role: each for role, each in setting.readings.items() if role not in unused})


def dead_meter_notice(setting: Setting, name: str, state: StreamState) -> Notice:
    needed = say("{flow:3s kg/h}", flow=3600 * state.flow) if np.isfinite(state.flow) else "a flow"
    message = say(
        "The {meter} of {name} reads zero, less, or only noise, but the heat balance needs {needed}. That was used "
        "instead, and the point is left out of the fit. Check the meter and its range.",
        meter=setting.streams[name].meter,
        name=name,
        needed=needed,
    )
    if setting.window is None:
        return Notice("no_flow", f"point {setting.id}", message)
    return Notice("heat_balance", f"point {setting.id}", message)


def _factor(balance: float) -> float:
    """The larger duty over the smaller."""
    return max(balance, 1 / balance) if balance > 0 else np.inf


def _is_beyond_belief(balance: float, study: ExchangerStudy) -> bool:
    if study.has_steam and balance > 1 and study.fit.duty != "mean":
        return balance > _IMPOSSIBLE_SURPLUS
    return _factor(balance) > _IMPOSSIBLE


def is_impossible(balance: Estimate | None, study: ExchangerStudy) -> bool:
    """Whether the balance rules the point out. It does not if [fit] names one of two streams as the duty."""
    trusts_one_side = study.fit.duty in study.streams and len(study.streams) == 2
    return balance is not None and not trusts_one_side and _is_beyond_belief(balance.value, study)


def _advice(balance: float, study: ExchangerStudy) -> str:
    if balance > 1 and study.has_steam:
        return "Check the flows; condensate also holds the losses to the room and the steam's moisture."
    return "Check the flows, the sensors' offsets and the losses."


def balance_notice(where: str, balance: Estimate | None, study: ExchangerStudy) -> Notice | None:
    if balance is None or abs(balance.value - 1) <= min(_USUAL_MISS + 2 * balance.u, _NEVER_EXCUSED):
        return None
    fact = f"heat given off is {abs(balance.value):.2f} times that taken up"
    if is_impossible(balance, study):
        message = (
            f"The heat balance is impossible: the {fact}. The point is left out of the fit, and its results are not "
            "to be trusted. Check the flows, their units and the sensors."
        )
        if len(study.streams) == 2:
            message += " If one stream is known to be right, name it as duty under [fit]."
    elif _is_beyond_belief(balance.value, study):
        message = (
            f"The heat balance is impossible: the {fact}. The point is kept only because duty under [fit] trusts "
            f"{study.fit.duty}. Check the other stream's flow and temperatures, which the results use too."
        )
    elif _factor(balance.value) > _FAR_OFF:
        message = say("The heat balance is far from closing, so `kF` is in doubt: the {fact}. ", fact=fact)
        message += _advice(balance.value, study)
    else:
        message = f"The {fact}. {_advice(balance.value, study)}"
    return Notice("heat_balance", where, message)
