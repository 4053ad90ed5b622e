"""What the report says of a three-fluid study."""

from collections.abc import Sequence

from heatfit.physics.three_fluid.layout import STREAMS
from heatfit.report.document import Block, Chapter, Content, Equation
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.sentences import joined, measure, say
from heatfit.studies.common.symbols import AREA, CONDUCTANCE, OVERALL
from heatfit.studies.three_fluid import figures, tables
from heatfit.studies.three_fluid.arrangements_figure import arrangements_figure
from heatfit.studies.three_fluid.results import CaseResult, NeededArea, ThreeFluidResult

_METHOD: list[Block] = [
    say(
        "After Horváth (1977). Each fluid has the capacity rate `W`, runs along its own path `s` from 0 to 1, and is "
        "unmixed across it."
    ),
    Equation("W_i · dt_i/ds = Σ_j kF_ij · (t_j − t_i),   Φ_i = (mean outlet − inlet)/(hottest − coldest inlet)"),
    say(
        "The solver takes a Legendre series along one axis and a matrix exponential along the other, and adds terms "
        "until the outlets settle. `Φ` and the duty are positive for a fluid that is heated, as the paper's Eq. 31 has "
        "it; its text says the reverse."
    ),
]

SYMBOLS = (
    OVERALL,
    AREA,
    CONDUCTANCE,
    Symbol("t", "temperature; an index names the fluid", "T"),
    Symbol("W", "capacity rate: mass flow times specific heat capacity", "C"),
    Symbol("Φ", "a fluid's change of temperature over the largest difference between the inlets"),
    Symbol("s", "position along a fluid's path, from 0 to 1"),
    Symbol("x", "position along the exchanger's first side"),
    Symbol("X", "length of that side"),
    Symbol("y", "position along the exchanger's second side"),
    Symbol("Y", "length of the second side"),
    Symbol("ξ", "position along the first side, from 0 to 1"),
    Symbol("η", "position along the second side, from 0 to 1"),
    Symbol("a", "transfer units of fluid I: the conductance towards II over its own capacity rate"),
    Symbol("b1", "transfer units of fluid II, towards I"),
    Symbol("b2", "transfer units of fluid II, towards III"),
    Symbol("c", "transfer units of fluid III, towards II"),
)


def _sizing_sentence(sizing: NeededArea, unit: str) -> str:
    sentence = say(
        "An outlet of {target} for {stream} needs {factor:.3g} times the area",
        target=measure(sizing.target, unit, ".4g"),
        stream=sizing.stream,
        factor=sizing.factor,
    )
    if sizing.area:
        sentence += say(", {area:3s m²}", area=sizing.area)
    return sentence + "."


def _headline(result: CaseResult) -> Headline:
    case = result.case
    outlets = [
        stream + " " + measure(outlet, result.unit, ".1f" if result.unit else ".3f")
        for stream, outlet in zip(STREAMS, result.exchanger.outlet, strict=True)
    ]
    details = [f"Directions {figures.signs(case.direction)}."]
    if case.note:
        details.append(case.note)
    if case.aim:
        outlet = case.aim.replace(" ", " outlet of ")
        details.append(f"The directions {figures.signs(result.ranking[0].direction)} give the {outlet}.")
    if result.sizing and result.sizing.factor is not None:
        details.append(_sizing_sentence(result.sizing, result.unit))
    return Headline(case.name, "Outlets: " + joined(", ", outlets), joined(" ", details))


def _common_winners(results: Sequence[CaseResult]) -> list[str]:
    """Say so where several cases share an aim, and one arrangement serves it best in all of them."""
    sentences = []
    for aim in dict.fromkeys(each.case.aim for each in results if each.case.aim):
        winners = [each.ranking[0].direction for each in results if each.case.aim == aim]
        if len(winners) > 1 and len(set(winners)) == 1:
            outlet = aim.replace(" ", " outlet of ")
            sentences.append(f"One arrangement, ({figures.signs(winners[0])}), gives the {outlet} in each case.")
    return sentences


def three_fluid_content(result: ThreeFluidResult) -> Content:
    fields: list[Block] = []
    linearity: list[Block] = []
    arrangements: list[Block] = []
    for each in result.cases:
        case = each.case
        fields.append(figures.field_figure(case, each.exchanger))
        if case.vary_inlet:
            linearity.append(figures.linearity_figure(case, case.vary_inlet, each.exchanger))
        if case.aim:
            arrangements.append(arrangements_figure(each, case.aim))
            arrangements.append(tables.ranking_table(each, case.aim))
    chapters = [Chapter("Arrangements", arrangements), Chapter("Temperature fields", [*fields, *linearity])]
    if result.study.table:
        chapters.append(Chapter("Table of parameters", [tables.parameter_table(result.study.table, result.rows)]))
    chapters.append(Chapter("Method", [*_METHOD, tables.accuracy_table(result.cases)]))
    return Content(
        [_headline(each) for each in result.cases],
        [*tables.outlet_tables(result.cases), *_common_winners(result.cases)],
        [chapter for chapter in chapters if chapter.blocks],
    )
