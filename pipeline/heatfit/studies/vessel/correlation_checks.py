"""What a vessel study warns about in a correlation. Each run counts once, by the mean of its points."""

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.checks import LARGE_SCATTER, LEAST_OUTLIER, Suspected, check_exponent, check_outlier, check_scatter
from heatfit.fit.regression import MOST_INFLATION, ordinary_fit, variance_inflation
from heatfit.messages import Notice
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.energy.curves import Route

_MODES_DIFFER = 0.04
_BEND = 0.03  # the largest distance of a parabola from its own straight line, in ln Y
_VISIBLE_IN_K = 0.015
_USUAL_A = (0.3, 0.9)


def _run_means(correlation: Correlation, values: Array) -> Array:
    return np.bincount(correlation.run_of_point, values) / np.bincount(correlation.run_of_point)


def _clear_term(design: Array, term: Array, deviations: Array) -> float:
    """The coefficient of one more term, or 0 unless it stands well clear of the runs' scatter."""
    extended = np.column_stack([design, term])
    if len(deviations) <= extended.shape[1] or variance_inflation(extended, design.shape[1]) > MOST_INFLATION:
        return 0.0
    found = ordinary_fit(extended, deviations).parameter(design.shape[1])
    return found.value if abs(found.value) > found.ci95[1] - found.value else 0.0


def _least_visible(correlation: Correlation) -> float:
    """Without wall sensors, a change of α shows only by its share of 1/k."""
    if correlation.method is Route.WALL:
        return 0.0
    k = np.array([run.plain.k.value for run in correlation.runs])
    return _VISIBLE_IN_K / float(np.min(k / _run_means(correlation, correlation.points.alpha)))


def _bend(correlation: Correlation, design: Array, deviations: Array) -> list[Notice]:
    squares = (design[:, 1] - design[:, 1].mean()) ** 2
    bend = _clear_term(design, squares, deviations)
    if abs(bend) * squares.max() / 2 < max(_BEND, _least_visible(correlation)):
        return []
    a, reach = correlation.exponents["a"].value, 2 * bend * np.sqrt(squares.max())
    message = (
        f"log Y against log Re is bent: its slope goes from about {a - reach:.2f} to {a + reach:.2f}, so one power "
        "law is only a mean. The flow may change from laminar to turbulent. Split the series by speed."
    )
    return [Notice("bent_correlation", f"series {correlation.series}", message)]


def _line_through_runs(correlation: Correlation) -> tuple[Array, Array]:
    """The design of a straight line in ln Re, and each run's deviation."""
    deviations = _run_means(correlation, np.log1p(correlation.deviations))
    ln_reynolds = _run_means(correlation, np.log(correlation.points.reynolds))
    return np.column_stack([np.ones(len(deviations)), ln_reynolds]), deviations


def _outlier(correlation: Correlation, design: Array, deviations: Array) -> list[Notice]:
    places = [Suspected(f"run {run.id}", run.id, "Its α") for run in correlation.runs]
    advice = "Check its speed and its readings." if correlation.runs[0].is_steady else "Check its speed and its mass."
    return check_outlier(design, deviations, places, advice, max(LEAST_OUTLIER, _least_visible(correlation)))


def check_runs_agree(wilson_line: Correlation) -> list[Notice]:
    return _outlier(wilson_line, *_line_through_runs(wilson_line))


def check_correlation(correlation: Correlation, is_corrected: bool) -> list[Notice]:
    where, notices = f"series {correlation.series}", list(correlation.notices)
    design, deviations = _line_through_runs(correlation)
    heating = _run_means(correlation, 1.0 * (correlation.points.flux > 0))
    step = 0.0 if correlation.method is Route.WILSON else _clear_term(design, heating, deviations)
    if abs(step) > _MODES_DIFFER:
        message = (
            f'Heating lies {100 * np.expm1(step):+.0f} % from cooling. Check e (try e = "free"), the wall sensors and '
            "the heat losses."
        )
        notices.append(Notice("modes_differ", where, message))
        design = np.column_stack([design, heating])
    notices += _bend(correlation, design, deviations)
    notices += _outlier(correlation, design, deviations)
    least = _least_visible(correlation)
    notices += check_scatter(deviations, where, "Check the speeds and the channels.", max(LARGE_SCATTER, least))
    advice = "Check the speeds." if is_corrected else "A loss, a lag or an offset does that; switch the corrections on."
    return notices + check_exponent("a", correlation.exponents["a"], _USUAL_A, where, advice)
