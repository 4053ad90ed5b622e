"""Each stream's state at an operating point: temperatures, flow and duty."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.meters import density_correction
from heatfit.ingest.signals.steam import condensing_temperature, heat_given_up, kilograms_in
from heatfit.messages import InputError
from heatfit.physics.orifice import orifice_flow
from heatfit.studies.exchanger.inputs.channels import Setting
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import Orifice
from heatfit.units import dimensions as dim

UNRESOLVED = 0.5  # K; two ordinary thermometers in the same water differ by as much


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
    wall: float = np.nan
    """The temperature of the wall on this stream's side."""

    @property
    def change(self) -> float:
        return self.outlet - self.inlet

    @property
    def mean(self) -> float:
        return (self.inlet + self.outlet) / 2


def _through_orifice(drop: float, temperature: float, orifice: Orifice, medium: Medium, perturb: Perturbation) -> float:
    meter = f"{medium.name} orifice"
    if orifice.density:
        density = perturb.of(f"{meter} density", orifice.density)
    else:
        density = medium.density(temperature, perturb)
    bore = perturb.of(f"{meter} bore", orifice.bore)
    coefficient = perturb.of(f"{meter} coefficient", orifice.coefficient)
    pipe = perturb.of(f"{meter} pipe", orifice.pipe_diameter) if orifice.pipe_diameter else np.inf
    return float(orifice_flow(drop, density, bore, coefficient, pipe))


def _state(setting: Setting, medium: Medium, perturb: Perturbation) -> StreamState:
    name = medium.name
    readings = setting.of_stream(name)
    values = {role: reading.value(f"{name} {role}", perturb) for role, reading in readings.items()}
    meter = medium.spec.meter
    for role in (meter, "duration"):
        if values.get(role, 1) <= 0:
            raise InputError("no_flow", "", f"The {role} of {name} is not above zero. Check it, or exclude the point.")
    flow = values.get(meter, np.nan) / values.get("duration", 1.0)
    wall = values.get("wall", np.nan)
    by_volume = meter in readings and readings[meter].dimension in (dim.VOLUME, dim.VOLUME_FLOW)
    if medium.spec.is_steam:
        if "steam_pressure" in values:
            values["steam_temperature"] = float(condensing_temperature(floats([values["steam_pressure"]]), name, "")[0])
        steam = values["steam_temperature"]
        heat = float(heat_given_up(steam, values.get("outlet", steam)))
        flow *= kilograms_in(readings[meter].dimension) if meter in readings else 1.0
        return StreamState(steam, steam, flow, np.inf, -flow * heat, heat, meter in values, wall)
    inlet, outlet = values["inlet"], values["outlet"]
    if meter in values and medium.spec.orifice:
        flow = _through_orifice(flow, values[medium.spec.metered_at], medium.spec.orifice, medium, perturb)
    elif meter in values:
        spec = setting.streams[name].channels[meter]
        density = medium.density(values[medium.spec.metered_at], perturb) if by_volume or spec.float_density else 1.0
        flow *= density_correction(spec, by_volume, density) * (density if by_volume else 1.0)
    cp = medium.cp((inlet + outlet) / 2, perturb)
    return StreamState(inlet, outlet, flow, flow * cp, flow * cp * (outlet - inlet), cp, meter in values, wall)


def states(setting: Setting, media: Mapping[str, Medium], perturb: Perturbation) -> dict[str, StreamState]:
    """One stream whose flow was not measured gets the flow that closes the heat balance."""
    found = {name: _state(setting, medium, perturb) for name, medium in media.items()}
    unknown = [name for name, state in found.items() if not state.measured]
    if len(unknown) > 1 and (len(found) == 2 or any(not media[name].spec.is_steam for name in unknown)):
        raise InputError("missing_key", "", f"Only one flow may be unmeasured. Give that of {' or '.join(unknown)}.")
    if len(unknown) == 1:
        state = found[unknown[0]]
        duty = -sum(each.duty for each in found.values() if each.measured)
        is_liquid_of_two = len(found) == 2 and not any(medium.spec.is_steam for medium in media.values())
        is_unmetered = setting.streams[unknown[0]].flow is None
        if is_liquid_of_two and is_unmetered and duty * state.change <= 0 and abs(state.change) <= UNRESOLVED:
            # So much flows that the thermometers do not show its change, and it is taken to keep its temperature.
            found[unknown[0]] = replace(state, inlet=state.mean, outlet=state.mean, duty=duty, capacity_rate=np.inf)
            return found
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
