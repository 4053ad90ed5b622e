"""What a vessel report says, in the order in which it says it."""

from collections.abc import Mapping, Sequence

from heatfit.report.document import Block, Chapter, Content, Formula, fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.tables import range_text
from heatfit.studies.budgets import budget_table, coverage_sentence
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


_ROUTES: dict[str, list[Block]] = {
    "wall": [
        "The wall sensors' temperature t* gives the inner wall temperature and α; R* is the wall's resistance from its "
        "inner face to the sensors.",
        Formula("t_wall = t* − q·R*,   α = q/(t_wall − t)"),
    ],
    "wilson": [
        "Without wall sensors, α and the remaining resistance R are fitted together to each point's k, with one R for "
        "heating and one for cooling. R follows the condensate load and the coolant flow, and the heat that the wall "
        "stores is allowed for where its heat capacity is stated.",
        Formula("1/k = 1/α + R"),
    ],
    "stated": [
        "α is what 1/k leaves after the stated wall and the outer film, which for steam is Nusselt's. The interval "
        "does not cover an error of that theory.",
        Formula("1/α = 1/k − R_wall − 1/α_outer"),
    ],
}


def _method(runs: Sequence[RunResult], methods: set[str]) -> list[Block]:
    liquids = dict.fromkeys(f"{run.input.rig.liquid.name} ({run.input.rig.liquid.source})" for run in runs)
    return [
        "The reduction follows Vimmer, Parti and Molnár (1973). G and c are the batch's mass and heat capacity, t its "
        "temperature, T the service temperature, F the area, and Wc′ the coolant's capacity rate. k comes from the "
        "slope of the ln-time line. Its ordinate is computed as −∫dt/(T − t), which is the logarithm while T is "
        "constant and keeps the right slope when T drifts.",
        Formula("ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ"),
        Formula("with a coolant that enters at T and warms up: slope = −[1 − exp(−kF/Wc′)] · Wc′/(Gc)"),
        "Each window is cut into parts of equal temperature change, and each part gives one point, with its own k and "
        "its flux q into the batch. Stirrer power P and the loss L·(t − t_room) count where they are stated.",
        Formula("q·F = Gc · dt/dτ − P + L·(t − t_room)"),
        *(block for method, blocks in _ROUTES.items() if method in methods for block in blocks),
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


def vessel_content(
    study: VesselStudy,
    runs: Sequence[RunResult],
    correlations: Mapping[str, Correlation],
    cross_checks: Mapping[str, Correlation],
) -> Content:
    if not runs:
        return Content()
    titles = {name: study.series[name].title or name for name in correlations}
    headlines = [_headline(correlation, titles[name]) for name, correlation in correlations.items()]
    answer: list[Block] = []
    chapters = []
    if correlations:
        every = [*correlations.values(), *cross_checks.values()]
        results = {
            n: {"Y at the centre": c.curve(c.centre), "C": c.coefficient, **c.exponents}
            for n, c in correlations.items()
        }
        answer += [tables.correlations_table(correlations), coverage_sentence(c.coefficient for c in every)]
        blocks: list[Block] = [figures.correlation_figure(each, titles[name]) for name, each in correlations.items()]
        blocks += [figures.wilson_figure(each, titles[each.series]) for each in every if each.method == "wilson"]
        blocks += [tables.centre_table(every), budget_table(results), tables.points_table(correlations)]
        chapters.append(Chapter("Correlations", blocks))
    else:
        result = f"k = {range_text((run.k.value for run in runs), 3)} W/(m² K)"
        headlines.append(Headline("No correlation", result, "The warnings say why; the table of runs has each k."))
    k_budget = budget_table({run.id: {"k in W/(m² K)": run.k} for run in runs}, "budget-k", folded=True)
    chapters += [
        Chapter(
            "Runs",
            [
                tables.runs_table(runs),
                k_budget,
                *(figures.run_figure(run, correlations.get(run.input.series)) for run in runs),
            ],
        ),
        Chapter("Rig", [tables.rig_table(study, runs), *_profiles(runs)]),
        Chapter("Method", _method(runs, {each.method for each in [*correlations.values(), *cross_checks.values()]})),
    ]
    return Content(headlines, answer, chapters)
