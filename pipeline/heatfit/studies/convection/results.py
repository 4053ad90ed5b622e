"""A reduced convection study, and its fields in results.json."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from heatfit.arrays import floats
from heatfit.fit.checks import relative_scatter
from heatfit.fit.formulas.correlation import Correlation, from_power_law
from heatfit.studies.common.budgets import budget_data
from heatfit.studies.convection.correlation import ConvectionCorrelation, deviations_from
from heatfit.studies.convection.point import ConvectionPoint
from heatfit.studies.convection.published import laws_for
from heatfit.studies.convection.rig import ONLY_SERIES
from heatfit.studies.convection.runs import Measured
from heatfit.studies.convection.schema import ConvectionStudy


@dataclass(frozen=True)
class ConvectionResult:
    study: ConvectionStudy
    measured: Measured
    correlations: Mapping[str, ConvectionCorrelation]

    def title(self, name: str) -> str:
        correlation = self.correlations[name]
        series = correlation.points[0].run.rig.series
        stated = self.study.series[series].title if series in self.study.series else None
        title = stated or ("All runs" if series == ONLY_SERIES else series)
        return title if name == series else f"{title}, at rest"


def _run_data(point: ConvectionPoint) -> dict[str, Any]:
    run, values, curve = point.run, point.values, point.run.curve
    laws = () if values.velocity is None else laws_for(run.rig.body, run.is_still)
    return {
        "id": run.id,
        "series": run.rig.series,
        "mode": curve.readings.mode if curve else "steady",
        "window_s": run.window,
        "velocity": values.velocity,
        "surface_temperature": values.surface,
        "stream_temperature": values.stream,
        "alpha": point.alpha,
        "alpha_total": point.alpha_total,
        "reynolds": values.x if values.velocity else None,
        "rayleigh": values.x if run.is_still else None,
        "prandtl": float(values.flow.prandtl),
        "nusselt": values.nusselt,
        "biot": values.biot,
        "rate": curve and curve.line_rate,
        "corrected_rate": curve and curve.rate,
        "offset": curve and curve.offset,
        "over_literature": {law.key: 1 + float(deviations_from(law, [point])[0]) for law in laws},
        "budget": budget_data(point.alpha),
    }


def _correlation_data(correlation: ConvectionCorrelation) -> dict[str, Any]:
    group = "rayleigh" if correlation.is_still else "reynolds"
    line, centre = correlation.line, correlation.curve(correlation.centre)
    estimates = {"C": correlation.coefficient, "a": correlation.exponent}
    return estimates | {
        "a_assumed": bool(correlation.why_assumed),
        "points": len(line.x),
        f"{group}_range": [line.x.min(), line.x.max()],
        "scatter": relative_scatter(line.deviations),
        "centre": {group: correlation.centre, "Y": centre},
        "over_literature": {
            law.key: 1 + float(deviations_from(law, correlation.points).mean()) for law in correlation.laws
        },
        "budget": {name: budget_data(each) for name, each in (estimates | {"Y": centre}).items() if each.u},
    }


def convection_data(result: ConvectionResult) -> dict[str, Any]:
    return {
        "runs": [_run_data(point) for point in result.measured.points],
        "correlations": {name: _correlation_data(each) for name, each in result.correlations.items()},
    }


def convection_correlations(result: ConvectionResult, simulated: bool) -> dict[str, Correlation]:
    found = {}
    for name, own in result.correlations.items():
        inputs = {own.symbol: own.line.x}
        if not own.is_still:
            inputs["Pr"] = floats([point.values.flow.prandtl for point in own.points])
        formula = "C * Ra**a" if own.is_still else "C * Re**a * Pr**(1/3)"
        places, fixed = ({"C": 0, "a": 1}, {}) if own.exponent.u else ({"C": 0}, {"a": own.exponent.value})
        found[name] = from_power_law(
            "Nu", formula, inputs, own.regression, places=places, fixed=fixed, units={}, simulated=simulated
        )
    return found
