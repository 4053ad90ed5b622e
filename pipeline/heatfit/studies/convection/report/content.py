"""What a convection report says, in the order in which it says it."""

from collections.abc import Sequence

from heatfit.fit.checks import relative_scatter
from heatfit.fit.estimate import Estimate
from heatfit.messages import counted
from heatfit.physics import solids
from heatfit.report.document import Block, Chapter, Content, Equation, fitted_headline
from heatfit.report.headlines import Headline, signed_text
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Field, range_text
from heatfit.sentences import extent, say, symbols
from heatfit.studies.common import symbols as shared
from heatfit.studies.common.budgets import (
    budget_table,
    ends_and_middle,
    known_over_range,
    limiting_sentence,
    limits_of_series,
)
from heatfit.studies.common.formulas import PowerLaw, formulas_chapter
from heatfit.studies.convection.body import Unstated
from heatfit.studies.convection.correlation import ConvectionCorrelation, deviations_from
from heatfit.studies.convection.point import ConvectionPoint
from heatfit.studies.convection.report import figures, tables
from heatfit.studies.convection.results import ConvectionResult
from heatfit.studies.convection.runs import Measured

SYMBOLS = (
    Symbol("α", "heat-transfer coefficient of convection alone", "h"),
    Symbol("α_total", "heat-transfer coefficient of convection and radiation together", "h_total"),
    Symbol("α_rad", "heat-transfer coefficient of radiation", "h_rad"),
    Symbol("k", "heat-transfer coefficient of the whole heat flow", "U"),
    shared.AREA,
    Symbol("t", "temperature of the body", "T"),
    Symbol("T", "temperature of the stream", "T_f"),
    Symbol("t₁", "temperature of the body at the start of the window", "T₁"),
    shared.TIME,
    Symbol("P", "power of the heater"),
    Symbol("w", "velocity of the stream at the body"),
    Symbol("L", "length in Nu: the diameter of a cylinder or a sphere, and else the stated length"),
    Symbol("R", "radius or half thickness of the body"),
    shared.CONDUCTIVITY,
    Symbol("ρ", "density"),
    Symbol("c", "specific heat capacity of the body"),
    Symbol("μ", "dynamic viscosity"),
    Symbol("ε", "emissivity"),
    Symbol("σ", "Stefan and Boltzmann's constant"),
    Symbol("ζ", "first eigenvalue of the conduction in the body"),
    Symbol("Bi", "Biot number"),
    *shared.GROUPS,
    Symbol("Ra", "Rayleigh number"),
    Symbol("Y", "Nusselt number over the cube root of the Prandtl number"),
    Symbol("C", "constant of the correlation"),
    Symbol("a", "exponent of the Reynolds or the Rayleigh number"),
)

_COVERED = (
    "The intervals cover the scatter and the declared uncertainties. A size, a property, a meter or a thermometer "
    "without a declared uncertainty has been given a usual one."
)
_TRANSIENT: list[Block] = [
    say(
        "In a heating or a cooling, the ln-time line chooses the window. The curve and the hold after it are then "
        "fitted with an offset between the thermometers, and with the change of `α` and of the radiation along the "
        "curve. The rate holds at the middle of the window, and gives `α_total` through the first eigenvalue `ζ` of "
        "the body's conduction."
    ),
    Equation("dt/dτ = rate · (T − offset − t),   rate = ζ²·λ/(ρc·R²),   ζ = f(Bi),   Bi = α_total·R/λ"),
]
_STEADY: list[Block] = [
    "At a steady point, the heater's power leaves through the surface.",
    Equation("α_total = P/[F·(t − T)]"),
]
_BOTH: list[Block] = [
    "A stated end loss comes off first. In a gas, radiation to surroundings at the stream's temperature comes off "
    "next, with both temperatures in kelvin. The fluid's properties are those at the film temperature.",
    Equation("α = α_total − ε·σ·(t² + T²)·(t + T),   Nu = α·L/λ,   Re = w·L·ρ/μ"),
]


def _headline(correlation: ConvectionCorrelation, title: str) -> Headline:
    line = correlation.line
    scope = f"{correlation.symbol} {range_text(line.x)}; scatter {100 * relative_scatter(line.deviations):.1f} %."
    if correlation.why_assumed:
        scope += " a is assumed."
    scope += " " + known_over_range(
        symbols("Nu"), symbols(correlation.symbol), map(correlation.curve, ends_and_middle(line.x))
    )
    for law in correlation.laws[:1]:
        found = 100 * deviations_from(law, correlation.points)
        scope += f" The points lie {signed_text(found.min())} to {signed_text(found.max())} % from {law.title}."
    template = "Nu = {C} · Ra^{a}" if correlation.is_still else "Nu = {C} · Re^{a} · Pr^(1/3)"
    return fitted_headline(title, template, {"C": correlation.coefficient, "a": correlation.exponent}, scope)


