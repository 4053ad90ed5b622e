"""From a rig's channels to the flux, the surface temperature and the saturation state."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Columns, Mask
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Trace
from heatfit.messages import InputError
from heatfit.physics.boiling.heaters import conducting_wall_drop, generating_wall_drop
from heatfit.physics.fluids.saturation import SaturatedFluid
from heatfit.studies.boiling.inputs.schema import Heater
from heatfit.studies.boiling.points.rod import rod_profile, stated_side_loss


@dataclass(frozen=True)
class SurfacePoints(Columns):
    """The state of the boiling surface at each point, in SI with temperatures in °C."""

    flux: Array
    superheat: Array
    saturation: Array
    pressure: Array

    @property
    def surface(self) -> Array:
        return self.saturation + self.superheat

    @property
    def alpha(self) -> Array:
        return self.flux / np.where(self.superheat > 0, self.superheat, np.nan)

    def mean(self) -> "SurfacePoints":
        """Averages the points into one."""
        return SurfacePoints(**{name: values.mean(keepdims=True) for name, values in vars(self).items()})


def electrical_power(means: Mapping[str, Array]) -> Array | None:
    if "power" in means:
        return means["power"]
    return np.abs(means["voltage"] * means["current"]) if {"voltage", "current"} <= set(means) else None


def _stated_flux(means: Mapping[str, Array], heater: Heater | None, perturb: Perturbation) -> Array:
    if "flux" in means:
        return means["flux"]
    power = electrical_power(means)
    if power is None:
        raise InputError("missing_column", "", "The flux is not known. Name flux, power, or both voltage and current.")
    if not (heater and heater.diameter and heater.length):
        raise InputError("missing_key", "heater", "A flux from the power needs the tube's diameter and heated length.")
    return power / (np.pi * perturb.of("diameter", heater.diameter) * perturb.of("length", heater.length))


def _wall_drop(flux: Array, heater: Heater | None, perturb: Perturbation) -> Array:
    if not (heater and heater.diameter and heater.conductivity):
        return np.zeros_like(flux)
    diameter, conductivity = perturb.of("diameter", heater.diameter), perturb.of("conductivity", heater.conductivity)
    if heater.sensor_depth:
        return conducting_wall_drop(flux, diameter, perturb.of("sensor depth", heater.sensor_depth), conductivity)
    assert heater.wall_thickness
    return generating_wall_drop(flux, diameter, perturb.of("wall thickness", heater.wall_thickness), conductivity)


def _saturation(means: Mapping[str, Array], fluid: SaturatedFluid, from_pressure: Mask | bool) -> tuple[Array, Array]:
    """A measured temperature or pressure outranks one from the vapour-pressure curve."""
    temperature, pressure = means.get("saturation"), means.get("pressure")
    if pressure is not None:
        pressure = np.where(pressure > 0, pressure, np.nan)
    known = "pressure" in fluid.curves
    if temperature is None:
        assert pressure is not None
        temperature = fluid.at_pressure(pressure).temperature if known or "wall" in means else pressure * np.nan
    elif pressure is not None and np.any(from_pressure):
        temperature = np.where(from_pressure, fluid.at_pressure(pressure).temperature, temperature)
    if pressure is None:
        pressure = fluid.at_temperature(temperature).pressure
    return temperature, pressure


def surface_points(
    traces: Mapping[str, Trace],
    heater: Heater | None,
    fluid: SaturatedFluid,
    perturb: Perturbation,
    side_loss: float = 0.0,
    from_pressure: Mask | bool = False,
) -> SurfacePoints:
    """Converts the channels to flux and superheat.

    `side_loss` is the loss fitted to a rod's profiles. `from_pressure` marks the rows in which the pool is subcooled.
    """
    means = {role: trace.mean(perturb) for role, trace in traces.items()}
    saturation, pressure = _saturation(means, fluid, from_pressure)
    if heater and heater.type == "rod" and "wall" in traces:
        wall = traces["wall"].shifted(perturb)
        profile = rod_profile(wall, heater, side_loss + stated_side_loss(wall, heater, perturb), perturb)
        return SurfacePoints(profile.flux, profile.surface - saturation, saturation, pressure)
    flux = _stated_flux(means, heater, perturb)
    superheat: Array
    if "wall" in means:
        superheat = means["wall"] - _wall_drop(flux, heater, perturb) - saturation
    elif "superheat" in means:
        superheat = means["superheat"]
    else:
        superheat = flux / np.where(means["alpha"], means["alpha"], np.nan)
    return SurfacePoints(flux, superheat, saturation, pressure)
