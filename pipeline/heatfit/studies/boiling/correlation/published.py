"""The points beside the published correlations."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.inputs.schema import BoilingSeries, Compare
from heatfit.studies.boiling.points.regimes import SortedPoints

_DEFAULTS = {"roughness_rp": "Rp = 1 µm assumed", "roughness_ra": "Ra = 0.4 µm assumed"}


@dataclass(frozen=True)
class MethodRank:
    """One published correlation against a series. Deviations are predicted over measured α, minus one."""

    id: str
    note: str
    predicted: Array | None = None
    bias: float | None = None
    mean_deviation: float | None = None
    within_30: float | None = None
    out_of_range: int = 0


@dataclass(frozen=True)
class Reference:
    flux: float
    pressure: float


def fitted_inputs(series: SortedPoints, spec: BoilingSeries) -> dict[str, float]:
    """The series' inputs, and the C_sf that centres Rohsenow's correlation on its points."""
    inputs = spec.inputs
    with suppress(InputError):
        unit = METHODS["rohsenow"].predict(series.fitted.flux, series.state, {"rohsenow_csf": 1.0}).alpha
        inputs["rohsenow_csf"] = float(np.exp(np.log(unit / series.fitted.alpha).mean()))
    return inputs


def input_note(name: str, inputs: Mapping[str, float], spec: BoilingSeries) -> str:
    method = METHODS[name]
    notes = [text for key, text in _DEFAULTS.items() if key in method.optional and key not in inputs]
    notes += [f"{key} is inferred" for key in method.required + method.optional if key in spec.inferred]
    notes += [f"C_sf = {inputs[key]:.3g}, fitted to these points" for key in method.required if key == "rohsenow_csf"]
    return "; ".join(notes)


def ranking(series: SortedPoints, spec: BoilingSeries) -> list[MethodRank]:
    """Ranks the published correlations by their mean deviation. Those that cannot be evaluated come last."""
    inputs = fitted_inputs(series, spec)
    ranks = []
    for name, method in METHODS.items():
        try:
            alpha, in_range = method.predict(series.fitted.flux, series.state, {"rohsenow_csf": 1.0} | inputs)
        except InputError as error:
            ranks.append(MethodRank(name, "Not evaluated. " + error.message))
            continue
        deviation = alpha / series.fitted.alpha - 1
        if not np.isfinite(deviation).all():
            ranks.append(MethodRank(name, "Not evaluated. The points lie beyond the fluid's saturation line."))
            continue
        bias, mean, within = (float(each.mean()) for each in (deviation, np.abs(deviation), np.abs(deviation) <= 0.3))
        notes = [input_note(name, inputs, spec)]
        if "tolubinsky_w" in method.required and len(np.unique(series.level[series.used])) > 1:
            notes.append("one w serves all pressures, though it changes with them")
        ranks.append(
            MethodRank(name, "; ".join(filter(None, notes)), alpha, bias, mean, within, int((~in_range).sum()))
        )
    return sorted(ranks, key=lambda rank: np.inf if rank.mean_deviation is None else rank.mean_deviation)


def reference_of(compare: Compare, correlations: Mapping[str, BoilingCorrelation]) -> Reference:
    """The flux and pressure of the comparisons: as stated, or round numbers near the middle of all points."""
    flux, pressure = (
        np.concatenate([getattr(each.series.fitted, name) for each in correlations.values()])
        for name in ("flux", "pressure")
    )
    middle = float(np.sort(pressure)[len(pressure) // 2])
    return Reference(
        compare.flux.value if compare.flux else float(f"{np.exp(np.log(flux).mean()):.1g}"),
        compare.pressure.value if compare.pressure else float(f"{middle:.3g}"),
    )


def at_reference(series: SortedPoints, spec: BoilingSeries, reference: Reference) -> dict[str, tuple[float, str]]:
    """Each published correlation's α at the reference flux and pressure, with a note."""
    inputs = fitted_inputs(series, spec)
    found = {}
    near_one_bar = "ratiani_x" not in inputs and abs(reference.pressure / BAR - 1) < 0.03
    if near_one_bar:
        inputs["ratiani_x"] = 0.0
    for name, method in METHODS.items():
        with suppress(InputError):
            alpha, in_range = method.predict(reference.flux, series.fluid.at_pressure(reference.pressure), inputs)
            notes = [input_note(name, inputs, spec), "" if in_range else "outside its range"]
            if name == "ratiani" and near_one_bar:
                notes.append("at the reference pressure of its x, which then does not matter")
            found[name] = (float(alpha), "; ".join(filter(None, notes)))
    return found
