"""What a vessel report says, in the order in which it says it."""

from collections.abc import Mapping, Sequence

from heatfit.report.document import Block, Chapter, Content, Formula, Headline, fitted_headline
from heatfit.report.tables import range_text
from heatfit.studies.vessel import figures, tables
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.run import RunResult
from heatfit.studies.vessel.schema import VesselStudy


def _headline(correlation: Correlation, title: str) -> Headline:
    points = correlation.points
    scope = (
        f"Re {range_text(points.reynolds)}, Pr {range_text(points.prandtl)}; scatter {100 * correlation.scatter:.1f} %."
    )
    constants = {"C": correlation.coefficient} | correlation.exponents
    return fitted_headline(title, "Nu = {C} · Re^{a} · Pr^{b} · (μ/μ_wall)^{e}", constants, scope)


def _method(runs: Sequence[RunResult]) -> list[Block]:
    liquids = dict.fromkeys(f"{run.input.rig.liquid.name} ({run.input.rig.liquid.source})" for run in runs)
    return [
        "The reduction follows Vimmer, Parti and Molnár (1973). G and c are the batch's mass and heat capacity, t its "
        "temperature, T the service temperature, F the area, and Wc′ the coolant's capacity rate. k comes from the "
        "slope of the ln-time line. Its ordinate is computed as −∫dt/(T − t), which is the logarithm while T is "
        "constant and keeps the right slope when T drifts.",
        Formula("ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ"),
        Formula("with a coolant that enters at T and warms up: slope = −[1 − exp(−kF/Wc′)] · Wc′/(Gc)"),
        "Each window is cut into parts of equal temperature change, and each part gives one point. The flux q into the "
        "batch and the wall sensors' temperature t* give the inner wall temperature and α; R is the wall's resistance "
        "from its inner face to the sensors.",
        Formula("q = Gc · (dt/dτ)/F,   t_wall = t* − q·R,   α = q/(t_wall − t)"),
        Formula("Nu = αD/λ,   Re = d²nρ/μ,   Y = Nu/[Pr^b · (μ/μ_wall)^e] = C · Re^a"),
        "C and the free exponents are fitted by least squares on the logarithms. The points of one run are not counted "
        f"as independent. Properties: {'; '.join(liquids)}.",
    ]


def _profiles(runs: Sequence[RunResult]) -> list[Block]:
    drawn = [
        next(filter(None, (figures.wall_profile_figure(run) for run in runs if run.course.mode == mode)), None)
        for mode in ("heating", "cooling")
    ]
    return list(filter(None, [*drawn, next(filter(None, map(figures.coolant_path_figure, runs)), None)]))


def vessel_content(study: VesselStudy, runs: Sequence[RunResult], correlations: Mapping[str, Correlation]) -> Content:
    if not runs:
        return Content()
    titles = {name: study.series[name].title or name for name in correlations}
    headlines = [_headline(correlation, titles[name]) for name, correlation in correlations.items()]
    answer: list[Block] = []
    chapters = []
    if correlations:
        answer.append(tables.correlations_table(correlations))
        drawn = [figures.correlation_figure(correlation, titles[name]) for name, correlation in correlations.items()]
        chapters.append(Chapter("Correlations", [*drawn, tables.points_table(correlations)]))
    else:
        result = f"k = {range_text((run.k.value for run in runs), 3)} W/(m² K)"
        headlines.append(Headline("No correlation", result, "The warnings say why; the table of runs has each k."))
    chapters += [
        Chapter("Runs", [tables.runs_table(runs), *map(figures.run_figure, runs)]),
        Chapter("Rig", [tables.rig_table(study, runs), *_profiles(runs)]),
        Chapter("Method", _method(runs)),
    ]
    return Content(headlines, answer, chapters)
