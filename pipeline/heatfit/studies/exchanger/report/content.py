"""What an exchanger report says, in the order in which it says it."""

from collections import Counter
from collections.abc import Mapping, Sequence

from heatfit.fit.estimate import Estimate
from heatfit.messages import counted
from heatfit.report.document import Block, Chapter, Content, Equation, fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit, interval_text, range_text
from heatfit.sentences import extent, say, symbols
from heatfit.studies.common.budgets import budget_table, coverage_sentence
from heatfit.studies.common.symbols import CONDUCTIVITY, GROUPS, TIME, TRANSFER
from heatfit.studies.exchanger.checks.heat_balance import LeftOut
from heatfit.studies.exchanger.correlation.regimes import regime_at
from heatfit.studies.exchanger.correlation.tube_film import TubeFilm
from heatfit.studies.exchanger.correlation.wilson import Wilson
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.films import film_key
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.studies.exchanger.report import figures
from heatfit.studies.exchanger.report.walls import wall_blocks, wall_headlines, wall_method, walled_streams
from heatfit.studies.exchanger.results import ExchangerResult

_FIELDS = {
    "kF": Field(symbols("kF"), "W/K"),
    "k": Field(symbols("k"), "W/(m² K)"),
    "duty": Field("Duty", "W"),
    "heat_balance": Field("Given / taken"),
    "mean_difference": Field("Mean difference", "K"),
    "effectiveness": Field("Effectiveness"),
    "NTU": Field(symbols("NTU")),
}
_WEIGHTS = {"equal": "equal weights", "relative": "relative weights", "uncertainty": "weights of 1/u² for each point"}


def _points_table(points: Sequence[OperatingPoint]) -> DataTable:
    keys = [key for key in _FIELDS if any(key in point.results for point in points)]
    rows: list[list[Cell]] = []
    for point in points:
        setting = point.setting
        settled = "yes" if setting.is_steady else "no"
        rows.append(
            [setting.id, setting.arrangement, *map(point.results.get, keys), settled, str(point.left_out or "")]
        )
    fields = [Field("Point"), Field("Arrangement"), *(_FIELDS[key] for key in keys)]
    fields += [Field("Settled"), Field("Left out of the fit")]
    return DataTable("points", "The operating points.", fields, rows, folded=len(rows) > 30)


def _streams_table(points: Sequence[OperatingPoint]) -> DataTable:
    rows: list[list[Cell]] = [
        [p.setting.id, name, s.inlet, s.outlet, s.flow, "measured" if s.measured else "the balance", p.duties.get(name)]
        for p in points
        for name, s in p.streams.items()
    ]
    fields = [Field("Point"), Field("Stream"), Field("Inlet", "°C"), Field("Outlet", "°C"), Field("Flow", "kg/s")]
    fields += [Field("Flow from"), Field("Duty", "W")]
    return DataTable("streams", "Each stream, and the heat that it takes up.", fields, rows, folded=True)


def _film_table(film: TubeFilm) -> DataTable:
    columns = [film.reynolds, film.prandtl, film.nusselt, film.fitted, *film.applicable.values()]
    rows: list[list[Cell]] = [
        [point.setting.id, *map(float, row), regime_at(row[0]).value]
        for point, *row in zip(film.points, *columns, strict=True)
    ]
    names = ("Point", "Re", "Pr", "Nu", "Nu, fit", *(f"Nu, {name}" for name in film.applicable), "Regime")
    return DataTable("tube-film", "The film in the tube, point by point.", [Field(n) for n in names], rows, folded=True)


def _constants(result: ExchangerResult) -> dict[str, dict[Field, Estimate]]:
    found: dict[str, dict[Field, Estimate]] = {}
    if wilson := result.wilson:
        found["Wilson fit"] = {Field(symbols("R"), "K/W"): wilson.resistance}
        for name, side in wilson.sides.items():
            found["Wilson fit"][Field(say("`c` of {name} (K/W at 1 kg/s)", name=name))] = side.coefficient
            found["Wilson fit"][Field(say("`n` of {name}", name=name))] = side.exponent
    if film := result.film:
        found["Tube"] = {Field(symbols(name)): each for name, each in film.constants.items()}
        if film.resistance:
            found["Tube"][Field(symbols("R"), "K/W")] = film.resistance
    if result.conductances:
        found["Surfaces"] = {
            Field(say("`kF` {a}–{b}", a=a, b=b), "W/K"): each for (a, b), each in result.conductances.surfaces.items()
        }
    return found


def _constants_table(constants: Mapping[str, Mapping[Field, Estimate]]) -> DataTable:
    rows: list[list[Cell]] = []
    for subject, own in constants.items():
        for field, estimate in own.items():
            value = WithUnit(estimate, field.unit) if field.unit else estimate
            interval = interval_text(estimate, field.unit) if field.unit else estimate.interval_text
            rows.append([subject, field.name, value, interval if estimate.u else "fixed"])
    fields = [Field(name) for name in ("Of", "Constant", "Value", "95 % interval")]
    return DataTable("constants", "The fitted constants.", fields, rows)


def _points_headline(points: Sequence[OperatingPoint]) -> Headline:
    sound = [point for point in points if not point.left_out]
    span = say("`kF` = {span:3s W/K}", span=extent(point.results["kF"].value for point in sound or points))
    reasons = Counter(point.left_out for point in points if point.left_out)
    listed = ", ".join(f"{reason} ({counted(count, 'point')})" for reason, count in reasons.items())
    if sound:
        return Headline(counted(len(sound), "settled point"), span, f"Left out: {listed}." if reasons else "")
    if set(reasons) == {LeftOut.NOT_SETTLED}:
        return Headline("Not settled", span, "No point settled, so heat that the walls store is in these values.")
    return Headline("No sound point", span, f"These values are in doubt: {listed}.")


