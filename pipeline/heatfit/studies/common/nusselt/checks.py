"""What a Nusselt correlation is checked for. Each run counts once, by the mean of its points."""

from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.checks import LARGE_SCATTER, LEAST_OUTLIER, PointName, check_exponent, check_outlier, check_scatter
from heatfit.fit.regression import MOST_INFLATION, ordinary_fit, variance_inflation
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.common.nusselt import NusseltLine

_MODES_DIFFER = 0.04  # in ln Y
_BEND = 0.03  # the largest distance of a parabola from its own straight line, in ln Y


@dataclass(frozen=True)
class Advice:
    """What a kind of study tells its user to do about each finding."""

    modes_differ: str | None
    """None if heating and cooling cannot be compared."""
    bend: str
    outlier: str
    scatter: str
    exponent: str


def clear_term(design: Array, term: Array, deviations: Array) -> float:
    """Return the coefficient of one more term, or 0 unless it stands well clear of the runs' scatter."""
    extended = np.column_stack([design, term])
    if len(deviations) <= extended.shape[1] or variance_inflation(extended, design.shape[1]) > MOST_INFLATION:
        return 0.0
    found = ordinary_fit(extended, deviations).parameter(design.shape[1])
    return found.value if abs(found.value) > found.ci95[1] - found.value else 0.0


def _through_runs(line: NusseltLine) -> tuple[Array, Array]:
    """Return the design of a straight line in ln x, and each run's deviation in ln Y."""
    deviations = line.run_means(np.log1p(line.deviations))
    return np.column_stack([np.ones(len(deviations)), line.run_means(np.log(line.x))]), deviations


def _bend(line: NusseltLine, design: Array, symbol: str, advice: str, least: float) -> list[Notice]:
    squares = (design[:, 1] - design[:, 1].mean()) ** 2
    bend = clear_term(design, squares, _through_runs(line)[1])
    if abs(bend) * squares.max() / 2 < max(_BEND, least):
        return []
    reach = 2 * bend * np.sqrt(squares.max())
    message = (
        f"log Y against log {symbol} is bent: its slope goes from about {line.exponent.value - reach:.2f} to "
        f"{line.exponent.value + reach:.2f}, so one power law is only a mean. {advice}"
    )
    return [Notice("bent_correlation", f"series {line.series}", message)]


def check_runs_agree(line: NusseltLine, advice: str, least: float, design: Array | None = None) -> list[Notice]:
    straight, deviations = _through_runs(line)
    places = [PointName(f"run {run}", run, say("Its `α`")) for run in line.run_ids]
    return check_outlier(straight if design is None else design, deviations, places, advice, max(LEAST_OUTLIER, least))


def check_line(
    line: NusseltLine, symbol: str, usual_exponent: tuple[float, float], advice: Advice, least: float = 0.0
) -> list[Notice]:
    """`symbol` is that of x, and `least` is the smallest relative change of Y that the readings could show."""
    where = f"series {line.series}"
    design, deviations = _through_runs(line)
    notices = []
    heating = line.run_means(line.is_heating.astype(float))
    if advice.modes_differ and abs(step := clear_term(design, heating, deviations)) > _MODES_DIFFER:
        message = f"Heating lies {100 * np.expm1(step):+.0f} % from cooling. {advice.modes_differ}"
        notices.append(Notice("modes_differ", where, message))
        design = np.column_stack([design, heating])
    if bent := _bend(line, design, symbol, advice.bend, least):  # its end points are then no outliers
        notices += bent
        design = np.column_stack([design, (design[:, 1] - design[:, 1].mean()) ** 2])
    notices += check_runs_agree(line, advice.outlier, least, design)
    notices += check_scatter(deviations, where, advice.scatter, max(LARGE_SCATTER, least))
    return notices + check_exponent("a", line.exponent, usual_exponent, where, advice.exponent)
