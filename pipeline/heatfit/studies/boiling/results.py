"""A reduced boiling study, its fields in results.json, and its correlations for use in Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.fit.formulas.correlation import Correlation, from_power_law
from heatfit.physics.boiling.soviet import BAR
from heatfit.studies.boiling.checks.heater import power_share
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation, exponent_by_pressure
from heatfit.studies.boiling.correlation.pressure_effect import pressure_deviations
from heatfit.studies.boiling.correlation.published import MethodRank, Reference
from heatfit.studies.boiling.correlation.ratios import Ratio
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.points.regimes import SortedPoints, hysteresis
from heatfit.studies.common.budgets import budget_data, covers_scatter_only


@dataclass(frozen=True)
class BoilingResult:
    study: BoilingStudy
    series: Mapping[str, SortedPoints]
    correlations: Mapping[str, BoilingCorrelation]
    ranks: Mapping[str, list[MethodRank]]
    reference: Reference | None
    at_reference: Mapping[str, Mapping[str, tuple[float, str]]]
    ratios: list[Ratio]
    predicted_ratios: list[Ratio]


def _points_data(series: SortedPoints) -> list[dict[str, Any]]:
    points = series.points
    numbers = points.to_frame().assign(surface=points.surface, alpha=points.alpha).to_dict("records")
    shares = np.concatenate([power_share(source) for source in series.sources])
    return [
        {
            "series": series.name,
            "run": series.run_of(row),
            "id": point.id,
            "window_s": point.window,
            **numbers[row],
            "direction": series.direction_of(row),
            "left_out": series.reason[row].value or None,
            "subcooling": series.subcooling[row],
            "power_share": shares[row] if np.isfinite(shares[row]) else None,
        }
        for row, point in enumerate(series.read)
    ]


def _onsets_data(series: SortedPoints) -> list[dict[str, Any]]:
    points = series.points
    return [
        {
            "series": series.name,
            "run": series.run_of(row),
            "pressure": points.pressure[row],
            "flux": points.flux[row],
            "superheat": points.superheat[row],
            "direction": series.direction_of(row),
        }
        for row in series.onsets
    ]


def _correlation_data(correlation: BoilingCorrelation, result: BoilingResult) -> dict[str, Any]:
    series, reference = correlation.series, result.reference
    points = series.fitted
    at_reference: dict[str, Any] = {
        name: alpha for name, (alpha, _) in result.at_reference.get(series.name, {}).items()
    }
    over_fit = {}
    if reference and correlation.covers(reference.pressure):
        fit = correlation.alpha(reference.flux, reference.pressure)
        over_fit = {name: alpha / fit.value for name, alpha in at_reference.items()}
        at_reference["fit"] = fit
    by_pressure = pressure_deviations(correlation, result.study, reference) if reference else {}
    return {
        "A": correlation.coefficient,
        "n": correlation.exponent("n"),
        "m": correlation.exponent("m"),
        "points": len(points),
        "A_reduced": correlation.reduced_coefficient,
        "A_technical": correlation.technical_coefficient,
        "flux_range": [points.flux.min(), points.flux.max()],
        "pressure_range": [points.pressure.min(), points.pressure.max()],
        "scatter": correlation.scatter,
        "superheat_scatter": correlation.superheat_scatter,
        "n_by_pressure": [vars(level) for level in exponent_by_pressure(series)],
        "at_reference": at_reference,
        "over_fit": over_fit,
        "pressure_deviations": {name: vars(each) for name, each in by_pressure.items()},
        "centre": dict(zip(("flux", "pressure"), correlation.centre, strict=True))
        | {"alpha": correlation.alpha(*correlation.centre)},
        "scatter_only": covers_scatter_only([correlation.coefficient]),
        "budget": {name: budget_data(each) for name, each in correlation.results.items() if each and each.u},
    }


def boiling_data(result: BoilingResult) -> dict[str, Any]:
    return {
        "correlations": {name: _correlation_data(each, result) for name, each in result.correlations.items()},
        "points": [point for each in result.series.values() for point in _points_data(each)],
        "onset": [onset for each in result.series.values() for onset in _onsets_data(each)],
        "critical_flux": [
            {"series": name, **vars(crisis)} for name, each in result.series.items() for crisis in each.crises
        ],
        "hysteresis": {name: [vars(found) for found in hysteresis(each)] for name, each in result.series.items()},
        "ranking": {
            name: [{key: value for key, value in vars(rank).items() if key != "predicted"} for rank in ranks]
            for name, ranks in result.ranks.items()
        },
        "reference": result.reference and vars(result.reference),
        "ratios": [vars(ratio) for ratio in result.ratios],
        "predicted_ratios": [vars(ratio) for ratio in result.predicted_ratios],
    }


def boiling_correlations(result: BoilingResult, simulated: bool) -> dict[str, Correlation]:
    found = {}
    for name, own in result.correlations.items():
        points = own.series.fitted
        found[name] = from_power_law(
            "alpha",
            "A * q**n * p**m" if own.exponent("m") else "A * q**n",
            {"q": points.flux, "p": points.pressure / BAR},
            own.regression,
            places={letter: own.index[letter] for letter in "Anm" if letter in own.index},
            fixed=own.fixed,
            units={"alpha": "W/(m² K)", "q": "W/m²", "p": "bar"},
            simulated=simulated,
        )
    return found
