"""What an exchanger report says, in the order in which it says it."""

from heatfit.report.document import Block, Chapter, Content, Equation
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Field
from heatfit.sentences import say, symbols
from heatfit.studies.common.budgets import budget_table, coverage_sentence, limiting_sentence
from heatfit.studies.common.formulas import PowerLaw, formulas_chapter
from heatfit.studies.common.symbols import CONDUCTIVITY, GROUPS, TIME, TRANSFER
from heatfit.studies.exchanger.points.films import film_key
from heatfit.studies.exchanger.report import figures, tables
from heatfit.studies.exchanger.report.headlines import headlines, wilson_headline
from heatfit.studies.exchanger.report.walls import wall_blocks, wall_method, walled_streams
from heatfit.studies.exchanger.results import ExchangerResult

_WEIGHTS = {"equal": "equal weights", "relative": "relative weights", "uncertainty": "weights of 1/u² for each point"}
_TWO_FITS = say(
    "The fit of `Nu` allows for the properties in the tube, and its `R` is the one to use. Wilson's fit on the flows "
    "alone takes them as constant, so its intercept `R₀` differs a little. It serves to rate this exchanger at other "
    "flows and like temperatures."
)


def _method(result: ExchangerResult) -> list[Block]:
    study, media = result.study, result.media
    sources = "; ".join(f"{name}: {medium.source}" for name, medium in media.items() if not medium.spec.is_steam)
    blocks: list[Block] = [
        Equation("Q = ṁ·c_p·(t_out − t_in)"),
        say(
            "`c_p` is taken at the stream's mean temperature, and the density where the flow is metered. Properties: "
            "{sources}.",
            sources=sources,
        ),
    ]
    for name in (name for name, medium in media.items() if medium.spec.orifice):
        blocks.append(f"The flow of {name} follows from its orifice's pressure drop, without a factor for expansion.")
    if len(media) == 3:
        return [
            *blocks,
            "The conductances are the constants with which the three-fluid solver, given the "
            "inlets and the flows, comes closest to the measured outlets.",
        ]
    duty = f"the duty of {study.fit.duty}"
    if study.fit.duty == "auto" and study.has_steam:
        duty = "the duty of the heated stream"
    elif study.fit.duty in ("auto", "mean"):
        duty = "the mean of both duties"
    area = say(" `k` is on the tube's inner area.") if study.exchanger.tube and not study.exchanger.area else ""
    blocks += [
        Equation("kF = Q/Δt_m,   ε = Q/(W_min·Δt_in),   NTU = kF/W_min"),
        say(
            "`Q` is {duty}. `Δt_m` is the mean difference that the arrangement gives for the four temperatures, with "
            "`k` constant along the surface.{area}",
            duty=duty,
            area=area,
        ),
    ]
    if any(point.setting.arrangement == "stirred-tank" for point in result.points):
        blocks.append(f"In the stirred tank, {study.stirred_stream()} has its outlet temperature throughout.")
    blocks += wall_method(result)
    if result.wilson:
        in_tube = " The fit of Nu allows for that in the tube." if result.film else ""
        blocks += [
            Equation("1/kF = R + Σ c·(ṁ₀/ṁ)^n"),
            say(
                "The Wilson fit is least squares on `1/kF`, with {weights}. `R` holds the wall, the fouling and any "
                "film that is not fitted. The fit ignores how the properties change from point to point.{in_tube}",
                weights=_WEIGHTS[result.wilson.model.weights],
                in_tube=in_tube,
            ),
        ]
        if any(alternative.shapes for alternative in result.wilson.model.alternatives):
            blocks.append(
                "An exponent that was chosen by the regime is not exact, so the intervals also cover the fits in which "
                "that film has the shape of each published correlation."
            )
    return blocks


def _fits(result: ExchangerResult) -> list[Block]:
    wilson, film = result.wilson, result.film
    blocks: list[Block] = [figures.nusselt_figure(film)] if film else []
    if wilson and result.has_better_resistance:
        line = wilson_headline(wilson, result)
        blocks += [_TWO_FITS, Equation(line.result), line.detail]
    if wilson:
        blocks += [figures.wilson_figure(wilson, name) for name in wilson.sides]
    if result.conductances:
        blocks.append(figures.outlets_figure(result.conductances))
    if constants := tables.fitted_constants(result):
        blocks.append(tables.constants_table(constants))
    return [*blocks, tables.film_table(film)] if film else blocks


