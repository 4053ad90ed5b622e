"""C and a without wall sensors: the speed changes α and leaves the other resistances as they are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.fit.estimate import Estimate
from heatfit.fit.nonlinear import nonlinear_fit
from heatfit.fit.propagate import Varied
from heatfit.messages import InputError, Notice
from heatfit.studies.budgets import COOLANT_PATH
from heatfit.studies.vessel.correlation import Correlation, check_range, free_and_fixed, gathered
from heatfit.studies.vessel.course import STEAM
from heatfit.studies.vessel.outer import stored_share, total_resistance, with_alpha
from heatfit.studies.vessel.points import Points
from heatfit.studies.vessel.run import RunResult
from heatfit.studies.vessel.schema import FitSpec

_USUAL = {"a": 2 / 3, "b": 1 / 3, "e": 0.14}
_STEADY_FLOW = 1.05  # largest over smallest
_WIDEST_EXPONENT = 0.25  # half the 95 % interval


@dataclass(frozen=True)
class _Side:
    """One mode's outer resistance: a constant, and perhaps a film that follows a load to some power."""

    mode: str
    rows: Mask
    load: str | None
    power: float
    typical: float

    def film_change(self, points: Points) -> Array:
        """Zero at the typical load."""
        assert self.load
        return np.where(self.rows, np.abs(getattr(points, self.load)) / self.typical, 1.0) ** self.power - 1


def _sides(
    runs: Sequence[RunResult], points: Points, run_of_point: Indices, fit: FitSpec, notices: list[Notice]
) -> list[_Side]:
    sides = []
    for mode in dict.fromkeys(run.course.mode for run in runs):
        rows = np.array([run.course.mode == mode for run in runs])[run_of_point]
        services = {run.course.service_role for run in runs if run.course.mode == mode}
        if len(services) > 1:
            message = f"The {mode} runs use different services, which cannot share one resistance. Split the series."
            raise InputError("no_fit", "", message)
        flow, load, power = points.capacity_rate[rows], None, 0.0
        if services == {STEAM} and fit.steam_film == "fitted":
            load, power = "flux", 1 / 3
        elif np.isfinite(flow).all() and flow.max() > _STEADY_FLOW * flow.min():
            load, power = "capacity_rate", -fit.coolant_exponent
            message = (
                "The coolant flow varies by a factor of "
                f"{flow.max() / flow.min():.2f} in {mode}. Its film was taken to "
                "follow "
                f"flow^{fit.coolant_exponent:g} (coolant_exponent under [fit]). One flow for all runs is safer."
            )
            notices += [Notice("outer_film_varies", f"series {runs[0].input.series}", message)] * bool(
                flow.max() > 1.2 * flow.min()
            )
        typical = float(np.exp(np.log(np.abs(getattr(points, load)[rows])).mean())) if load else 1.0
        sides.append(_Side(mode, rows, load, power, typical))
    return sides


def _require_speeds(points: Points, free: Sequence[str]) -> None:
    speeds = np.sort(points.speed)
    distinct, needed = 1 + np.count_nonzero(speeds[1:] > 1.1 * speeds[:-1]), 2 + ("a" in free)
    if distinct < needed:
        message = (
            f"Without wall sensors, the fit needs runs at {needed} different speeds, and there are {distinct}. "
            "Add runs, fix a under [fit], or add a wall channel."
        )
        raise InputError("narrow_range", "", message)


def _settled(run: RunResult) -> RunResult:
    """Without its first point, in which the wall may still be storing heat from the valve's opening."""
    count = len(run.points.nominal)
    return replace(run, points=run.points.map(itemgetter(np.arange(count > 3, count))))


def _between_models(points: Points, step: float = 0.0) -> Points:
    """k supposes that coolant and wall warm up along the jacket. A mixed jacket or an even wall is the other extreme.

    Apart from a constant, which R absorbs, the two differ by the term below. The middle is taken, and each extreme
    is one standard uncertainty away.
    """
    stream = (points.service - points.batch) / points.flux - points.resistance
    return replace(points, resistance=points.resistance + (1 + step) / 2 * stream**2 / (3 * points.resistance))


