"""A vessel's result at a glance."""

from collections.abc import Mapping
from statistics import median
from typing import Any

from heatfit.messages import counted
from heatfit.report.figures.plots import Math
from heatfit.report.headlines import percent_text
from heatfit.report.tables.table import Field, range_text
from heatfit.sentences import measure, number_text, say, symbols
from heatfit.studies.common.page.overview import (
    Advice,
    Budget,
    Chart,
    Constant,
    Fact,
    Law,
    Overview,
    Reduced,
    Row,
    relative_interval,
    span_text,
)
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.results import VesselResult

_COEFFICIENT = "W/(m² K)"
_EXPONENTS = {
    "a": ("Exponent of Re", "2/3"),
    "b": ("Exponent of Pr", "1/3"),
    "e": (Math(r"Exponent of $\mu/\mu_\mathrm{wall}$"), "0.14"),
}
_CORRECTIONS = {
    "side_heat": "Heat loss, stirring",
    "probe_lag": "Probe lag",
    "offset": "Sensor offset",
    "wall": "Wall heat",
    "vortex": "Vortex",
    "rest": "Other",
}
_FITTED_UNITS = {"heat_loss": "W/K", "room_temperature": "°C", "probe_lag": "s", "wall_heat_capacity": "J/K"}


def _row(run: Mapping[str, Any], has_area: bool) -> Row:
    symbol, unit = (symbols("k"), _COEFFICIENT) if has_area else (symbols("kF"), "W/K")
    best, facts = run["k" if has_area else "UA"], []
    if has_area and run["k_line"] and run["corrections"]:
        facts.append(Fact("Uncorrected " + symbol, say("{k:4s (W/(m² K))}", k=run["k_line"].value)))
    corrections = run["corrections"] or {}
    facts += [
        Fact(label, percent_text(corrections[key])) for key, label in _CORRECTIONS.items() if corrections.get(key)
    ]
    if best:
        facts.append(Fact(symbol + say(" at {t:.0f °C}", t=run["temperature"]), measure(best, unit)))
    return Row(run["id"], best, run["mode"], run["window_s"], facts=facts)


def _advice(found: Mapping[str, Any]) -> Advice:
    run = next(step for step in found["next_steps"] if step["speed"])
    others = [step["message"] for step in found["next_steps"] if not step["speed"]]
    centre = found["centre"]["Y"]
    if found["a"].u and not found["a_range"]:
        subject, now, then = "the exponent of Re", number_text(found["a"].u, 2), number_text(run["a_u"], 2)
    else:
        subject, now, then = "Nu", f"{100 * centre.u / centre.value:.1f} %", f"{100 * run['Y_relative_u']:.1f} %"
    gain = f"It would narrow {subject} from ±\xa0{now} to about ±\xa0{then}."
    return Advice(run["message"].removesuffix("."), gain, others[0] if others else "")


def _series_charts(name: str) -> list[Chart]:
    return [Chart(say("`k` against speed"), f"k-speed-{name}"), Chart("Wilson plot", f"wilson-{name}")]


def _law(name: str, found: Mapping[str, Any], result: VesselResult) -> Law:
    correlation, centre = result.correlations[name], found["centre"]
    reynolds, prandtl = range_text(found["reynolds_range"]), range_text(found["prandtl_range"])
    constants = [Constant("C", "Constant", found["C"])]
    for symbol, (meaning, usual) in _EXPONENTS.items():
        is_free = getattr(result.study.fit, symbol) is None
        prior = priors.ASSUMED_EXPONENTS.get(symbol)
        assumed = f"{usual} ± {prior.spread}" if prior and found[symbol].u else ""
        constants.append(Constant(symbol, meaning, found[symbol], ("fit", symbol), is_free, usual, assumed=assumed))
    scope = (
        f"Holds for Re {reynolds} and Pr {prandtl}. Scatter {100 * found['scatter']:.1f} %, from "
        f"{counted(found['points'], 'point')} in {counted(len(correlation.runs), 'run')}."
    )
    if found["a_range"]:
        scope += " The runs do not determine a, so it is assumed; they allow {:.2f} to {:.2f}.".format(
            *found["a_range"]
        )
    length = "vessel" if correlation.to_vessel_diameter == 1 else "tube"
    own_runs = [run.corrected.k for run in result.runs_of(name)]
    return Law(
        result.titles[name],
        "Nu",
        "C * Re**a * Pr**b * viscosity_ratio**e",
        constants,
        scope,
        f"Nu is based on the {length}'s diameter, Re on the impeller's. C and a move together, so quote both.",
        facts=[
            Fact("Nu at mid-range, 95 %", relative_interval(centre["Y"])),
            Fact(say("Overall `k`"), span_text(own_runs, _COEFFICIENT)),
            Fact("Reynolds number", reynolds),
        ],
        budgets=[
            Budget("Nu", f"Nu at Re {number_text(centre['reynolds'], 2)}", centre["Y"]),
            *(Budget(each.name, each.name, each.estimate) for each in constants if each.is_free),
        ],
        advice=_advice(found),
        charts=[
            Chart("Nu against Re", f"correlation-{name}"),
            *_series_charts(name),
            Chart("Literature", "literature"),
        ],
        typeset=[("viscosity_ratio", Math(r"$(\mu/\mu_\mathrm{wall})$"))],
    )


def _fluid(result: VesselResult) -> list[str]:
    liquids = {run.input.rig.liquid.name: run.input.rig.liquid for run in result.runs.values()}
    if len(liquids) != 1:
        return []
    (liquid,) = liquids.values()
    celsius = round(median(run.corrected.temperature for run in result.runs.values()))
    return [
        f"At {celsius} °C",
        say("`ρ` {value} kg/m³", value=number_text(float(liquid.density(celsius)))),
        say("`c` {value} kJ/(kg K)", value=number_text(float(liquid.cp(celsius)) / 1000, 3)),
        say("`μ` {value} mPa s", value=number_text(1000 * float(liquid.viscosity(celsius)), 3)),
    ]


def vessel_overview(reduced: Reduced) -> Overview:
    data, result = reduced.data, reduced.details
    runs, correlations = data["runs"], data["correlations"]
    has_area = any(run["k"] for run in runs)
    reynolds = [end for each in correlations.values() for end in each["reynolds_range"]]
    found = {key: data["disturbances"][key] for key in _FITTED_UNITS}
    return Overview(
        [_row(run, has_area) for run in runs],
        Field(symbols("k"), _COEFFICIENT) if has_area else Field(symbols("kF"), "W/K"),
        [
            span_text([run["UA"] for run in runs], "W/K"),
            span_text([run["k"] for run in runs], _COEFFICIENT),
            f"Re {range_text(reynolds)}" if reynolds else "",
        ],
        [_law(name, each, result) for name, each in correlations.items()],
        [chart for name in data["series"] if name not in correlations for chart in _series_charts(name)],
        [Fact(key, measure(each.value, _FITTED_UNITS[key], "2s")) for key, each in found.items() if each],
        _fluid(result),
    )
