"""What a vessel report says, in the order in which it says it."""

from collections.abc import Sequence

from heatfit.messages import counted
from heatfit.report.document import Block, Chapter, Content, fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.tables.table import range_text
from heatfit.sentences import extent, joined, say, symbols
from heatfit.studies.common.budgets import (
    budget_table,
    coverage_sentence,
    ends_and_middle,
    known_over_range,
    limiting_sentence,
    limits_of_series,
)
from heatfit.studies.common.formulas import PowerLaw, formulas_chapter
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.prediction import predictions
from heatfit.studies.vessel.correlation.published import printed_line
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.report import run_figures, tables
from heatfit.studies.vessel.report import series_figures as figures
from heatfit.studies.vessel.report.method import method_blocks
from heatfit.studies.vessel.report.tables import KOrUA
from heatfit.studies.vessel.report.viscosity_exponent import viscosity_exponent_figure
from heatfit.studies.vessel.results import VesselResult

_COVERED = (
    "The intervals cover the scatter, the declared uncertainties, and what the readings leave open of the heat loss, "
    "the probe's lag, the sensors' offsets and the wall. "
)
_BARE_VALUES = "A mass, an area, a diameter or a property without a declared uncertainty has been given a usual one."
_IDEAL_RIG = "The rig is stated to be ideal, so an undeclared error in the mass, the area or a property comes on top."
_OTHER_RIGS = (
    "The published correlations were measured on jackets, with other agitators and vessels. They show the usual size "
    "of Nu; a difference from them is no error, least of all for a coil."
)


def _headline(correlation: VesselCorrelation, title: str, runs: Sequence[RunResult]) -> Headline:
    points = correlation.points
    scope = (
        f"Re {range_text(points.reynolds)}, Pr {range_text(points.prandtl)}; scatter {100 * correlation.scatter:.1f} %."
    )
    if correlation.a_range:
        scope += f" a is assumed; the readings allow {correlation.a_range[0]:.2f} to {correlation.a_range[1]:.2f}."
    if correlation.rig.tubes:
        scope += f" Nu is on the {'vessel' if correlation.to_vessel_diameter == 1 else 'tube'}'s diameter."
    scope += say(" `k` is {span:3s W/(m² K)}. ", span=extent(run.corrected.k.value for run in runs))
    scope += known_over_range(symbols("Nu"), symbols("Re"), map(correlation.curve, ends_and_middle(points.reynolds)))
    constants = {"C": correlation.coefficient} | correlation.exponents
    return fitted_headline(title, "`Nu` = {C} · `Re`^{a} · `Pr`^{b} · `(μ/μ_wall)`^{e}", constants, scope)


def _runs_headline(result: VesselResult) -> Headline:
    """Sum up a study without a correlation, and say what it would take to get one."""
    runs = list(result.runs.values())
    shown, lacking = KOrUA.of(runs), runs[0].input.rig.lacking
    if len(runs) == 1:
        values = say("{best} at {t:.1f °C}", best=shown.text(shown.best(runs[0])), t=runs[0].corrected.temperature)
    else:
        values = say("{span:3s " + shown.unit + "}", span=extent(shown.best(run).value for run in runs))
    if len({run.speed for run in runs if run.speed}) < 2:
        lacking = [*lacking, "runs at several speeds"]
    if not shown.has_area:
        more = say("With the area, each run would give `k` too.")
    elif lacking:
        more = f"A correlation would need: {', '.join(lacking)}."
    else:
        more = "There is no correlation; the warnings say why."
    return Headline(counted(len(runs), "run"), say("{symbol} = {values}", symbol=shown.symbol, values=values), more)


def _wilson_headline(line: VesselCorrelation, title: str) -> Headline:
    outer = [say("R = {r: m² K/kW} in {mode}", r=r.scaled(1000), mode=mode) for mode, r in line.outer.items()]
    exponent = f"a = {line.exponents['a']}" + (", assumed" if line.a_range else "")
    detail = say(
        "From `1/k = R + B·n^−a`, with {exponent}. `R` is the resistance of the wall and the service's film.",
        exponent=exponent,
    )
    return Headline(f"{title}, Wilson plot", joined(", ", outer), detail)


