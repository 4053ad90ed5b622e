"""Nucleate pool boiling: published correlations by name, each with its range."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heatfit.arrays import Array, Mask, Values, floats
from heatfit.messages import InputError, suggest, warn
from heatfit.physics.boiling import modern, soviet
from heatfit.physics.broadcasting import by_place
from heatfit.physics.fluids.saturation import SaturationState, saturated
from heatfit.physics.labels import keeps_labels


class Prediction(NamedTuple):
    """What a correlation predicts.

    Attributes
    ----------
    alpha : array
        α = q/(t_wall − t_sat), W/(m² K).
    in_range : array of bool
        False outside the correlation's reduced pressures, and above the critical flux.
    """

    alpha: Array
    in_range: Mask


@dataclass(frozen=True)
class Method:
    """A correlation with its range and its inputs.

    Attributes
    ----------
    title : str
        Its name in a report.
    function : callable
        α, W/(m² K), from the flux in W/m², the `SaturationState` and the inputs.
    reduced_pressures : tuple of float, or callable
        The lowest and highest p/p_c for which it holds, or a function that gives them for a `SaturationState`.
    required, optional : tuple of str
        The function's further keywords.

    Examples
    --------
    >>> METHODS["danilova"].reduced_pressures
    (0.02, 0.5)
    """

    title: str
    function: Callable[..., Array]
    reduced_pressures: tuple[float, float] | Callable[[SaturationState], tuple[float, float]] = (0.0, 1.0)
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    def predict(self, heat_flux: Values, state: SaturationState, inputs: Mapping[str, Values]) -> Prediction:
        """α at a flux in W/m². Raises `InputError` if an input or a property is lacking."""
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
    """Look up a correlation.

    Parameters
    ----------
    name : str
        A key of `METHODS`, in any case.

    Returns
    -------
    Method
        The correlation.

    Raises
    ------
    InputError
        If there is none of that name.

    Examples
    --------
    >>> method_named("Danilova").required
    ('roughness_rz',)
    """
    if name.casefold() not in METHODS:
        raise InputError("bad_value", "", f'"{name}" is not a boiling correlation. {suggest(name, METHODS)}')
    return METHODS[name.casefold()]


@keeps_labels(but_not_of=("heat_flux", "pressure"))
def boiling_coefficient(
    name: str, fluid: str, heat_flux: ArrayLike, pressure: ArrayLike, **inputs: ArrayLike
) -> Prediction:
    """The coefficient of nucleate pool boiling by a published correlation. Arrays broadcast.

    The equations and sources are with the functions of `heatfit.physics.boiling.modern` and `.soviet`.

    Parameters
    ----------
    name : str
        "cooper", "gorenflo", "mostinski", "stephan-abdelsalam" or "rohsenow"; or, reconstructed from Danilova and
        Kuprijanova (1967), "kruzhilin", "kutateladze", "labuntsov", "aladiev", "tolubinsky", "rohsenow-1967",
        "ratiani", "borishansky" or "danilova".
    fluid : str
        As for `saturated`.
    heat_flux : array or float
        q, W/m².
    pressure : array or float
        Absolute, Pa.
    **inputs : array or float
        What the correlation takes: `roughness_rp`, `roughness_ra` or `roughness_rz` (m), `gorenflo_alpha0` (W/(m² K)),
        `tolubinsky_w` (m/s), or the dimensionless `rohsenow_csf`, `aladiev_b` or `ratiani_x`.

    Returns
    -------
    Prediction
        `alpha`, W/(m² K), and `in_range`, which is false outside the correlation's reduced pressures, off the
        fluid's saturation line and above the critical flux.

    Raises
    ------
    InputError
        If a name is not known, or an input or a property is lacking.

    Examples
    --------
    The ht library gives 3043 W/(m² K):

    >>> alpha, in_range = heatfit.boiling_coefficient("gorenflo", "water", heat_flux=2e4, pressure=3e5)
    >>> print(f"{alpha / 1000:.2f} kW/(m² K)", in_range)
    3.04 kW/(m² K) True
    """
    method = method_named(name)
    if unknown := sorted(set(inputs) - {*method.required, *method.optional}):
        raise InputError("unknown_key", "", f"{method.title} takes no {unknown[0]}. Remove it.")
    inputs = {key: value for key, value in inputs.items() if value is not None}
    heat_flux, pressure, *values = by_place(heat_flux=heat_flux, pressure=pressure, **inputs)
    state = saturated(fluid).at_pressure(pressure)
    alpha, in_range = method.predict(heat_flux, state, dict(zip(inputs, values, strict=True)))
    for notice in state.fluid.doubts:
        warn(notice.message)
    return Prediction(alpha, in_range & ~state.fluid.curve("pressure").outside(state.temperature))
