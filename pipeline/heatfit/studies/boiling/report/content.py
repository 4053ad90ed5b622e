"""What a boiling report says, in the order in which it says it."""

from collections.abc import Iterable

from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.report.document import Block, Chapter, Content, Equation, fitted_headline
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Field
from heatfit.sentences import extent, say, symbols
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.inputs.schema import BoilingStudy, Heater
from heatfit.studies.boiling.report import figures, side_by_side, tables
from heatfit.studies.boiling.report.pressure_effect import pressure_effect
from heatfit.studies.boiling.results import BoilingResult
from heatfit.studies.common.budgets import (
    budget_table,
    coverage_sentence,
    ends_and_middle,
    known_over_range,
    limits_of_series,
)
from heatfit.studies.common.formulas import formulas_chapter
from heatfit.studies.common.symbols import CONDUCTIVITY, TIME

_CENTRE = Field(say("`α` at mid-range"), "W/(m² K)")


def _headline(correlation: BoilingCorrelation | None, title: str, system: str) -> Headline:
    if correlation is None:
        return Headline(
            title, "No correlation", "The warnings say why; the table of points has each flux and superheat."
        )
    law = tables.power_law(correlation, title, system)
    points = correlation.series.fitted
    constants = {"A": law.coefficient} | {k: found for k in "nm" if (found := correlation.exponent(k))}
    scope = say(
        "`α` in {unit}; `q` {fluxes:2s W/m²}, `p` {pressures:2s bar}; scatter {scatter:.1f} % in `α`, "
        "{superheat_scatter:.2f K} in the superheat. ",
        unit=law.units["alpha"],
        fluxes=extent(points.flux),
        pressures=extent(points.pressure / BAR),
        scatter=100 * correlation.scatter,
        superheat_scatter=correlation.superheat_scatter,
    )
    over_range = (correlation.alpha(flux, correlation.centre[1]) for flux in ends_and_middle(points.flux))
    scope += known_over_range(symbols("α"), symbols("q"), over_range)
    equation = "`α` = {A} · `q`^{n} · `p`^{m}" if "m" in constants else "`α` = {A} · `q`^{n}"
    return fitted_headline(title, equation, constants, scope)


def _rod_method(heater: Heater, result: BoilingResult) -> list[Block]:
    is_fitted = any(source.side_loss.value for each in result.series.values() for source in each.sources)
    if is_fitted or heater.conductivities or (heater.side_loss and heater.side_loss.value):
        return [
            say(
                "The rod's temperatures against their depth `x` give the flux and the surface. `u` is the integral of "
                "`λ` from the room's temperature, and the loss from the side makes the rod a fin with the parameter "
                "`m_fin`."
            ),
            Equation("u(x) = u_wall·cosh(m_fin·x) + q·sinh(m_fin·x)/m_fin"),
        ]
    return [
        "A straight line through the rod's temperatures against their depth x gives the flux and the surface.",
        Equation("t(x) = t_wall + q·x/λ"),
    ]


def _method(study: BoilingStudy, result: BoilingResult) -> list[Block]:
    heater = study.heater
    blocks: list[Block] = []
    if heater and heater.type == "rod":
        blocks += _rod_method(heater, result)
    elif heater and heater.sensor_depth:
        blocks += ["The heat passes the sensors, at depth s, on its way out of a tube of radius R."]
        blocks += [Equation("q = P/(2πRL),   t_wall = t_sensor − qR/λ · ln[R/(R − s)]")]
    elif heater:
        blocks += [
            "The tube's wall, from radius r to R, generates the heat, and the sensors lie in its insulated bore."
        ]
        blocks += [Equation("q = P/(2πRL),   t_wall = t_sensor − qR/(2λ) · [1 − 2r²·ln(R/r)/(R² − r²)]")]
    sources = dict.fromkeys(f"{each.fluid.name}: {each.fluid.source}" for each in result.series.values())
    return [
        *blocks,
        Equation("θ = t_wall − t_sat,   α = q/θ = A · q^n · p^m"),
        say(
            "The constants are fitted by least squares on the logarithms. `α` is computed from `q`, so the two "
            "correlate even if `θ` is noise; judge the fit by the scatter of `θ`. The nine older formulas are "
            "reconstructed from Danilova and Kuprijanova (1967) and checked only against its Table 4. Properties: "
            "{sources}.",
            sources="; ".join(sources),
        ),
    ]


def _in_order(names: Iterable[str], prefix: str, study: BoilingStudy) -> list[str]:
    """Sorts the names so that those whose figure has a label come first, in the order of [labels]."""
    places = {label: place for place, label in enumerate(study.labels)}
    return sorted(dict.fromkeys(names), key=lambda name: places.get(prefix + name, len(places)))


