"""What the report says of an exergy study."""

from collections.abc import Sequence
from dataclasses import astuple

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Block, Chapter, Content, Equation
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import joined, measure, say, symbols
from heatfit.studies.common.budgets import budget_table
from heatfit.studies.common.symbols import AREA, CONDUCTANCE, OVERALL
from heatfit.studies.exergy import figures
from heatfit.studies.exergy.heater import FLAT, Optimum
from heatfit.studies.exergy.results import CaseResult, Choice

Optima = Sequence[tuple[str, Optimum[Estimate, Estimate | None]]]

_MEAN = Field("Mean difference", "K", 3)
_TERMINAL = Field("Terminal difference", "K", 3)
_LOSS = Field(symbols("ΔE/Q"), digits=3)

_METHOD: list[Block] = [
    say(
        "After Tuma (1971). `Q` is the duty and `F` the area; `T_u`, `T_W` and `T_D` are the ambient, cold and hot "
        "mean absolute temperatures; `ε` and `φ` are the prices of lost power and of area, and `ζ` is the "
        "exergetic efficiency."
    ),
    Equation("ΔE = Q · T_u · (1/T_W − 1/T_D),   K = εζ·ΔE + φ·F,   τ = √(εζ·T_u·k/φ)"),
    Equation("ϑ_m = T_W/(τ − 1)  or  T_D/(τ + 1),   ϑ_m = (ϑ_e − ϑ_a)/ln(ϑ_e/ϑ_a)"),
    say("Where a train prescribes a heater's heating span, the heater does not pay if `ϑ_a` reaches that span."),
]

SYMBOLS = (
    OVERALL,
    AREA,
    CONDUCTANCE,
    Symbol("Q", "duty: the heat flow between the streams"),
    Symbol("ϑ", "temperature difference between the streams", "ΔT"),
    Symbol("ϑ_m", "logarithmic mean temperature difference", "LMTD"),
    Symbol("ϑ_e", "temperature difference at the wider end", "ΔT_e"),
    Symbol("ϑ_a", "terminal temperature difference, at the narrower end", "ΔT_a"),
    Symbol("T", "temperature"),
    Symbol("T_u", "absolute temperature of the surroundings"),
    Symbol("T_W", "mean absolute temperature of the cold side"),
    Symbol("T_D", "mean absolute temperature of the hot side"),
    Symbol("ΔT_D", "change in temperature of the hot side"),
    Symbol("ΔT_W", "change in temperature of the cold side"),
    Symbol("ΔE", "loss of exergy"),
    Symbol("K", "total cost, in the formula; after a number it is the kelvin"),
    Symbol("ε", "cost of a unit of lost power"),
    Symbol("φ", "cost of a unit of area"),
    Symbol("ζ", "exergetic efficiency"),
    Symbol("τ", "parity factor, which weighs the cost of lost power against that of area; not a time"),
    Symbol("μ", "ratio of the streams' capacity rates"),
)


def _cell(estimate: Estimate | None) -> Cell:
    if estimate is None or estimate.u:
        return estimate
    return estimate.value


def _row(name: str, *estimates: Estimate | None) -> list[Cell]:
    return [name, *map(_cell, estimates)]


def _text(estimate: Estimate, unit: str = "") -> str:
    return measure(_cell(estimate), unit, "3s")


def _headline(result: CaseResult) -> Headline:
    case = result.case
    if result.choice is None:
        assert result.existing.exergy_loss
        return Headline(case.name, say("`ΔE/Q` = ") + _text(result.existing.exergy_loss), case.note)
    optimum = result.choice.optimum
    answer = say("`ϑ_m` = ") + _text(optimum.mean_difference, "K")
    if optimum.terminal_difference:
        answer += say(", `ϑ_a` = ") + _text(optimum.terminal_difference, "K")
    verdict = result.choice.verdict
    is_asked = verdict.pays is not None or case.heating_span
    details = [say("Verdict: {verdict}.", verdict=verdict.text)] if is_asked else []
    if all(result.choice.flat_range):
        template = "The cost is within {share:g} % of its least for `ϑ_m` from {flat:2s K}."
        details.append(say(template, share=100 * FLAT, flat=result.choice.flat_range))
    if optimum.extra_cost_share:
        details.append(f"The existing design costs {100 * optimum.extra_cost_share.value:.1f} % more.")
    if case.note:
        details.append(case.note)
    return Headline(case.name, answer, joined(" ", details))