def _limits(result: ExchangerResult) -> str:
    if result.film:
        return limiting_sentence(symbols("Nu"), result.film.over_range[1])
    conductances = [point.results["kF"] for point in result.points if "kF" in point.results and not point.left_out]
    conductances += result.conductances.surfaces.values() if result.conductances else []
    least_known = max(conductances, key=lambda each: each.u / each.value, default=None)
    return limiting_sentence(say("the least well known `kF`"), least_known) if least_known else ""


def exchanger_content(result: ExchangerResult) -> Content:
    points, wilson, film = result.points, result.wilson, result.film
    runs = Chapter("Runs", [figures.run_figure(log) for log in result.logs])
    if not points:
        return Content(evidence=[runs])
    constants = tables.fitted_constants(result)
    budgets = constants | {
        f"Point {p.setting.id}": {Field(symbols("kF"), "W/K"): p.results["kF"]} for p in points if "kF" in p.results
    }
    for name in walled_streams(result):
        for point in (point for point in points if film_key(name) in point.results):
            field = Field(say("`α` of {name}", name=name), "W/(m² K)")
            budgets[f"Point {point.setting.id}"][field] = point.results[film_key(name)]
    listed = [
        figures.points_figure(points),
        tables.points_table(points),
        tables.streams_table(points),
        budget_table(budgets, folded=True),
    ]
    laws = (
        [
            PowerLaw(
                "The film in the tube",
                "Nu",
                film.constants["C"],
                {"Re": film.constants["a"], "Pr": film.constants["b"]},
            )
        ]
        if film
        else []
    )
    chapters = [
        Chapter("Films at the wall", wall_blocks(result)),
        Chapter("Fits", _fits(result)),
        formulas_chapter(laws),
        Chapter("Points", list(filter(None, listed))),
        runs,
        Chapter("Rig", [tables.rig_table(result)]),
        Chapter("Method", _method(result)),
    ]
    covered = coverage_sentence(each for own in budgets.values() for each in own.values())
    if wilson and wilson.others:
        covered += " The constants' intervals also allow for what the fit assumes of the resistances."
    answer: list[Block] = [*tables.summary_table(points), _limits(result), covered]
    return Content(headlines(result), answer, chapters).with_main_figure(
        "nusselt", "film-", "wilson-", "outlets", "point-"
    )


SYMBOLS = (
    *TRANSFER,
    Symbol("Q", "duty: the heat flow between the streams"),
    Symbol("t", "temperature", "T"),
    Symbol("t_in", "inlet temperature", "T_in"),
    Symbol("t_out", "outlet temperature", "T_out"),
    # In cross flow or a shell it is not the logarithmic mean, so LMTD would be wrong as its name.
    Symbol("Δt_m", "mean temperature difference; in counterflow and parallel flow it is the LMTD", "ΔT_m"),
    Symbol("Δt_in", "difference between the inlet temperatures", "ΔT_in"),
    Symbol("Δt_w", "difference between a stream and the wall on its side", "ΔT_w"),
    TIME,
    Symbol("ṁ", "mass flow"),
    Symbol("c_p", "specific heat capacity"),
    Symbol("W_min", "the smaller capacity rate: mass flow times specific heat capacity", "C_min"),
    Symbol("ε", "effectiveness"),
    Symbol("NTU", "number of transfer units"),
    Symbol("R", "thermal resistance that does not change with the flows"),
    Symbol("R₀", "intercept of Wilson's fit with constant properties"),
    Symbol("c", "thermal resistance of a stream's film at the reference flow"),
    Symbol("ṁ₀", "reference flow"),
    Symbol("n", "exponent of a stream's flow"),
    *GROUPS,
    Symbol("C", "constant of the tube's correlation"),
    Symbol("a", "exponent of the Reynolds number"),
    Symbol("b", "exponent of the Prandtl number"),
    CONDUCTIVITY,
)
