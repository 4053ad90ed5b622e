"""Nucleate pool boiling: published correlations by name, each with its range."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from heatfit.arrays import Array, Mask, Values, floats
from heatfit.messages import InputError, suggest
from heatfit.physics.boiling import modern, soviet
from heatfit.physics.saturation import State, saturated


class Prediction(NamedTuple):
    alpha: Array
    in_range: Mask


@dataclass(frozen=True)
class Method:
    title: str
    function: Callable[..., Array]
    reduced_pressures: tuple[float, float] | Callable[[State], tuple[float, float]] = (0.0, 1.0)
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    def predict(self, heat_flux: Values, state: State, inputs: Mapping[str, float]) -> Prediction:
        """Raises `InputError` if an input or a property is lacking."""
        if missing := [name for name in self.required if name not in inputs]:
            raise InputError("missing_key", "", f"It needs {' and '.join(missing)}.")
        used = {name: inputs[name] for name in self.required + self.optional if name in inputs}
        with np.errstate(invalid="ignore", divide="ignore"):
            alpha = self.function(floats(heat_flux), state, **used)
            in_range = np.isfinite(alpha)
            if "critical_pressure" in state.fluid.constants:
                limits = self.reduced_pressures
                low, high = limits(state) if callable(limits) else limits
                in_range = in_range & (state.reduced_pressure >= low) & (state.reduced_pressure <= high)
            if modern.has_critical_flux(state):
                in_range = in_range & (heat_flux <= modern.critical_flux(state))
        return Prediction(alpha, in_range)


METHODS = {
    "kruzhilin": Method("Kruzhilin", soviet.kruzhilin),
    "kutateladze": Method("Kutateladze", soviet.kutateladze),
    "labuntsov": Method("Labuntsov", soviet.labuntsov),
    "aladiev": Method("Aladiev", soviet.aladiev, required=("aladiev_b",)),
    "tolubinsky": Method("Tolubinsky", soviet.tolubinsky, required=("tolubinsky_w",)),
    "rohsenow-1967": Method("Rohsenow, 1967 form", soviet.rohsenow),
    "ratiani": Method("Ratiani-Avaliani", soviet.ratiani, required=("ratiani_x",)),
    "borishansky": Method("Borishansky", soviet.borishansky),
    "danilova": Method("Danilova", soviet.danilova, (0.02, 0.5), required=("roughness_rz",)),
    "cooper": Method("Cooper", modern.cooper, (0.001, 0.9), optional=("roughness_rp",)),
    "gorenflo": Method("Gorenflo", modern.gorenflo, (0.0005, 0.95), optional=("roughness_ra", "gorenflo_alpha0")),
    "mostinski": Method("Mostinski", modern.mostinski),
    "stephan-abdelsalam": Method("Stephan-Abdelsalam", modern.stephan_abdelsalam, modern.stephan_range),
    "rohsenow": Method("Rohsenow", modern.rohsenow, required=("rohsenow_csf",)),
}


def method_named(name: str) -> Method:
    if name.casefold() not in METHODS:
        raise InputError("bad_value", "", f'"{name}" is not a boiling correlation. {suggest(name, METHODS)}')
    return METHODS[name.casefold()]


def boiling_coefficient(name: str, fluid: str, heat_flux: Any, pressure: Any, **inputs: float) -> Prediction:
    """α (W/(m² K)) by a published correlation, and where it is inside its range, at W/m² and Pa. Arrays broadcast."""
    method = method_named(name)
    if unknown := sorted(set(inputs) - {*method.required, *method.optional}):
        raise InputError("unknown_key", "", f"{method.title} takes no {unknown[0]}. Remove it.")
    return method.predict(floats(heat_flux), saturated(fluid).at_pressure(floats(pressure)), inputs)