def fit_by_wilson(series: str, runs: Sequence[RunResult], fit: FitSpec) -> Correlation:
    runs = [_settled(run) for run in runs]
    varied, run_of_point = gathered(runs)
    varied = varied.map(_between_models).also(COOLANT_PATH, partial(_between_models, varied.nominal))
    nominal, (free, fixed) = varied.nominal, free_and_fixed(fit)
    notices = check_range(series, nominal, runs, fit)
    _require_speeds(nominal, free)
    sides, liquids = _sides(runs, nominal, run_of_point, fit, notices), [run.input.rig.liquid for run in runs]
    # Parameters of order one, little correlated: ln Y in the middle of Re, and R over the least 1/k.
    centre, unit = float(np.log(nominal.reynolds).mean()), float(nominal.resistance.min())
    start = {"C": 0.0} | {name: _USUAL[name] for name in free} | {f"R in {side.mode}": 0.4 for side in sides}
    start |= {f"the film in {side.mode}": 0.0 for side in sides if side.load}

    def model(values: Array, points: Points) -> tuple[Points, Array]:
        named = fixed | dict(zip(start, values, strict=True))
        outer = np.zeros(len(points))
        for side in sides:
            change = named[f"the film in {side.mode}"] * side.film_change(points) if side.load else 0.0
            outer += unit * side.rows * (named[f"R in {side.mode}"] + change)
        bulk = (
            points.film_scale
            * np.exp(named["C"] + named["a"] * (np.log(points.reynolds) - centre))
            * points.prandtl ** named["b"]
        )
        points = replace(points, viscosity_ratio=np.ones(len(points)))
        for _ in range(4):  # the wall's temperature and α depend on each other
            points = with_alpha(
                points,
                np.maximum(bulk * points.viscosity_ratio ** named["e"], 0.7 / points.resistance),
                liquids,
                run_of_point,
            )
        alpha = bulk * points.viscosity_ratio ** named["e"]
        return replace(points, alpha=alpha), total_resistance(
            points, alpha, outer, stored_share(points, alpha, run_of_point)
        )

    usual = fixed | {name: _USUAL[name] for name in free}
    first = 1 / (nominal.resistance - 0.4 * unit) / nominal.film_scale / nominal.prandtl ** usual["b"]
    start["C"] = float(np.log(first).mean())
    weights = np.ones(len(nominal))

    def residuals(values: Array, points: Points) -> Array:
        return weights * np.log(points.resistance / model(values, points)[1])

    # A first fit tells α's share of 1/k. Over that share, a run whose α is off by 1 % is off by 1 % at every point.
    regression = nonlinear_fit(residuals, Varied(nominal, {}), start, run_of_point)
    fitted, resistance = model(regression.values, nominal)
    weights *= np.clip(resistance * fitted.alpha, 1, 10)
    regression = nonlinear_fit(residuals, varied, dict(zip(start, regression.values, strict=True)), run_of_point)
    fitted, resistance = model(regression.values, nominal)
    inner = 1 / fitted.alpha + nominal.resistance - resistance
    transform = np.diag([1.0] * (1 + len(free)) + [unit] * (len(start) - 1 - len(free)))
    offset = np.zeros(len(start))
    if "a" in free:
        transform[0, 1] = -centre
    else:
        offset[0] = -centre * fixed["a"]
    regression = regression.transformed(transform, offset)
    exponents = {n: Estimate.exact(fixed[n]) if n in fixed else regression.parameter(1 + free.index(n)) for n in "abe"}
    outers = {side.mode: regression.parameter(1 + len(free) + index) for index, side in enumerate(sides)}
    wide = [name for name in free if exponents[name].ci95[1] - exponents[name].value > _WIDEST_EXPONENT]
    if wide or not (inner > 0).all() or any(each.ci95[1] < 0 for each in outers.values()):
        message = (
            "These runs cannot separate α from the other resistances: the fit "
            "leaves an exponent open, or needs a negative "
            "resistance. Widen the range of speeds, fix the exponents under [fit], or add a wall channel."
        )
        raise InputError("no_fit", "", message)
    points = replace(fitted, alpha=1 / inner)
    return Correlation(
        series, "wilson", free, exponents, regression, points, tuple(runs), run_of_point, outers, tuple(notices)
    )