def _exponents_sentence(wilson: Wilson, study: ExchangerStudy) -> str:
    """What each exponent that heatfit chose rests on."""
    sentence = ""
    for name, regime in wilson.model.regimes.items():
        if wilson.model.powers[name] and not (study.fit.states_exponent(name) or study.streams[name].is_steam):
            sentence += f" The exponent of {name} " + (
                f"is for {regime} flow." if regime else "assumes turbulent flow."
            )
    return sentence


def _headlines(result: ExchangerResult) -> list[Headline]:
    headlines = [_points_headline(result.points)] if len(result.media) == 2 else []
    headlines += wall_headlines(result)
    if wilson := result.wilson:
        template, constants = "`1/kF` = {R}", {"R": wilson.resistance.scaled(1e3)}
        for number, side in enumerate(wilson.sides.values(), 1):
            template += f" + {{c{number}}} / ṁ{'₁₂'[number - 1]}^{{n{number}}}"
            constants |= {f"c{number}": side.coefficient.scaled(1e3), f"n{number}": side.exponent}
        names = " and ".join(f"ṁ{'₁₂'[number - 1]} the flow of {name}" for number, name in enumerate(wilson.sides, 1))
        scope = f"In K/kW, with {names} in kg/s; scatter {100 * wilson.scatter:.1f} %."
        scope += _exponents_sentence(wilson, result.study)
        if wilson.model.resistance:
            scope += say(" `R` was not fitted.")
        elif result.film and result.film.resistance:
            better = result.film.resistance.scaled(1e3)
            scope += f" Allowing for the properties in the tube gives the better R, {better}."
        headlines.append(fitted_headline("Wilson fit", template, constants, scope))
    if film := result.film:
        ratios = ", ".join(f"{ratio:.2f} times {name}'s" for name, ratio in film.ratios().items() if ratio)
        reynolds, prandtl = range_text(film.reynolds[film.is_fitted]), range_text(film.prandtl[film.is_fitted])
        scope = f"Re {reynolds} ({film.regime}), Pr {prandtl}; {ratios}."
        if film.is_from_wall:
            scope += " From the measured wall temperature."
        headlines.append(fitted_headline("In the tube", "Nu = {C} · Re^{a} · Pr^{b}", film.constants, scope))
    if fit := result.conductances:
        for (first, second), each in fit.surfaces.items():
            if each.u:  # a stated one is no result
                scope = say("The outlets are met within {scatter:2s K}.", scatter=fit.scatter)
                headlines.append(
                    fitted_headline(f"Between {first} and {second}", "`kF` = {kF: W/K}", {"kF": each}, scope)
                )
    return headlines or [Headline("Exchanger", "No result", "The warnings say why.")]


def _method(result: ExchangerResult) -> list[Block]:
    study, media = result.study, result.media
    sources = "; ".join(f"{name}: {medium.source}" for name, medium in media.items() if not medium.spec.is_steam)
    blocks: list[Block] = [
        Equation("Q = ṁ·c_p·(t_out − t_in)"),
        "c_p is taken at the stream's mean temperature, and the density where "
        f"the flow is metered. Properties: {sources}.",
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
            Equation("1/kF = R + Σ c·ṁ^(−n)"),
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


def exchanger_content(result: ExchangerResult) -> Content:
    points, wilson, film = result.points, result.wilson, result.film
    runs = [Chapter("Runs", [figures.run_figure(log) for log in result.logs])] if result.logs else []
    if not points:
        return Content(evidence=runs)
    fits: list[Block] = [figures.wilson_figure(wilson, name) for name in wilson.sides] if wilson else []
    if film:
        fits += [figures.nusselt_figure(film), _film_table(film)]
    if result.conductances:
        fits.append(figures.outlets_figure(result.conductances))
    constants = _constants(result)
    answer: list[Block] = [_constants_table(constants)] if constants else []
    budgets = constants | {
        f"Point {p.setting.id}": {Field(symbols("kF"), "W/K"): p.results["kF"]} for p in points if "kF" in p.results
    }
    for name in walled_streams(result):
        for point in (point for point in points if film_key(name) in point.results):
            field = Field(say("`α` of {name}", name=name), "W/(m² K)")
            budgets[f"Point {point.setting.id}"][field] = point.results[film_key(name)]
    listed = [
        figures.points_figure(points),
        _points_table(points),
        _streams_table(points),
        budget_table(budgets, folded=True),
    ]
    chapters = [
        Chapter("Films at the wall", wall_blocks(result)),
        Chapter("Fits", fits),
        Chapter("Points", list(filter(None, listed))),
        *runs,
        Chapter("Method", _method(result)),
    ]
    covered = coverage_sentence(each for own in budgets.values() for each in own.values())
    if wilson and wilson.others:
        covered += " The constants' intervals also allow for what the fit assumes of the resistances."
    return Content(_headlines(result), [*answer, covered], [chapter for chapter in chapters if chapter.blocks])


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
    Symbol("W_min", "the smaller capacity rate: mass flow times specific heat capacity"),
    Symbol("ε", "effectiveness"),
    Symbol("NTU", "number of transfer units"),
    Symbol("R", "thermal resistance that does not change with the flows"),
    Symbol("c", "thermal resistance of a stream's film at a flow of 1 kg/s"),
    Symbol("n", "exponent of a stream's flow"),
    *GROUPS,
    Symbol("C", "constant of the tube's correlation"),
    Symbol("a", "exponent of the Reynolds number"),
    Symbol("b", "exponent of the Prandtl number"),
    CONDUCTIVITY,
)