def _side_by_side(study: BoilingStudy, result: BoilingResult, system: str) -> list[Block]:
    reference, correlations = result.reference, result.correlations
    if reference is None:
        return []
    blocks: list[Block | None] = [
        side_by_side.pressure_figure(study, correlations, system),
        side_by_side.fluids_figure(study, correlations, reference),
    ]
    for fluid in _in_order((each.series.fluid.name for each in correlations.values()), "pressure-effect-", study):
        own = [each for each in correlations.values() if each.series.fluid.name == fluid]
        blocks += pressure_effect(study, own, result.ranks[own[0].series.name], reference)
    blocks.append(side_by_side.series_figure(study, correlations, reference))
    if result.ratios:
        caption = say(
            "Ratios of the fitted lines; without a temperature, both at {pressure:.3g bar}.",
            pressure=reference.pressure / BAR,
        )
        blocks.append(tables.ratios_table("ratios", caption, result.ratios))
    if result.predicted_ratios:
        caption = f"Ratios between fluids by {METHODS[study.compare.correlation].title}'s correlation."
        blocks.append(tables.ratios_table("predicted-ratios", caption, result.predicted_ratios))
    return list(filter(None, blocks))


def boiling_content(result: BoilingResult, system: str = "si") -> Content:
    study = result.study
    if not result.series:
        return Content()
    correlations = result.correlations
    titles = {name: figures.series_title(study, name) for name in result.series}
    headlines = [_headline(correlations.get(name), title, system) for name, title in titles.items()]
    laws = {name: tables.power_law(each, titles[name], system) for name, each in correlations.items()}
    points: list[Block] = [
        figures.alpha_figure(result.series[name], laws.get(name), correlations.get(name), titles[name])
        for name in _in_order(result.series, "alpha-", study)
    ]
    results = {
        name: {
            _CENTRE if key == "alpha" else Field(key): found
            for key, found in (each.results | {"A": laws[name].coefficient}).items()
        }
        for name, each in correlations.items()
    }
    if correlations:
        points += [
            tables.correlations_table(correlations, system),
            budget_table(results),
            tables.exponents_table(correlations),
        ]
    published: list[Block | None] = []
    for name, ranks in result.ranks.items():
        published += [
            tables.ranking_table(name, titles[name], ranks),
            figures.parity_figure(result.series[name], ranks, titles[name]),
        ]
    if result.reference:
        published.append(tables.reference_table(result.at_reference, result.reference))
    sources = [source for each in result.series.values() for source in each.sources if source.log]
    chapters = [
        Chapter("Points and fits", [*points, tables.points_table(result.series.values())]),
        formulas_chapter(laws.values()),
        Chapter("Pressure, surfaces and fluids", _side_by_side(study, result, system)),
        Chapter("Published correlations", list(filter(None, published))),
        Chapter("Runs", [figures.run_figure(source) for source in sources]),
        Chapter("Method", _method(study, result)),
    ]
    answer: list[Block] = []
    if correlations:
        answer.append(
            limits_of_series(
                symbols("α"), {titles[name]: each.alpha(*each.centre) for name, each in correlations.items()}
            )
        )
        answer.append(coverage_sentence(each.coefficient for each in correlations.values()))
    if limits := tables.limits_table(result.series.values()):
        answer.append(limits)
    return Content(headlines, answer, chapters).with_main_figure("all-series", "alpha-")


SYMBOLS = (
    Symbol("α", "film heat-transfer coefficient of boiling", "h"),
    Symbol("q", "heat flux"),
    Symbol("θ", "superheat: the wall's temperature minus that of saturation", "ΔT_sat"),
    Symbol("t", "temperature", "T"),
    Symbol("t_wall", "temperature of the boiling surface", "T_wall"),
    Symbol("t_sat", "saturation temperature", "T_sat"),
    Symbol("t_sensor", "temperature at the heater's sensors", "T_sensor"),
    TIME,
    Symbol("p", "pressure"),
    Symbol("p₀", "reference pressure"),
    # No area has a symbol here, so the constant keeps the name that it has in results.json.
    Symbol("A", "constant of the power law; not an area"),
    Symbol("n", "exponent of the heat flux"),
    Symbol("m", "exponent of the pressure"),
    CONDUCTIVITY,
    Symbol("P", "power of the heater"),
    Symbol("R", "outer radius of the tube"),
    Symbol("r", "inner radius of the tube"),
    Symbol("L", "heated length of the tube"),
    Symbol("s", "depth of the sensors in the tube's wall"),
    Symbol("x", "depth below the boiling surface"),
    Symbol("u", "integral of the thermal conductivity from the room's temperature"),
    Symbol("m_fin", "fin parameter of the rod"),
)
