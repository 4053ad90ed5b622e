"""What a vessel report says, in the order in which it says it."""

from heatfit.report.document import Block, Chapter, Content, fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.tables import Field, range_text
from heatfit.sentences import extent, say
from heatfit.studies.common.budgets import budget_table, coverage_sentence
from heatfit.studies.vessel import figures, run_figures, tables
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.method_text import method_blocks
from heatfit.studies.vessel.prediction import predictions
from heatfit.studies.vessel.results import VesselResult

_COVERED = (
    "The intervals cover the scatter, the declared uncertainties, and what the readings leave open of the heat loss, "
    "the probe's lag, the sensors' offsets and the wall. An undeclared error in the mass, the area or the liquid's "
    "properties comes on top."
)


def _title(result: VesselResult, series: str) -> str:
    return result.study.series[series].title or series


def _headline(correlation: Correlation, title: str) -> Headline:
    points = correlation.points
    scope = (
        f"Re {range_text(points.reynolds)}, Pr {range_text(points.prandtl)}; scatter {100 * correlation.scatter:.1f} %."
    )
    if correlation.a_range:
        scope += f" a is assumed; the readings allow {correlation.a_range[0]:.2f} to {correlation.a_range[1]:.2f}."
    centre = correlation.curve(correlation.centre)
    low, high = (100 * (end / centre.value - 1) for end in centre.ci95)
    scope += f" In the middle of that range, Nu is known to {low:+.1f} % and {high:+.1f} %."
    constants = {"C": correlation.coefficient} | correlation.exponents
    return fitted_headline(title, "Nu = {C} · Re^{a} · Pr^{b} · (μ/μ_wall)^{e}", constants, scope)


def _correlations_chapter(result: VesselResult) -> Chapter:
    correlations = result.correlations
    blocks: list[Block] = [
        figures.correlation_figure(each, _title(result, name)) for name, each in correlations.items()
    ]
    for name in result.study.series:
        if runs := result.runs_of(name):
            title, fitted = _title(result, name), result.cross_checks.get(name) or correlations.get(name)
            wilson = figures.wilson_figure(fitted, title) if fitted else figures.plain_wilson_figure(name, title, runs)
            blocks += [figures.speed_figure(name, title, runs), wilson]
    if not correlations:
        return Chapter("k and the speed", blocks)
    estimates = {
        name: {"Y at the centre": each.curve(each.centre), "C": each.coefficient, **each.exponents}
        for name, each in correlations.items()
    }
    centres = tables.centre_table([*correlations.values(), *result.cross_checks.values()])
    return Chapter("Correlations", [*blocks, centres, budget_table(estimates), tables.points_table(correlations)])


def _runs_chapter(result: VesselResult) -> Chapter:
    assert result.fit
    runs = list(result.runs.values())
    blocks: list[Block] = [tables.runs_table(runs)]
    if result.is_corrected:
        blocks += [tables.corrections_table(runs), tables.disturbances_table(result)]
    blocks.append(
        budget_table({run.id: {Field("k", "W/(m² K)"): run.corrected.k} for run in runs}, "budget-k", folded=True)
    )
    predicted = predictions(result.fit, result.correlations)
    return Chapter("Runs", [*blocks, *(run_figures.run_figure(run, predicted.get(run.id)) for run in runs)])


def _rig_chapter(result: VesselResult) -> Chapter:
    """With the first run of each mode that can show the temperatures through the wall, and along the coolant."""
    drawn = []
    for mode in ("heating", "cooling"):
        runs = [r for r in result.runs.values() if r.readings.mode == mode and r.input.series in result.correlations]
        profiles = (run_figures.wall_profile_figure(run, result.correlations[run.input.series]) for run in runs)
        drawn.append(next(filter(None, profiles), None))
    drawn.append(next(filter(None, map(run_figures.coolant_path_figure, result.runs.values())), None))
    return Chapter("Rig", [tables.rig_table(result), *filter(None, drawn)])


def vessel_content(result: VesselResult) -> Content:
    if not result.runs:
        return Content()
    correlations = result.correlations
    headlines = [_headline(correlation, _title(result, name)) for name, correlation in correlations.items()]
    answer: list[Block] = []
    if correlations:
        covered = _COVERED if result.is_corrected else coverage_sentence(c.coefficient for c in correlations.values())
        answer += [tables.correlations_table(correlations), covered]
    else:
        k = say("k = {span:3s W/(m² K)}", span=extent(run.corrected.k.value for run in result.runs.values()))
        headlines.append(Headline("No correlation", k, "The warnings say why; the table of runs has each k."))
    chapters = [_correlations_chapter(result), _runs_chapter(result), _rig_chapter(result)]
    return Content(headlines, answer, [*chapters, Chapter("Method", method_blocks(result))])
