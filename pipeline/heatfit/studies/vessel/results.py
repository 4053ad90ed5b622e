"""A reduced vessel study, and its fields in results.json."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from heatfit.fit.formulas.correlation import Correlation, from_power_law
from heatfit.studies.common.budgets import budget_data, covers_scatter_only
from heatfit.studies.vessel.correlation.heating_and_cooling import heating_over_cooling
from heatfit.studies.vessel.correlation.next_steps import NextStep
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.published import LawComparison, coefficient_at_printed_a, comparisons
from heatfit.studies.vessel.correlation.second_opinions import Opinion
from heatfit.studies.vessel.energy_balance.corrected_run import Corrected, RunResult
from heatfit.studies.vessel.energy_balance.corrections import Disturbances
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.inputs.schema import ONLY_SERIES, VesselStudy
from heatfit.studies.vessel.uncorrected.all_runs import SteadyLog


@dataclass(frozen=True)
class VesselResult:
    study: VesselStudy
    runs: Mapping[str, RunResult] = field(default_factory=dict)
    correlations: Mapping[str, VesselCorrelation] = field(default_factory=dict)
    cross_checks: Mapping[str, VesselCorrelation] = field(default_factory=dict)
    disturbances: Disturbances = field(default_factory=Disturbances)
    fit: EnergyFit | None = None
    wilson_lines: Mapping[str, VesselCorrelation] = field(default_factory=dict)
    """The fits of series that lack their diameters. Only their `a` and their outer resistances have a meaning."""
    steady_logs: Sequence[SteadyLog] = ()
    opinions: Mapping[str, Sequence[Opinion]] = field(default_factory=dict)
    next_steps: Mapping[str, Sequence[NextStep]] = field(default_factory=dict)

    @property
    def is_corrected(self) -> bool:
        return any(run.corrected.corrections for run in self.runs.values())

    @property
    def titles(self) -> dict[str, str]:
        series = self.study.series
        return {name: each.title or ("All runs" if name == ONLY_SERIES else name) for name, each in series.items()}

    def runs_of(self, series: str) -> list[RunResult]:
        return [run for run in self.runs.values() if run.input.series == series]

    def clearance(self, series: str) -> float | None:
        diameter, impeller = self.study.vessel.diameter, self.study.series[series].impeller_diameter
        return (diameter.value - impeller.value) / 2 if diameter and impeller else None


def corrected_data(corrected: Corrected) -> dict[str, Any]:
    """The fields that a run and `transient` share, apart from those that need a mass."""
    fitted = [(float(curve.time[0]), float(curve.time[-1])) for curve in corrected.curves]
    return {
        "corrected_rate": corrected.rate,
        "temperature": corrected.temperature,
        "fitted_s": sorted(fitted),
        "corrections": asdict(corrected.corrections) if corrected.corrections else None,
    }


def _run_data(run: RunResult) -> dict[str, Any]:
    return {
        "id": run.id,
        "series": run.input.series,
        "mode": run.readings.mode,
        "speed": run.speed,
        "window_s": run.uncorrected.window,
        "rate": run.uncorrected.rate,
        "k": run.corrected.k if run.has_area else None,
        "k_line": run.uncorrected.k if run.has_area else None,
        "UA": run.corrected.conductance,
        "area": run.input.rig.sizes.area.quantity.value if run.has_area else None,
        "vortex_area": run.corrected.vortex_area if run.has_area else None,
        "own_uncertainty": run.own_share.u,
        "coil_UA": run.coil,
        **corrected_data(run.corrected),
        **(dict.fromkeys(("rate", "corrected_rate")) if run.is_steady else {}),
        "heat_balance": run.heat_balance.value if run.heat_balance else None,
        "budget": budget_data(run.corrected.k if run.has_area else run.corrected.conductance),
    }


def _comparison_data(comparison: LawComparison) -> dict[str, Any]:
    return {
        "bias": comparison.bias,
        "mean_deviation": comparison.mean_deviation,
        "out_of_range": comparison.out_of_range,
    }


def _correlation_data(correlation: VesselCorrelation) -> dict[str, Any]:
    points, centre = correlation.points, correlation.curve(correlation.centre)
    constants = {"C": correlation.coefficient, **correlation.exponents}
    return constants | {
        "a_range": correlation.a_range,
        "points": len(points),
        "method": correlation.method.value,
        "nusselt_length": correlation.rig.sizes.nusselt_length.quantity.value,
        "reynolds_range": [points.reynolds.min(), points.reynolds.max()],
        "prandtl_range": [points.prandtl.min(), points.prandtl.max()],
        "scatter": correlation.scatter,
        "centre": {"reynolds": correlation.centre, "Y": centre},
        "covariance": {"of": ["C", *correlation.free], "matrix": correlation.covariance},
        "outer_resistance": correlation.outer,
        "literature": {name: _comparison_data(each) for name, each in comparisons(correlation).items()},
        "scatter_only": covers_scatter_only([centre]),
        "budget": {name: budget_data(each) for name, each in (constants | {"Y": centre}).items() if each.u},
    }


def _assessment_data(result: VesselResult, series: str) -> dict[str, Any]:
    correlation, opinions = result.correlations[series], result.opinions.get(series, ())
    gaps = heating_over_cooling(correlation)
    return {
        "C_at_printed_a": coefficient_at_printed_a(result.study.published, correlation),
        "heating_over_cooling": asdict(gaps) if gaps else None,
        "second_opinions": {each.key: {"a": each.a, "Y": each.y, "disagrees": each.disagrees} for each in opinions},
        "next_steps": [
            {"message": step.message, "speed": step.speed, "a_u": step.a_u, "Y_relative_u": step.y_share}
            for step in result.next_steps[series]
        ],
    }


def _wilson_data(line: VesselCorrelation) -> dict[str, Any]:
    return {"a": line.exponents["a"], "a_range": line.a_range, "outer_resistance": line.outer}


def vessel_data(result: VesselResult) -> dict[str, Any]:
    return {
        "runs": [_run_data(run) for run in result.runs.values()],
        "correlations": {
            name: _correlation_data(each) | _assessment_data(result, name) for name, each in result.correlations.items()
        },
        "cross_checks": {name: _correlation_data(each) for name, each in result.cross_checks.items()},
        "wilson_lines": {name: _wilson_data(each) for name, each in result.wilson_lines.items()},
        "disturbances": dict(vars(result.disturbances)),
        "series": {name: {"clearance": result.clearance(name)} for name in result.study.series},
    }


def vessel_correlations(result: VesselResult, simulated: bool) -> dict[str, Correlation]:
    found = {}
    for name, own in result.correlations.items():
        points = own.points
        found[name] = from_power_law(
            "Nu",
            "C * Re**a * Pr**b * viscosity_ratio**e",
            {"Re": points.reynolds, "Pr": points.prandtl, "viscosity_ratio": points.viscosity_ratio},
            own.regression,
            places={symbol: place for place, symbol in enumerate(("C", *own.free))},
            fixed={symbol: each.value for symbol, each in own.exponents.items() if symbol not in own.free},
            units={},
            simulated=simulated,
        )
    return found
