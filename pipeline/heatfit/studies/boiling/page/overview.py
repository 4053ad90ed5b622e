"""A boiling study's result at a glance."""

from collections.abc import Mapping
from typing import Any

from heatfit.messages import counted
from heatfit.physics.boiling.soviet import BAR
from heatfit.report.figures.plots import Math
from heatfit.report.tables.table import Field
from heatfit.sentences import measure, say, symbols
from heatfit.studies.boiling.results import BoilingResult
from heatfit.studies.common.page.overview import (
    Budget,
    Chart,
    Constant,
    Fact,
    Law,
    Overview,
    Reduced,
    Row,
    further_point,
    relative_interval,
    span_text,
)
from heatfit.units.systems import change_of

_COEFFICIENT = "W/(m² K)"
_EXPONENTS = {"n": ("Exponent of the flux", "0.7"), "m": ("Exponent of the pressure", "0.2")}


def _row(point: Mapping[str, Any], result: BoilingResult) -> Row:
    facts = [
        Fact("Heat flux", measure(point["flux"] / 1000, "kW/m²", "3s")),
        Fact("Superheat", measure(point["superheat"], "K", ".2f")),
        Fact("Surface", measure(point["surface"], "°C", ".1f")),
        Fact("Pressure", measure(point["pressure"] / BAR, "bar", "3s")),
        Fact(symbols("α"), measure(point["alpha"], _COEFFICIENT, "4s")),
    ]
    series = result.study.series
    title = (series[point["series"]].title or point["series"]) if len(series) > 1 else ""
    return Row(point["id"], point["alpha"], title, point["window_s"], point["left_out"] or "", facts)


def _exponent(symbol: str, name: str, result: BoilingResult) -> Constant | None:
    """Of several series, each is fixed or freed by itself."""
    if not (estimate := result.correlations[name].exponent(symbol)):
        return None
    study = result.study
    own = getattr(study.series[name], symbol)
    key = ("series", name, symbol) if own is not None or len(study.series) > 1 else ("fit", symbol)
    is_free = isinstance(getattr(study.fit, symbol) if own is None else own, str)
    meaning, usual = _EXPONENTS[symbol]
    return Constant(symbol, meaning, estimate, key, is_free, usual)


def _series_charts(name: str, suffix: str = "") -> list[Chart]:
    return [Chart(f"Boiling curve{suffix}", f"alpha-{name}", -1), Chart(f"Literature{suffix}", f"parity-{name}")]


def _law(name: str, found: Mapping[str, Any], result: BoilingResult, system: str) -> Law:
    correlation, centre = result.correlations[name], found["centre"]["alpha"]
    alpha, flux, pressure = (change_of(unit, system) for unit in (_COEFFICIENT, "W/m²", "bar"))
    coefficient = correlation.alpha(1 / flux.factor, BAR / pressure.factor).scaled(alpha.factor)
    exponents = [each for symbol in _EXPONENTS if (each := _exponent(symbol, name, result))]
    points = correlation.series.fitted
    fluxes, pressures = span_text(points.flux / 1000, "kW/m²", "2s"), span_text(points.pressure / BAR, "bar", "2s")
    has_pressure = len(exponents) > 1
    return Law(
        result.study.series[name].title or name,
        Math(r"$\alpha$"),
        "A * q**n * p**m" if has_pressure else "A * q**n",
        [Constant("A", "Constant", coefficient), *exponents],
        say(
            "Holds for {fluxes} at {pressures}. Scatter {scatter:.1f} %, from {points}.",
            fluxes=fluxes,
            pressures=pressures,
            scatter=100 * found["scatter"],
            points=counted(found["points"], "point"),
        ),
        say("`α` is in {alpha}, and q in {flux}", alpha=alpha.unit, flux=flux.unit)
        + (f"; p is in {pressure.unit}." if has_pressure else "."),
        facts=[
            Fact(say("`α` at mid-range, 95 %"), relative_interval(centre)),
            Fact("Heat flux", fluxes),
            Fact("Pressure", pressures),
        ],
        budgets=[
            Budget(symbols("α"), say("`α` at mid-range"), centre),
            *(Budget(each.name, each.name, each.estimate) for each in exponents),
        ],
        advice=further_point("A flux", points.flux / 1000, "kW/m²"),
        charts=[Chart(say("`α` against flux"), f"alpha-{name}"), *_series_charts(name)],
    )


def boiling_overview(reduced: Reduced) -> Overview:
    points, result = reduced.data["points"], reduced.details
    found = reduced.data["correlations"]
    laws = [_law(name, each, result, reduced.system) for name, each in found.items()]
    exponents = span_text([each["n"] for each in found.values()], form="2s")
    unfitted = [name for name in result.series if name not in found]
    return Overview(
        [_row(point, result) for point in points],
        Field(symbols("α"), _COEFFICIENT),
        [span_text([point["flux"] / 1000 for point in points], "kW/m²"), "n " + exponents if found else ""],
        laws,
        [chart for name in unfitted for chart in _series_charts(name, f", {name}" if len(result.series) > 1 else "")],
    )
