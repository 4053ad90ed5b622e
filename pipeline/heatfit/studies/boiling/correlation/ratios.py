"""Ratios of α between surfaces and between fluids, measured and predicted."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError
from heatfit.physics.boiling import METHODS, Prediction
from heatfit.physics.fluids.saturation import SaturatedFluid, SaturationState, saturated
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.correlation.published import Reference
from heatfit.studies.boiling.inputs.schema import BoilingStudy, Compare


@dataclass(frozen=True)
class Ratio:
    id: str
    series: str
    over: str
    saturation: float | None
    """None where two fluids are compared at the reference pressure."""
    flux: float
    ratio: Estimate | float


def measured_ratios(
    correlations: Mapping[str, BoilingCorrelation], compare: Compare, reference: Reference
) -> list[Ratio]:
    """Each surface over the first of its fluid, and each fluid over the first, where both were measured."""
    firsts: dict[str, BoilingCorrelation] = {}
    ratios = []
    for name, correlation in correlations.items():
        fluid = correlation.series.fluid
        first = firsts.setdefault(fluid.name, correlation)
        other = first if first is not correlation else next(iter(firsts.values()))
        if other is correlation:
            continue
        conditions: dict[float | None, tuple[float, float]] = {None: (reference.pressure, reference.pressure)}
        for temperature in (each.value for each in compare.temperatures):
            with suppress(InputError):
                own, its = (
                    float(each.series.fluid.at_temperature(temperature).pressure) for each in (correlation, other)
                )
                conditions[temperature] = (own, its)
        for saturation, pressures in conditions.items():
            if correlation.covers(pressures[0]) and other.covers(pressures[1]):
                for flux in [each.value for each in compare.fluxes] or [reference.flux]:
                    place = "" if saturation is None else f" {saturation:g} °C"
                    key = f"{name}/{other.series.name}{place} {flux:g} W/m2"
                    ratios.append(
                        Ratio(key, name, other.series.name, saturation, flux, correlation.over(other, flux, pressures))
                    )
    return ratios


def other_fluid(study: BoilingStudy, state: SaturationState, flux: Array | float) -> Prediction:
    """Predicts α by the correlation named under [compare], on the first series' surface."""
    inputs = {key: value for key, value in next(iter(study.series.values())).inputs.items() if key.startswith("rough")}
    return METHODS[study.compare.correlation].predict(flux, state, inputs)


def predicted_ratios(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], reference: Reference) -> list[Ratio]:
    """Each fluid over the reference fluid at the same saturation temperature, by a published correlation."""
    if not study.compare.reference_fluid:
        return []
    base = saturated(study.compare.reference_fluid)
    ratios = []
    compared = {fluid.name: fluid for fluid in [*map(saturated, study.compare.fluids), *fluids.values()]}
    base = compared.get(base.name, base)  # with the user's own table, if a series has one
    for temperature in (each.value for each in study.compare.temperatures):
        for fluid in (fluid for fluid in compared.values() if fluid.name != base.name):
            own, its = (other_fluid(study, each.at_temperature(temperature), reference.flux) for each in (fluid, base))
            key, value = f"{fluid.name}/{base.name} {temperature:g} °C", float(own.alpha / its.alpha)
            ratios.append(Ratio(key, fluid.name, base.name, temperature, reference.flux, value))
    return ratios
