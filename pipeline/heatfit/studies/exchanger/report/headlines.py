"""The few lines that sum up an exchanger study."""

from collections import Counter
from collections.abc import Sequence

from heatfit.messages import counted
from heatfit.report.document import fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.tables.table import range_text
from heatfit.sentences import extent, say, spaced, symbols
from heatfit.studies.common.budgets import known_over_range
from heatfit.studies.exchanger.checks.heat_balance import LeftOut
from heatfit.studies.exchanger.correlation.tube_film import TubeFilm
from heatfit.studies.exchanger.correlation.wilson import Wilson
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy, Tube
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.studies.exchanger.report.figures import UNIT_FLOW
from heatfit.studies.exchanger.report.walls import wall_headlines
from heatfit.studies.exchanger.results import ExchangerResult
from heatfit.units.stated import stated_text


def _points_headline(points: Sequence[OperatingPoint]) -> Headline:
    sound = [point for point in points if not point.left_out]
    span = say("`kF` = {span:3s W/K}", span=extent(point.results["kF"].value for point in sound or points))
    reasons = Counter(point.left_out for point in points if point.left_out)
    listed = ", ".join(f"{reason} ({counted(count, 'point')})" for reason, count in reasons.items())
    if sound:
        coefficients = [point.results["k"].value for point in sound if "k" in point.results]
        detail = say("`k` is {span:3s W/(m² K)}.", span=extent(coefficients)) if coefficients else ""
        return Headline(counted(len(sound), "settled point"), span, spaced(detail, listed and f"Left out: {listed}."))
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


def wilson_headline(wilson: Wilson, result: ExchangerResult) -> Headline:
    """Each flow is divided by a fixed one, so that all constants are resistances, in any system of units."""
    fixed = result.wilson_resistance_symbol
    template, constants = "`1/kF` = {R: K/kW}".replace("R", fixed), {fixed: wilson.resistance.scaled(1e3)}
    names = []
    for index, (name, side) in zip("₁₂", wilson.sides.items(), strict=False):
        template += f" + {{c{index}: K/kW}} · (`ṁ₀/ṁ{index}`)^{{n{index}}}"
        constants |= {f"c{index}": side.coefficient.scaled(1e3), f"n{index}": side.exponent}
        names.append(f"ṁ{index} is the flow of {name}")
    scope = f"{', '.join(names)}, and " + UNIT_FLOW + f"; scatter {100 * wilson.scatter:.1f} %."
    scope += _exponents_sentence(wilson, result.study)
    if wilson.model.resistance:
        scope += say(" `R` was not fitted.")
    return fitted_headline("Wilson fit", template, constants, scope)


def _tube_sentence(tube: Tube) -> str:
    count = "a tube" if tube.count == 1 else f"{tube.count} tubes"
    sizes = {"diameter": stated_text(tube.diameter), "length": stated_text(tube.length)}
    return say(
        "The stream {name} flows in {count} of {diameter} bore and {length} length. ",
        name=tube.stream,
        count=count,
        **sizes,
    )


def _tube_headline(film: TubeFilm, tube: Tube, is_fixed: bool) -> Headline:
    ratios = ", ".join(f"{ratio:.2f} times {name}'s" for name, ratio in film.ratios().items() if ratio)
    reynolds, prandtl = range_text(film.reynolds[film.is_fitted]), range_text(film.prandtl[film.is_fitted])
    scope = f"Re {reynolds} ({film.regime}), Pr {prandtl}; {ratios}. " + known_over_range(
        symbols("Nu"), symbols("Re"), film.over_range
    )
    if film.resistance is None:
        scope += " From the measured wall temperature."
    elif is_fixed:
        scope += say(" `R` was not fitted.")
    else:
        scope += say(" The resistance that no flow changes is `R` = {r: K/kW}.", r=film.resistance.scaled(1e3))
    return fitted_headline(
        "In the tube", "`Nu` = {C} · `Re`^{a} · `Pr`^{b}", film.constants, _tube_sentence(tube) + scope
    )


def headlines(result: ExchangerResult) -> list[Headline]:
    """Where the tube's fit gives R, the Wilson fit's cruder one is left to its chapter."""
    found = [_points_headline(result.points)] if len(result.media) == 2 else []
    found += wall_headlines(result)
    wilson, film, tube = result.wilson, result.film, result.study.exchanger.tube
    if wilson and not result.has_better_resistance:
        found.append(wilson_headline(wilson, result))
    if film and tube:
        found.append(_tube_headline(film, tube, bool(wilson and wilson.model.resistance)))
    if fit := result.conductances:
        scope = say("The outlets are met within {scatter:2s K}.", scatter=fit.scatter)
        for (first, second), each in fit.surfaces.items():
            if each.u:  # a stated one is no result
                found.append(fitted_headline(f"Between {first} and {second}", "`kF` = {kF: W/K}", {"kF": each}, scope))
    return found or [Headline("Exchanger", "No result", "The warnings say why.")]