def _runs_headline(points: Sequence[ConvectionPoint]) -> Headline:
    found = points[0].alpha if len(points) == 1 else extent(point.alpha.value for point in points)
    result = say("`α` = {found: W/(m² K)}" if len(points) == 1 else "`α` = {found:3s W/(m² K)}", found=found)
    return Headline(counted(len(points), "run"), result, "A correlation would need runs at several stated velocities.")


def _coverage(points: Sequence[ConvectionPoint]) -> str:
    unstated = dict.fromkeys(
        part.source for point in points for part in point.alpha.budget if isinstance(part.source, Unstated)
    )
    if not unstated:
        return _COVERED
    return f"{_COVERED} These have moved no value, and widen the intervals on one side: {'; '.join(unstated)}."


def _power_law(correlation: ConvectionCorrelation, title: str) -> PowerLaw:
    powers = {correlation.symbol: correlation.exponent, "Pr": Estimate.exact(0 if correlation.is_still else 1 / 3)}
    return PowerLaw(title, "Nu", correlation.coefficient, powers)


def _correlation_chapters(result: ConvectionResult) -> list[Chapter]:
    correlations = list(result.correlations.values())
    titles = {name: result.title(name) for name in result.correlations}
    blocks: list[Block] = [figures.correlation_figure(each, titles[each.name]) for each in correlations]
    if len(forced := [each for each in correlations if not each.is_still]) > 1:
        blocks.append(figures.all_series_figure(forced, titles))
    if forced:
        with_velocity = [each for each in result.measured.points if each.values.velocity is not None]
        blocks.append(figures.velocity_figure(with_velocity))
    blocks.append(tables.correlations_table(correlations))
    estimates = {each.name: {"Y at mid-range": each.curve(each.centre), "a": each.exponent} for each in correlations}
    chapters = [Chapter("Correlations", [*blocks, budget_table(estimates)])]
    if published := [each for each in correlations if each.laws]:
        blocks = [figures.literature_figure(published, titles), tables.literature_table(published)]
        chapters.append(Chapter("Published correlations", blocks))
    return chapters


def _runs_chapter(measured: Measured) -> Chapter:
    points = measured.points
    curves = [point for point in points if point.run.curve]
    blocks: list[Block] = [tables.runs_table(points), *([tables.curves_table(curves)] if curves else [])]
    alpha = Field(symbols("α"), "W/(m² K)")
    blocks.append(budget_table({point.run.id: {alpha: point.alpha} for point in points}, "budget-alpha", folded=True))
    blocks += [figures.run_figure(point, measured.logs[point.run.id]) for point in curves]
    blocks += [figures.steady_figure(run, measured.logs[run], windows) for run, windows in measured.windows.items()]
    return Chapter("Runs", blocks)


def _method(points: Sequence[ConvectionPoint]) -> Chapter:
    blocks = [*(_TRANSIENT if any(point.run.curve for point in points) else [])]
    blocks += _STEADY if not all(point.run.curve for point in points) else []
    sources = dict.fromkeys(f"{point.run.rig.fluid.name} ({point.run.rig.fluid.source})" for point in points)
    materials = (point.run.rig.body.material for point in points)
    sources |= dict.fromkeys(f"{name} ({solids.MATERIALS_SOURCE})" for name in materials if name)
    return Chapter("Method", [*blocks, *_BOTH, f"Properties: {'; '.join(sources)}."])


def convection_content(result: ConvectionResult) -> Content:
    points = result.measured.points
    if not points:
        return Content()
    chapters = [_runs_chapter(result.measured), Chapter("Rig", [tables.rig_table(points)]), _method(points)]
    summary = tables.summary_table(points)
    if not result.correlations:
        limits = limiting_sentence(symbols("α"), max((point.alpha for point in points), key=lambda each: each.u))
        return Content([_runs_headline(points)], [*summary, limits, _coverage(points)], chapters)
    titled = {result.title(name): each for name, each in result.correlations.items()}
    headlines = [_headline(each, result.title(name)) for name, each in result.correlations.items()]
    limits = limits_of_series(symbols("Nu"), {title: each.curve(each.centre) for title, each in titled.items()})
    formulas = formulas_chapter(_power_law(each, result.title(name)) for name, each in result.correlations.items())
    content = Content(
        headlines, [*summary, limits, _coverage(points)], [*_correlation_chapters(result), formulas, *chapters]
    )
    return content.with_main_figure("all-series", "correlation-")
