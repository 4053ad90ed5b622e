"""Each stream's state at an operating point: temperatures, flow and duty."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.meters import density_correction
from heatfit.ingest.signals.steam import condensing_temperature, heat_given_up, kilograms_in
from heatfit.messages import InputError
from heatfit.studies.exchanger.inputs.channels import Setting
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.units import dimensions as dim


@dataclass(frozen=True)
class StreamState:
    """NaN stands for what is not known. A condensing stream has an infinite capacity rate."""

    inlet: float
    outlet: float
    flow: float
    capacity_rate: float
    duty: float
    """Into the stream."""
    cp: float
    measured: bool

    @property
    def change(self) -> float:
        return self.outlet - self.inlet

    @property
    def mean(self) -> float:
        return (self.inlet + self.outlet) / 2


def _state(setting: Setting, medium: Medium, perturb: Perturbation) -> StreamState:
    name = medium.name
    readings = setting.of_stream(name)
    values = {role: reading.value(f"{name} {role}", perturb) for role, reading in readings.items()}
    meter = medium.spec.meter
    for role in (meter, "duration"):
        if values.get(role, 1) <= 0:
            raise InputError("no_flow", "", f"The {role} of {name} is not above zero. Check it, or exclude the point.")
    flow = values.get(meter, np.nan) / values.get("duration", 1.0)
    by_volume = meter in readings and readings[meter].dimension in (dim.VOLUME, dim.VOLUME_FLOW)
    if medium.spec.is_steam:
        if "steam_pressure" in values:
            values["steam_temperature"] = float(condensing_temperature(floats([values["steam_pressure"]]), name, "")[0])
        steam = values["steam_temperature"]
        heat = float(heat_given_up(steam, values.get("outlet", steam)))
        flow *= kilograms_in(readings[meter].dimension) if meter in readings else 1.0
        return StreamState(steam, steam, flow, np.inf, -flow * heat, heat, meter in values)
    inlet, outlet = values["inlet"], values["outlet"]
    if meter in values:
        spec = setting.streams[name].channels[meter]
        density = medium.density(values[medium.spec.metered_at], perturb) if by_volume or spec.float_density else 1.0
        flow *= density_correction(spec, by_volume, density) * (density if by_volume else 1.0)
    cp = medium.cp((inlet + outlet) / 2, perturb)
    return StreamState(inlet, outlet, flow, flow * cp, flow * cp * (outlet - inlet), cp, meter in values)


def states(setting: Setting, media: Mapping[str, Medium], perturb: Perturbation) -> dict[str, StreamState]:
    """One stream whose flow was not measured gets the flow that closes the heat balance."""
    found = {name: _state(setting, medium, perturb) for name, medium in media.items()}
    unknown = [name for name, state in found.items() if not state.measured]
    if len(unknown) > 1 and (len(found) == 2 or any(not media[name].spec.is_steam for name in unknown)):
        raise InputError("missing_key", "", f"Only one flow may be unmeasured. Give that of {' or '.join(unknown)}.")
    if len(unknown) == 1:
        state = found[unknown[0]]
        duty = -sum(each.duty for each in found.values() if each.measured)
        rate = duty / state.change if state.change else np.inf
        flow = -duty / state.cp if media[unknown[0]].spec.is_steam else rate / state.cp
        found[unknown[0]] = replace(state, duty=duty, capacity_rate=rate, flow=flow)
    return found


def heat_balance(found: Mapping[str, StreamState]) -> float:
    """The heat given off over the heat taken up; NaN unless every flow was measured."""
    duties = floats([state.duty if state.measured else np.nan for state in found.values()])
    if not (np.isfinite(duties).all() and duties.max() > 0):
        return np.nan
    return float(-duties[duties < 0].sum() / duties[duties > 0].sum())