def _optimum_table(optima: Optima) -> DataTable:
    rows = [
        _row(name, each.k, each.parity_factor, each.mean_difference, each.terminal_difference, each.exergy_loss)
        for name, each in optima
    ]
    fields = [
        Field("Case"),
        Field(symbols("k"), "W/(m² K)", 3),
        Field(symbols("τ"), digits=3),
        _MEAN,
        _TERMINAL,
        _LOSS,
    ]
    caption = say("The cheapest design of each heater. `τ` is the parity factor, and `ΔE/Q` the exergy lost per duty.")
    return DataTable("optimum", caption, fields, rows)


def _costs_table(optima: Optima) -> DataTable:
    rows = [
        _row(name, each.area, each.exergy_cost, each.area_cost, each.total_cost) for name, each in optima if each.area
    ]
    fields = [Field("Case"), Field("Area", "m²"), Field("Exergy cost"), Field("Area cost"), Field("Total")]
    return DataTable("costs", "Area and costs at the optimum.", fields, rows)


def _existing_row(result: CaseResult) -> list[Cell]:
    row = _row(result.case.name, result.existing.mean_difference, result.existing.exergy_loss)
    if result.choice is None:
        return [*row, None, None]
    return [*row, _cell(result.choice.optimum.extra_cost_share), _cell(result.choice.optimum.extra_cost)]


def _existing_table(results: Sequence[CaseResult]) -> DataTable:
    rows = [_existing_row(result) for result in results if result.existing.mean_difference]
    fields = [
        Field("Case"),
        _MEAN,
        _LOSS,
        Field("Extra cost, as a share", digits=3),
        Field("Extra cost"),
    ]
    return DataTable("existing", "The existing designs, and what they cost beyond the optimum.", fields, rows)


def _trend_tables(choices: Sequence[tuple[str, Choice]]) -> list[DataTable]:
    by_temperature = DataTable(
        "by-temperature",
        say(
            "The cheapest design at other mean temperatures of the side that is known. The last column keeps the "
            "case's own `k`, and so shows the effect of the temperature alone."
        ),
        [Field("Case"), Field("Mean temperature", "°C", 3), _MEAN, _TERMINAL, Field(say("With `k` held"), "K", 3)],
        [[name, *astuple(each)] for name, choice in choices for each in choice.by_temperature],
    )
    by_ratio = DataTable(
        "by-capacity-ratio",
        say("The cheapest terminal difference at half and at twice the ratio `μ` of the capacity rates."),
        [Field("Case"), Field(symbols("μ"), digits=3), _TERMINAL],
        [[name, *astuple(each)] for name, choice in choices for each in choice.by_capacity_ratio],
    )
    return [by_temperature, by_ratio]


def _budget(optima: Optima) -> DataTable:
    estimates = {
        name: {
            Field("mean difference", "K"): each.mean_difference,
            Field("terminal difference", "K"): each.terminal_difference,
            Field("total cost"): each.total_cost,
        }
        for name, each in optima
    }
    return budget_table(estimates)


def exergy_content(results: Sequence[CaseResult]) -> Content:
    if not results:
        return Content()
    choices = [(result.case.name, result.choice) for result in results if result.choice]
    optima = [(name, choice.optimum) for name, choice in choices]
    heaters: list[Block] = [*figures.heater_figures(results)]
    heaters += [table for table in (*_trend_tables(choices), _budget(optima)) if table.rows]
    chapters = [
        Chapter("Temperatures and exergy loss", [*figures.temperature_figures(results), figures.loss_figure(results)]),
        Chapter("Heaters", heaters),
        Chapter("Method", _METHOD),
    ]
    tables = [_optimum_table(optima), _costs_table(optima), _existing_table(results)]
    return Content(
        [_headline(result) for result in results],
        [table for table in tables if table.rows],
        [chapter for chapter in chapters if chapter.blocks],
    )
