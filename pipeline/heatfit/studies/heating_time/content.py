"""What the report says of a heating-time study."""

from collections.abc import Sequence

from heatfit.report.document import Block, Chapter, Content, Equation
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import joined, number_text, say, symbols
from heatfit.studies.common.budgets import budget_table
from heatfit.studies.common.symbols import BATCH, GROUPS, TRANSFER
from heatfit.studies.heating_time import figures
from heatfit.studies.heating_time.limit_figures import limit_figures
from heatfit.studies.heating_time.results import CaseResult, Needed, TransferState
from heatfit.studies.heating_time.vessel_correlation import mode_of

_METHOD: list[Block] = [
    say(
        "After Lienerth (1960). `G` and `c` are the batch's mass and heat capacity, `F` the area, `t` the batch's "
        "temperature on the Celsius scale and `T` the service's. The batch is well mixed and loses no heat."
    ),
    Equation("τ = (G/F) · ∫ c·dt/[k·(T − t)],   1/k = 1/α + δ/λ + 1/α_outer"),
    Equation("for k = C·t:   τ = Gc/(F·C·T) · ln[(T/t₀ − 1)/(T/t − 1)]"),
    Equation("for k = C·t^p:   Θ = 1/[t^p·(T − t)]"),
    say(
        "With a coolant of capacity rate `Wc′`, `kF` becomes `Wc′·[1 − exp(−kF/Wc′)]`. The limits are the "
        "temperatures from which one more degree takes 1.5 and 3 times as long as on the early, nearly linear stretch."
    ),
]

SYMBOLS = (
    *TRANSFER,
    *BATCH,
    Symbol("t₀", "temperature of the batch at the start", "T₀"),
    Symbol("δ", "thickness of the wall"),
    Symbol("C", "coefficient of the power law for the overall heat-transfer coefficient"),
    Symbol("p", "exponent of that power law"),
    Symbol("m", "exponent with which the viscosity falls as the temperature rises"),
    Symbol("Θ", "time that one more degree takes"),
    *GROUPS,
)


def _ways(needed: Needed) -> list[str]:
    ways = []
    if needed.service is not None:
        ways.append(say("a service at {service:.1f °C}", service=needed.service))
    if needed.speed:
        ways.append(f"a speed of {60 * needed.speed:.3g} rpm")
    return ways


def _headline(result: CaseResult) -> Headline:
    case = result.case
    minutes = result.time.scaled(1 / 60)
    detail = say(
        "{mode} from {span:.4g °C} with a service at {service:.4g °C}.",
        mode=mode_of(case).capitalize(),
        span=(case.start.value, case.end.value),
        service=result.model.service.value,
    )
    if minutes.u:
        detail += f" 95 % interval: {minutes.interval_text} min."
    ways = _ways(result.needed) if result.needed else []
    if case.within and ways:
        detail += say(" {time} needs {ways}.", time=case.within.text, ways=joined(" or ", ways))
    return Headline(case.name, f"{minutes if minutes.u else number_text(minutes.value, 3)} min", detail)


def _cases_table(results: Sequence[CaseResult]) -> DataTable:
    rows: list[list[Cell]] = []
    for result in results:
        minutes = result.time.scaled(1 / 60) if result.time.u else result.time.value / 60
        limits = result.limits
        rows.append([result.case.name, minutes, limits.economic, limits.practical, result.viscosity_exponent])
    fields = [
        Field("Case"),
        Field("Time", "min", 3),
        Field("1.5-fold limit", "°C", 3),
        Field("Threefold limit", "°C", 3),
        Field(symbols("m"), digits=3),
    ]
    caption = say(
        "Each case's time. At the limits, one more degree takes 1.5 and 3 times as long as it does early on. `m` is "
        "the exponent in `μ ∝ t^−m`, where the viscosity is known."
    )
    return DataTable("cases", caption, fields, rows)


def _state_cells(state: TransferState) -> list[Cell]:
    hourly_steam = None if state.condensate is None else 3600 * state.condensate
    percent_error = None if state.approximation_error is None else 100 * state.approximation_error
    return [state.temperature, state.k, state.alpha, state.outer_film, state.duty, hourly_steam, percent_error]


def _states_table(results: Sequence[CaseResult]) -> DataTable:
    rows = [[result.case.name, *_state_cells(state)] for result in results for state in result.states]
    fields = [
        Field("Case"),
        Field("Batch", "°C", 3),
        *(Field(name, "W/(m² K)", 3) for name in (symbols("k"), symbols("α"), "Outer film")),
        Field("Duty", "W", 3),
        Field("Steam", "kg/h", 3),
        Field("Error of the power law", "%", 2),
    ]
    caption = "The heat transfer at some temperatures of the batch. The steam is what the duty would condense."
    return DataTable("states", caption, fields, rows)


def _speeds_table(results: Sequence[CaseResult]) -> DataTable:
    rows: list[list[Cell]] = [
        [result.case.name, 60 * each.speed, each.time / 60] for result in results for each in result.by_speed
    ]
    fields = [Field("Case"), Field("Speed", "rpm", 3), Field("Time", "min", 3)]
    return DataTable("speeds", "Time against stirrer speed.", fields, rows)


def heating_time_content(results: Sequence[CaseResult]) -> Content:
    if not results:
        return Content()
    budget = budget_table({result.case.name: {"time in min": result.time.scaled(1 / 60)} for result in results})
    tables = [table for table in (_states_table(results), _speeds_table(results), budget) if table.rows]
    plots = [draw(result) for draw in (figures.viscosity_figure, figures.coefficient_figure) for result in results]
    first, *more = figures.temperature_figures(results)
    chapters = [
        Chapter("Coefficients and limits", [*filter(None, plots), *limit_figures(results)]),
        Chapter("During the run", [*more, *tables]),
        Chapter("Method", _METHOD),
    ]
    headlines = [_headline(result) for result in results]
    return Content(headlines, [first, _cases_table(results)], [each for each in chapters if each.blocks])