def _correlations_chapter(result: VesselResult) -> Chapter:
    correlations, titles = result.correlations, result.titles
    blocks: list[Block] = [
        figures.correlation_figure(each, titles[name], printed_line(result.study.published, name))
        for name, each in correlations.items()
    ]
    if len(correlations) > 1:
        blocks.append(figures.all_series_figure(correlations, titles))
    if exponents := viscosity_exponent_figure(correlations):
        blocks.append(exponents)
    for name in result.study.series:
        runs = [run for run in result.runs_of(name) if run.speed is not None]
        title, fitted = titles[name], result.cross_checks.get(name) or correlations.get(name)
        if runs:
            blocks.append(figures.speed_figure(name, title, runs))
        if fitted:
            blocks.append(figures.wilson_figure(fitted, title))
        elif stirred := [run for run in runs if run.speed]:
            blocks.append(figures.plain_wilson_figure(name, title, stirred, result.wilson_lines.get(name)))
    if not correlations:
        return Chapter(KOrUA.of(result.runs.values()).symbol + " and the speed", blocks)
    estimates = {
        name: {say("`Y` at mid-range"): each.curve(each.centre), "C": each.coefficient, **each.exponents}
        for name, each in correlations.items()
    }
    centres = tables.centre_table([*correlations.values(), *result.cross_checks.values()])
    blocks += [
        tables.correlations_table(correlations),
        centres,
        tables.next_steps_table(result),
        budget_table(estimates),
    ]
    if result.opinions:
        blocks.append(tables.opinions_table(result))
    return Chapter("Correlations", [*blocks, tables.points_table(correlations)])


def _published_chapter(result: VesselResult) -> Chapter:
    blocks: list[Block] = []
    if correlations := result.correlations:
        blocks = [
            _OTHER_RIGS,
            figures.published_figure(correlations, result.titles),
            tables.published_table(correlations),
        ]
    return Chapter("Published correlations", blocks)


def _runs_chapter(result: VesselResult) -> Chapter:
    assert result.fit
    runs = list(result.runs.values())
    blocks: list[Block] = [tables.runs_table(runs)]
    if result.is_corrected:
        blocks += [tables.corrections_table(runs), tables.disturbances_table(result)]
    shown = KOrUA.of(runs)
    blocks.append(budget_table({run.id: {shown.field: shown.best(run)} for run in runs}, "budget-k", folded=True))
    predicted = predictions(result.fit, result.correlations)
    blocks += [run_figures.run_figure(run, predicted.get(run.id)) for run in runs if not run.is_steady]
    return Chapter("Runs", [*blocks, *map(run_figures.steady_log_figure, result.steady_logs)])


def _rig_chapter(result: VesselResult) -> Chapter:
    """Describe the rig, with the temperatures through the wall and along the coolant in the first runs that can."""
    drawn = []
    for mode in ("heating", "cooling"):
        runs = [r for r in result.runs.values() if r.readings.mode == mode and r.input.series in result.correlations]
        profiles = (run_figures.wall_profile_figure(run, result.correlations[run.input.series]) for run in runs)
        drawn.append(next(filter(None, profiles), None))
    drawn.append(next(filter(None, map(run_figures.coolant_path_figure, result.runs.values())), None))
    return Chapter("Rig", [tables.rig_table(result), *filter(None, drawn)])


def _limits(result: VesselResult) -> list[Block]:
    """Say what limits the result, what would help most, and what the intervals cover."""
    correlations = result.correlations
    if not correlations:
        shown = KOrUA.of(result.runs.values())
        least_known = max(map(shown.best, result.runs.values()), key=lambda each: each.u / each.value)
        return [limiting_sentence(shown.symbol, least_known)]
    limits = limits_of_series(
        symbols("Nu"), {result.titles[name]: each.curve(each.centre) for name, each in correlations.items()}
    )
    if len(correlations) == 1 and (steps := result.next_steps[next(iter(correlations))]):
        limits += " The best next step: " + steps[0].message
    covered = coverage_sentence(each.coefficient for each in correlations.values())
    if result.is_corrected and result.fit:
        covered = _COVERED + (_IDEAL_RIG if result.fit.stated.is_ideal else _BARE_VALUES)
    return [limits, covered]


def _power_law(correlation: VesselCorrelation, title: str) -> PowerLaw:
    a, b, e = (correlation.exponents[name] for name in "abe")
    return PowerLaw(title, "Nu", correlation.coefficient, {"Re": a, "Pr": b, "viscosity_ratio": e})


def vessel_content(result: VesselResult) -> Content:
    if not result.runs:
        return Content()
    correlations = result.correlations
    headlines = [_headline(each, result.titles[name], result.runs_of(name)) for name, each in correlations.items()]
    if not correlations:
        headlines.append(_runs_headline(result))
    headlines += [_wilson_headline(line, result.titles[name]) for name, line in result.wilson_lines.items()]
    chapters = [
        _correlations_chapter(result),
        formulas_chapter(_power_law(each, result.titles[name]) for name, each in correlations.items()),
        _published_chapter(result),
        _runs_chapter(result),
        _rig_chapter(result),
        Chapter("Method", method_blocks(result)),
    ]
    answer = [*tables.summary_table(list(result.runs.values())), *_limits(result)]
    return Content(headlines, answer, chapters).with_main_figure("all-series", "correlation-", "k-speed-")
