"""The points beside the published correlations, and the series beside each other."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError
from heatfit.physics.boiling import METHODS, Prediction
from heatfit.physics.boiling.soviet import BAR
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState, saturated
from heatfit.studies.boiling.correlation import Correlation
from heatfit.studies.boiling.regimes import SeriesPoints
from heatfit.studies.boiling.schema import BoilingStudy, Compare, Series

_DEFAULTS = {"roughness_rp": "Rp = 1 µm assumed", "roughness_ra": "Ra = 0.4 µm assumed"}


@dataclass(frozen=True)
class Rank:
    """One published correlation against a series. Deviations are predicted over measured α, minus one."""

    id: str
    note: str
    predicted: Array | None = None
    bias: float | None = None
    mean_deviation: float | None = None
    within_30: float | None = None
    out_of_range: int = 0


@dataclass(frozen=True)
class Ratio:
    id: str
    series: str
    over: str
    saturation: float | None
    """None where two fluids are compared at the reference pressure."""
    flux: float
    ratio: Estimate | float


@dataclass(frozen=True)
class Reference:
    flux: float
    pressure: float


def fitted_inputs(series: SeriesPoints, spec: Series) -> dict[str, float]:
    """The series' inputs, and the C_sf that centres Rohsenow's correlation on its points."""
    inputs = spec.inputs
    with suppress(InputError):
        unit = METHODS["rohsenow"].predict(series.fitted.flux, series.state, {"rohsenow_csf": 1.0}).alpha
        inputs["rohsenow_csf"] = float(np.exp(np.log(unit / series.fitted.alpha).mean()))
    return inputs


def input_note(name: str, inputs: Mapping[str, float], spec: Series) -> str:
    method = METHODS[name]
    notes = [text for key, text in _DEFAULTS.items() if key in method.optional and key not in inputs]
    notes += [f"{key} is inferred" for key in method.required + method.optional if key in spec.inferred]
    notes += [f"C_sf = {inputs[key]:.3g}, fitted to these points" for key in method.required if key == "rohsenow_csf"]
    return "; ".join(notes)


def ranking(series: SeriesPoints, spec: Series) -> list[Rank]:
    """The best first, then those that could not be evaluated."""
    inputs, ranks = fitted_inputs(series, spec), []
    for name, method in METHODS.items():
        try:
            alpha, in_range = method.predict(series.fitted.flux, series.state, {"rohsenow_csf": 1.0} | inputs)
        except InputError as error:
            ranks.append(Rank(name, "Not evaluated. " + error.message))
            continue
        deviation = alpha / series.fitted.alpha - 1
        if not np.isfinite(deviation).all():
            ranks.append(Rank(name, "Not evaluated. The points lie beyond the fluid's saturation line."))
            continue
        figures = (float(each.mean()) for each in (deviation, np.abs(deviation), np.abs(deviation) <= 0.3))
        bias, mean, within = figures
        notes = [input_note(name, inputs, spec)]
        if "tolubinsky_w" in method.required and len(np.unique(series.level[series.used])) > 1:
            notes.append("one w serves all pressures, though it changes with them")
        ranks.append(Rank(name, "; ".join(filter(None, notes)), alpha, bias, mean, within, int((~in_range).sum())))
    return sorted(ranks, key=lambda rank: np.inf if rank.mean_deviation is None else rank.mean_deviation)


def reference_of(compare: Compare, correlations: Mapping[str, Correlation]) -> Reference:
    """By default, round numbers near the middle of all the points."""
    flux, pressure = (
        np.concatenate([getattr(each.series.fitted, name) for each in correlations.values()])
        for name in ("flux", "pressure")
    )
    middle = float(np.sort(pressure)[len(pressure) // 2])
    return Reference(
        compare.flux.value if compare.flux else float(f"{np.exp(np.log(flux).mean()):.1g}"),
        compare.pressure.value if compare.pressure else float(f"{middle:.3g}"),
    )


def at_reference(series: SeriesPoints, spec: Series, reference: Reference) -> dict[str, tuple[float, str]]:
    """Each published correlation's α at the reference flux and pressure, with a note."""
    inputs, found = fitted_inputs(series, spec), {}
    near_one_bar = "ratiani_x" not in inputs and abs(reference.pressure / BAR - 1) < 0.03
    for name, method in METHODS.items():
        with suppress(InputError):
            state = series.fluid.at_pressure(reference.pressure)
            alpha, in_range = method.predict(
                reference.flux, state, inputs | ({"ratiani_x": 0.0} if near_one_bar else {})
            )
            notes = [input_note(name, inputs, spec), "" if in_range else "outside its range"]
            notes.append("at 1 bar, where x does not matter" if name == "ratiani" and near_one_bar else "")
            found[name] = (float(alpha), "; ".join(filter(None, notes)))
    return found


def measured_ratios(correlations: Mapping[str, Correlation], compare: Compare, reference: Reference) -> list[Ratio]:
    """Each surface over the first of its fluid, and each fluid over the first, where both were measured."""
    firsts: dict[str, Correlation] = {}
    ratios = []
    for name, correlation in correlations.items():
        fluid = correlation.series.fluid
        first = firsts.setdefault(fluid.name, correlation)
        other = first if first is not correlation else next(iter(firsts.values()))
        conditions: dict[float | None, tuple[float, float]] = {None: (reference.pressure, reference.pressure)}
        for temperature in (each.value for each in compare.temperatures):
            with suppress(InputError):
                own, its = (
                    float(each.series.fluid.at_temperature(temperature).pressure) for each in (correlation, other)
                )
                conditions[temperature] = (own, its)
        for saturation, pressures in conditions.items() if other is not correlation else ():
            if correlation.covers(pressures[0]) and other.covers(pressures[1]):
                for flux in [each.value for each in compare.fluxes] or [reference.flux]:
                    place = "" if saturation is None else f" {saturation:g} °C"
                    key = f"{name}/{other.series.name}{place} {flux:g} W/m2"
                    ratios.append(
                        Ratio(key, name, other.series.name, saturation, flux, correlation.over(other, flux, pressures))
                    )
    return ratios


def other_fluid(study: BoilingStudy, state: SaturationState, flux: Array | float) -> Prediction:
    """By the correlation named under [compare], on the first series' surface."""
    inputs = {key: value for key, value in next(iter(study.series.values())).inputs.items() if key.startswith("rough")}
    return METHODS[study.compare.correlation].predict(flux, state, inputs)


def predicted_ratios(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], reference: Reference) -> list[Ratio]:
    """Each fluid over the reference fluid at the same saturation temperature, by a published correlation."""
    if not study.compare.reference_fluid:
        return []
    base, ratios = saturated(study.compare.reference_fluid), []
    compared = {fluid.name: fluid for fluid in [*map(saturated, study.compare.fluids), *fluids.values()]}
    base = compared.get(base.name, base)  # with the user's own table, if a series has one
    for temperature in (each.value for each in study.compare.temperatures):
        for fluid in (fluid for fluid in compared.values() if fluid.name != base.name):
            own, its = (other_fluid(study, each.at_temperature(temperature), reference.flux) for each in (fluid, base))
            key, value = f"{fluid.name}/{base.name} {temperature:g} °C", float(own.alpha / its.alpha)
            ratios.append(Ratio(key, fluid.name, base.name, temperature, reference.flux, value))
    return ratios
