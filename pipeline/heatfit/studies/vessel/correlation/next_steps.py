"""What would narrow a correlation most: one more speed, a stated quantity or a wall sensor."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.planning import PlannedFit, curves_of_runs
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, Undeclared
from heatfit.fit.regression import slope_weights
from heatfit.sentences import number_text, say
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.fitting import EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitCurve, Route
from heatfit.studies.vessel.energy_balance.model import VesselModel
from heatfit.studies.vessel.inputs.undeclared_uncertainties import SIZES
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

_SLOWER, _FASTER = 1 / 2, 3 / 2  # of the slowest and the fastest speed; further out, one power law may not hold
_BETTER = 10.0  # times as well as its prior, a quantity is taken to be measured
_WORTH_WHILE = 0.95  # of the uncertainty of a or of Y that is left
_WALL_READING = 0.01  # of α, for what offsets, lags and the wall's stored heat leave in one run's wall readings
_MOST_STEPS = 5

# By the source in the budget. `tolerance` is the standard uncertainty that the promise rests on.
_TO_MEASURE = {
    "probe lag": "Measure the probe's lag to {tolerance:.1g s}, and state probe_lag with that uncertainty.",
    "heat loss": "Measure the loss to the room to {tolerance:.1g W/K}, and state heat_loss with that uncertainty.",
    "wall heat capacity": "State wall_heat_capacity to within {tolerance:.1g J/K}.",
    "sag of the steam": "Log the steam's pressure.",
    "assumed e": "State e under [fit], if you know it for this agitator.",
}
_TO_STATE = {
    priors.INSERTS.source: "State insert_heat_capacity, which is that of stirrer, baffles and probes, with its "
    "uncertainty.",
    "assumed b": "State b under [fit], if you know it for this agitator.",
}


@dataclass(frozen=True)
class NextStep:
    message: str
    speed: float | None
    """1/s, if the step is one more run in each mode."""
    a_u: float
    y_share: float
    """The standard uncertainty of `a` and the relative one of Y that are expected afterwards."""


def _rank(step: NextStep) -> tuple[float, float]:
    return step.a_u, step.y_share


class _Forecast:
    def __init__(self, correlation: VesselCorrelation, fit: EnergyFit) -> None:
        near, a_name = fit.near, fit.series[correlation.series].name("a")
        self._gradients = [{a_name: 1.0}, correlation.gradient_at(correlation.centre)]
        self.plan = PlannedFit(near, near.fitted, fit.carried)
        y = correlation.curve(correlation.centre)
        a_u = correlation.exponents["a"].u
        # What the plan does not vary: the declared and the undeclared inputs, and any disagreement.
        self._rest = np.maximum(floats([a_u, y.u / y.value]) ** 2 - self.plan.variances(self._gradients), 0.0)
        if correlation.a_range:  # the next step is to make `a` a result
            freed = [replace(each, spread=priors.FREE_A.spread) for each in fit.carried if each.name == a_name]
            self.plan = PlannedFit(near, [*near.fitted, *freed], [each for each in fit.carried if each.name != a_name])
        self.now = self.step("")

    def step(self, message: str, rows: Array | None = None, known: tuple[str, ...] = ()) -> NextStep:
        a_u, y_share = np.sqrt(self.plan.variances(self._gradients, rows, known) + self._rest)
        return NextStep(message, None, float(a_u), float(y_share))


def _at_speed(curve: FitCurve, speed: float) -> FitCurve:
    rig = curve.run.rig
    assert rig
    assert curve.run.speed
    if power := rig.stirrer_power:
        watts = power.quantity.value * (speed / curve.run.speed) ** 3
        rig = replace(rig, stirrer_power=NamedQuantity(power.name, Quantity(watts, 0.0, dim.POWER, "")))
    rig = replace(rig, speed=NamedQuantity("speed", Quantity(speed, 0.0, dim.SPEED, "")))
    return replace(curve, run=replace(curve.run, rig=rig))


def _best_speed(correlation: VesselCorrelation, fit: EnergyFit, forecast: _Forecast) -> NextStep:
    """A new run is taken to be logged like the run of its mode whose speed is nearest."""
    speeds = correlation.points.speed
    wanted = (_SLOWER * speeds.min(), np.sqrt(speeds.min() * speeds.max()), _FASTER * speeds.max())
    candidates = [float(f"{60 * speed:.2g}") / 60 for speed in wanted]
    templates, curves = [], []
    for speed in candidates:
        for mode in correlation.modes:
            runs = [run for run in correlation.runs if run.readings.mode == mode]
            nearest = runs[int(np.argmin(np.abs(np.log(floats([run.speed for run in runs]) / speed))))]
            templates.append(fit.model.curves[fit.curves_of(nearest)[0]].run_index)
            own = curves_of_runs(fit.solution.problem, templates[-1:])
            curves += [_at_speed(fit.model.curves[index], speed) for index in own]
    rows = iter(forecast.plan.rows_of_runs(templates, VesselModel.from_readings(curves, fit.model.fit)))
    steps = []
    for speed in candidates:
        message = f"Add a {' and a '.join(correlation.modes)} run at {number_text(60 * speed, 2)} rpm."
        step = forecast.step(message, np.vstack([next(rows) for _ in correlation.modes]))
        steps.append(replace(step, speed=speed))
    return min(steps, key=_rank)


def _wall_sensor(correlation: VesselCorrelation, fit: EnergyFit, forecast: _Forecast) -> NextStep:
    """It would give each run's 1/α and the resistance of half the wall together, as well as α repeats."""
    curves = [fit.curves_of(run)[0] for run in correlation.runs]
    slopes = np.column_stack([fit.near.result_slopes("ln_film", each)[curves] for each in forecast.plan.parameters])
    message = "Fit a thermocouple in the wall, state its depth, and repeat the runs with it as the channel wall."
    if not (correlation.rig.wall.wall_thickness and correlation.rig.wall.wall_conductivity):
        message += " The gain is that of a thin metal wall. Behind glass or enamel it is far less."
    scatter = math.hypot(fit.between_runs(correlation.series).u, _WALL_READING)
    step = forecast.step(message, slopes / scatter, known=("inserts",))
    # An error in the scale of the heat flow falls on α alone once the wall is taken off, and most where α is large.
    k = fit.result(correlation.runs[0], "ln_k")
    shares = defaultdict(float, {part.source: part.u / k.value for part in k.budget})
    counted = math.hypot(*(shares[name] or shares[Undeclared.of(name)] for name in ("batch mass", "cp", "area")))
    scale = math.hypot(counted, shares[priors.INSERTS.source])
    magnified = 1 + correlation.points.alpha * correlation.rig.wall_resistance(None, Perturbation())
    by_speed = float(slope_weights(np.log(correlation.points.reynolds)) @ magnified)
    of_wall = math.hypot(SIZES["wall conductivity"], SIZES["wall sensor depth"])
    a_u = math.hypot(step.a_u, scale * by_speed, of_wall * by_speed) if step.a_u else 0.0
    rest = math.sqrt(max(step.y_share**2 - counted**2, 0.0))
    y_share = math.hypot(rest, scale * float(magnified.mean()), of_wall * float(magnified.mean() - 1))
    return NextStep(message, None, a_u, y_share)


