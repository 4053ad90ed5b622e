"""A convection study's result at a glance."""

from collections.abc import Mapping
from typing import Any

from heatfit.messages import counted
from heatfit.report.tables.table import Field, range_text
from heatfit.sentences import measure, number_text, say, symbols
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
from heatfit.studies.convection.results import ConvectionResult

_COEFFICIENT = "W/(m² K)"
_AGAINST_VELOCITY = Chart(say("`α` against velocity"), "alpha-velocity")


def _row(run: Mapping[str, Any]) -> Row:
    facts = [
        Fact("Surface", measure(run["surface_temperature"], "°C", ".1f")),
        Fact("Stream", measure(run["stream_temperature"], "°C", ".1f")),
        *(Fact(key.capitalize(), number_text(run[key], 3)) for key in ("reynolds", "rayleigh") if run[key]),
        Fact("With radiation", measure(run["alpha_total"].value, _COEFFICIENT, "3s")),
        Fact(say("Convection, `α`"), measure(run["alpha"], _COEFFICIENT)),
    ]
    return Row(run["id"], run["alpha"], run["mode"], run["window_s"], facts=facts)


def _law(name: str, found: Mapping[str, Any], result: ConvectionResult) -> Law:
    correlation, centre = result.correlations[name], found["centre"]["Y"]
    group, span, is_still = correlation.symbol, range_text(correlation.line.x), correlation.is_still
    is_free = result.study.fit.a is None
    scope = (
        f"Holds for {group} {span}. Scatter {100 * found['scatter']:.1f} %, from {counted(found['points'], 'point')}."
    )
    if found["a_assumed"]:
        scope += " The runs do not determine a, so it is assumed."
    velocities = [point.values.velocity or 0.0 for point in correlation.points]
    return Law(
        result.title(name),
        "Nu",
        "C * Ra**a" if is_still else "C * Re**a * Pr**(1/3)",
        [
            Constant("C", "Constant", found["C"]),
            Constant("a", f"Exponent of {group}", found["a"], ("fit", "a"), is_free, "0.25" if is_still else "0.5"),
        ],
        scope,
        "The properties are those at the film temperature. C and a move together, so quote them as a pair.",
        facts=[
            Fact("Nu at mid-range, 95 %", relative_interval(centre)),
            Fact(say("Film `α`"), span_text([point.alpha for point in correlation.points], _COEFFICIENT)),
            Fact("Rayleigh number" if is_still else "Reynolds number", span),
        ],
        budgets=[
            Budget("Nu", f"Nu at {group} {number_text(correlation.centre, 2)}", centre),
            Budget("C", "C", found["C"]),
            Budget("a", "a", found["a"]),
        ],
        advice=further_point("Ra", correlation.line.x) if is_still else further_point("A velocity", velocities, "m/s"),
        charts=[
            Chart(f"Nu against {group}", f"correlation-{name}"),
            _AGAINST_VELOCITY,
            Chart("Literature", "literature"),
        ],
    )


def convection_overview(reduced: Reduced) -> Overview:
    runs = reduced.data["runs"]
    laws = [_law(name, each, reduced.details) for name, each in reduced.data["correlations"].items()]
    spans = (f"{each.symbol} {range_text(each.line.x)}" for each in reduced.details.correlations.values())
    reached = [span_text([run["alpha"] for run in runs], _COEFFICIENT), next(spans, "")]
    return Overview([_row(run) for run in runs], Field(symbols("α"), _COEFFICIENT), reached, laws)
