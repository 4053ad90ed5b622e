"""The problem made linear about one set of settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.problem import CurveModel, CurveProblem, Output, Parameter, RunRows, Settings, VarianceComponent

_STEP = 1e-6  # of a setting's usual size
_READINGS_AT_ONCE = 2400  # of all trials in one call of the model; with more, its arrays outgrow the processor's cache
_FEWEST_TRIALS = 4

Variances = Mapping[VarianceComponent, float]


def _derivatives_together(
    problem: CurveProblem, model: CurveModel, settings: Settings, names: Sequence[str], base: Output
) -> dict[str, Output]:
    """One call of the model serves them all, with a trial for each."""
    steps = floats([_STEP * problem.sizes[name] for name in names])
    moved = model(
        {**settings, **{name: settings[name] + row[:, None] for name, row in zip(names, np.diag(steps), strict=True)}}
    )
    readings = (moved.readings - base.readings) / steps[:, None]
    results = {key: (moved.results[key] - value) / steps[:, None] for key, value in base.results.items()}
    return {
        name: Output(readings[trial], {key: values[trial] for key, values in results.items()})
        for trial, name in enumerate(names)
    }


def derivatives(
    problem: CurveProblem, model: CurveModel, settings: Settings, names: Iterable[str]
) -> dict[str, Output]:
    """Differentiate the model's output by each of these settings. Steps go up, since most bounds are lower ones."""
    base, wanted = model(settings), set(names)
    # Neighbours among the settings enter the same equations, so the other equations are evaluated only once.
    ordered = [name for name in settings if name in wanted]
    count = max(_READINGS_AT_ONCE // len(problem.readings), _FEWEST_TRIALS)
    found: dict[str, Output] = {}
    for first in range(0, len(ordered), count):
        found |= _derivatives_together(problem, model, settings, ordered[first : first + count], base)
    return found


def settings_of(parameters: Iterable[Parameter]) -> list[str]:
    return [name for parameter in parameters for name in parameter.acts_on]


def design_matrix(problem: CurveProblem, slopes: Mapping[str, Output], parameters: Sequence[Parameter]) -> Array:
    """The derivative of each reading by each parameter, the parameter being counted in spreads of its prior."""
    design = np.zeros((len(problem.readings), len(parameters)))
    for column, parameter in enumerate(parameters):
        for name, weights in parameter.acts_on.items():
            design[:, column] += slopes[name].readings * weights[problem.curve_of_reading] * parameter.spread
    return design


def whitener_of(covariance: Array) -> Array:
    """The matrix that turns residuals with this covariance into independent ones of variance 1."""
    from scipy.linalg.lapack import dtrtri

    return floats(dtrtri(np.linalg.cholesky(covariance), lower=True)[0])


@dataclass(frozen=True)
class LinearRun:
    run: RunRows
    own_design: Array
    """The derivative of its readings by each of its own effects."""
    patterns: Mapping[VarianceComponent, Array]
    """The covariance of the readings that each variance component would give if it were 1."""

    @classmethod
    def of(cls, run: RunRows, problem: CurveProblem, slopes: Mapping[str, Output]) -> "LinearRun":
        curves = problem.curve_of_reading[run.rows]
        columns = [  # np.isin is slow for so few curves
            slopes[each.setting].readings[run.rows] * np.equal.outer(curves, each.curves).any(axis=1)
            for each in run.effects
        ]
        by_effects = [
            (each.scatter, np.outer(column, column)) for each, column in zip(run.effects, columns, strict=True)
        ]
        patterns: dict[VarianceComponent, Array] = {}
        for scatter, pattern in [*run.noises, *by_effects]:
            patterns[scatter] = patterns.get(scatter, 0.0) + pattern
        return cls(run, np.column_stack(columns), patterns)

    @cached_property
    def stacked_patterns(self) -> Array:
        """A row for each of `patterns`."""
        return floats([pattern.ravel() for pattern in self.patterns.values()])

    def covariance(self, variances: Variances) -> Array:
        count = len(self.own_design)
        return (floats([variances[scatter] for scatter in self.patterns]) @ self.stacked_patterns).reshape(count, count)

    def whitener(self, variances: Variances) -> Array:
        return whitener_of(self.covariance(variances))

    def own_variances(self, variances: Variances) -> Array:
        return floats([variances[effect.scatter] for effect in self.run.effects])


def whitened(runs: Sequence[LinearRun], whiteners: Sequence[Array], rows: Array) -> Array:
    """`rows` has one row for each reading."""
    return np.concatenate([matrix @ rows[each.run.rows] for each, matrix in zip(runs, whiteners, strict=True)])


def posterior_covariance(white_design: Array) -> Array:
    """Return the parameters' covariance in spreads of their priors, each of which adds 1 to the normal equations."""
    count = white_design.shape[1]
    root = np.linalg.inv(np.linalg.qr(np.vstack([white_design, np.eye(count)]), mode="r"))
    return floats(root @ root.T)