def _stated_quantities(forecast: _Forecast) -> Iterator[NextStep]:
    plan = forecast.plan
    sources = np.array([each.source for each in plan.parameters])
    is_fitted = np.arange(len(sources)) < len(plan.fitted)
    measured = _BETTER * np.eye(len(sources))
    for source, template in _TO_MEASURE.items():
        if (own := np.flatnonzero(is_fitted & (sources == source))).size:
            tolerance = plan.parameters[own[0]].spread / _BETTER
            # A stated lag is that at the middle speed, so its change with the speed stays open.
            own = own[:1] if source == "probe lag" else own
            yield forecast.step(say(template, tolerance=tolerance), measured[own])
    offsets = [index for index, each in enumerate(plan.fitted) if each.name.startswith("offset_")]
    message = "Compare the thermometers in one bath, correct them, and state a tenth of their present uncertainty."
    yield forecast.step(message, measured[offsets])
    for source, message in _TO_STATE.items():
        yield forecast.step(message, known=tuple(each.name for each in plan.carried if each.source == source))


def _baffles(correlation: VesselCorrelation, fit: EnergyFit, forecast: _Forecast) -> list[NextStep]:
    """Advise stating `baffled`, if the study does not and a vortex would wet more wall."""
    name = fit.series[correlation.series].name("vortex")
    is_possible = any(part.source == priors.VORTEX.source for part in correlation.curve(correlation.centre).budget)
    if not is_possible or all(each.name != name for each in fit.carried):
        return []
    message = "If the vessel has baffles, state baffled = true for this series. If it has none, state false."
    return [forecast.step(message, known=(name,))]


def _declared_inputs(correlation: VesselCorrelation) -> NextStep:
    """Advise stating all undeclared uncertainties together, since each of them alone gains little."""
    y = correlation.curve(correlation.centre)
    names = [part.source.quantity for part in y.budget if isinstance(part.source, Undeclared)][:3]
    message = (
        f"State the uncertainties of the sizes and the liquid's properties, above all: {', '.join(names)}. This is "
        "the gain if all of them are small."
    )

    def declared(estimate: Estimate) -> float:
        return math.hypot(*(part.u for part in estimate.budget if not isinstance(part.source, Undeclared)))

    return NextStep(message, None, declared(correlation.exponents["a"]), declared(y) / y.value)


def next_steps(correlation: VesselCorrelation, fit: EnergyFit) -> list[NextStep]:
    """The one that narrows `a` most comes first; where `a` is stated, the one that narrows Y most."""
    forecast = _Forecast(correlation, fit)
    now, others = forecast.now, list[NextStep]()
    if correlation.method is not Route.WALL:
        others.append(_wall_sensor(correlation, fit, forecast))
    if not correlation.a_range:
        others += [*_stated_quantities(forecast), _declared_inputs(correlation)]
    gainful = [
        step for step in others if step.a_u < _WORTH_WHILE * now.a_u or step.y_share < _WORTH_WHILE * now.y_share
    ]
    always = [_best_speed(correlation, fit, forecast), *_baffles(correlation, fit, forecast)]
    return sorted([*always, *sorted(gainful, key=_rank)[: _MOST_STEPS - len(always)]], key=_rank)
