"""An exchanger's result at a glance."""

from collections.abc import Mapping
from typing import Any

from heatfit.messages import counted
from heatfit.report.figures.plots import Math
from heatfit.report.tables.table import Field, range_text
from heatfit.sentences import measure, say, symbols
from heatfit.studies.common.page.guide import table_at
from heatfit.studies.common.page.overview import (
    Advice,
    Budget,
    Chart,
    Constant,
    Fact,
    Key,
    Law,
    Overview,
    Reduced,
    Row,
    further_point,
    span_text,
)
from heatfit.units.systems import change_of

_COEFFICIENT = "W/(m² K)"
_POINTS = Chart("Points", "point-results")


def _row(point: Mapping[str, Any], key: str) -> Row:
    facts = [
        Fact(name.capitalize(), say("{ends:.1f °C}", ends=(stream["inlet"], stream["outlet"])))
        for name, stream in point["streams"].items()
    ]
    if point["duty"]:
        facts.append(Fact("Duty", measure(point["duty"].value, "W", "3s")))
    if point["heat_balance"]:
        facts.append(Fact("Heat balance", f"{point['heat_balance'].value:.2f}"))
    if point["kF"]:
        facts.append(Fact(symbols("kF"), measure(point["kF"], "W/K")))
    return Row(point["id"], point[key], window=point["window_s"], left_out=point["left_out"] or "", facts=facts)


def _exponent_key(reduced: Reduced, stream: str) -> Key:
    """A study may list the streams' exponents under either name."""
    return "fit", "exponent" if table_at(reduced.stated, "fit", "exponent") else "exponents", stream


def _is_free(reduced: Reduced, stream: str) -> bool:
    fit = reduced.details.study.fit
    return fit.exponents.get(stream, fit.exponent) is None


def _further_flow(reduced: Reduced, stream: str) -> Advice:
    flows = [3600 * point["streams"][stream]["flow"] for point in reduced.data["points"] if not point["left_out"]]
    return further_point(f"{stream.capitalize()} flow", flows, "kg/h")


def _budgets(constants: list[Constant]) -> list[Budget]:
    return [Budget(each.name, each.name, each.estimate) for each in constants]


def _wilson_law(reduced: Reduced) -> Law:
    found = reduced.data["wilson"]
    resistance, flow = change_of("K/kW", reduced.system), change_of("kg/s", reduced.system)
    constants = [Constant("R", "Wall and fouling", found["resistance"].scaled(1e3 * resistance.factor))]
    formula, typeset = "R", []
    for number, (name, side) in enumerate(found["streams"].items(), 1):
        key, is_free = _exponent_key(reduced, name), _is_free(reduced, name)
        constants += [
            Constant(f"c{number}", f"Constant of {name}", side["coefficient"].scaled(1e3 * resistance.factor)),
            Constant(f"n{number}", f"Exponent of {name}", side["exponent"], key, is_free, "0.8"),
        ]
        if flow.factor == 1:
            formula += f" + c{number} / flow{number}**n{number}"
        else:  # each constant stays the resistance at one and the same flow, so that its interval holds
            formula += f" + c{number} * ({flow.factor:.5g} / flow{number})**n{number}"
        typeset.append((f"flow{number}", Math(rf"$\dot m_{number}$")))
    flows = " and ".join(f"ṁ{'₁₂'[index]} is the flow of {name}" for index, name in enumerate(found["streams"]))
    return Law(
        "Wilson fit",
        Math("$1/kF$"),
        formula,
        constants,
        f"Scatter {100 * found['scatter']:.1f} %, from {counted(found['points'], 'point')}.",
        say("`1/kF` is in {unit}; {flows}, in {flow}.", unit=resistance.unit, flows=flows, flow=flow.unit),
        facts=[Fact(symbols("kF"), span_text([point["kF"] for point in reduced.data["points"]], "W/K"))],
        budgets=_budgets(constants),
        advice=_further_flow(reduced, next(iter(found["streams"]))),
        charts=[*(Chart(f"Wilson plot, {name}", f"wilson-{name}") for name in found["streams"]), _POINTS],
        typeset=typeset,
    )


def _tube_law(reduced: Reduced) -> Law:
    found, stream = reduced.data["nusselt"], reduced.details.study.exchanger.tube.stream
    reynolds = range_text(found["Re_range"])
    constants = [
        Constant("C", "Constant", found["C"]),
        Constant("a", "Exponent of Re", found["a"], _exponent_key(reduced, stream), _is_free(reduced, stream), "0.8"),
        Constant("b", "Exponent of Pr", found["b"], ("fit", "b"), is_free=False, can_be_free=False),
    ]
    return Law(
        "In the tube",
        "Nu",
        "C * Re**a * Pr**b",
        constants,
        f"Holds for Re {reynolds} ({found['regime']}) and Pr {range_text(found['Pr_range'])}.",
        "Nu and Re are based on the tube's inner diameter. C and a move together, so quote them as a pair.",
        facts=[
            Fact(say("Overall `k`"), span_text([point["k"] for point in reduced.data["points"]], _COEFFICIENT)),
            Fact("Reynolds number", reynolds),
        ],
        budgets=_budgets(constants),
        advice=_further_flow(reduced, stream),
        charts=[Chart("Nu against Re", "nusselt"), Chart("Wilson plot", f"wilson-{stream}"), _POINTS],
    )


def exchanger_overview(reduced: Reduced) -> Overview:
    data, points = reduced.data, reduced.data["points"]
    has_area = any(point["k"] for point in points)
    conductances = [point["kF"] for point in points] + [surface["kF"] for surface in data["conductances"]]
    laws = [_tube_law(reduced)] if data["nusselt"] else []
    if data["wilson"]:
        laws.append(_wilson_law(reduced))
    return Overview(
        [_row(point, "k" if has_area else "kF") for point in points],
        Field(symbols("k"), _COEFFICIENT) if has_area else Field(symbols("kF"), "W/K"),
        [
            span_text(conductances, "W/K"),
            span_text([point["k"] for point in points], _COEFFICIENT),
            f"Re {range_text(data['nusselt']['Re_range'])}" if data["nusselt"] else "",
        ],
        laws,
        [_POINTS],
    )
