"""A fitted correlation that can be evaluated, saved and loaded."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.fit.estimate import Contribution, Estimate, coverage_factor
from heatfit.fit.formulas.formula import Formula
from heatfit.fit.formulas.problem import Space, in_space
from heatfit.fit.nonlinear import jacobian
from heatfit.fit.regression import Component, Regression
from heatfit.messages import InputError, quoted
from heatfit.physics.broadcasting import broadcast

FORMAT = 1
_RANGE_SLACK = 1e-9  # of a range's end, for rounding


@dataclass(frozen=True)
class Evaluation:
    value: Array
    low: Array
    high: Array
    """`low` and `high` are the ends of the 95 % interval."""
    in_range: Mask


def _finite_or_none(number: float) -> float | None:
    return number if math.isfinite(number) else None


@dataclass(frozen=True)
class Correlation:
    """A fitted formula with its uncertainty and its range. `fit_table` and a study's `correlation(name)` give one.

    Attributes
    ----------
    y : str
        What the formula gives.
    formula : str
        In its inputs and its constants.
    ranges : dict
        For each input, the lowest and the highest value among the fitted points.
    units : dict
        Of `y` and of each input, as in the fitted table; None for none.
    simulated : bool
        Whether the points were simulated.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"Re": [1e3, 1e4, 1e5, 1e6], "Nu": [10.1, 31.3, 101.0, 315.0]})
    >>> heatfit.fit_table(table, "Nu", "Re").correlation().save("nusselt.json")
    >>> found = heatfit.Correlation.load("nusselt.json").evaluate(Re=[4e4, 4e6])
    >>> found.value.round(), found.in_range
    (array([ 63., 631.]), array([ True, False]))
    """

    y: str
    formula: str
    ranges: Mapping[str, tuple[float, float]]
    units: Mapping[str, str | None]
    simulated: bool
    _names: Sequence[str] = field(repr=False)
    """The names of the regression's parameters."""
    _fixed: Mapping[str, float] = field(repr=False)
    _regression: Regression = field(repr=False, compare=False)
    _space: Space = field(repr=False)

    @property
    def parameters(self) -> dict[str, Estimate]:
        formula, found = Formula.parse(self.formula), {}
        for name, value in self._fixed.items():
            found[name] = Estimate.exact(value)
        for place, (name, value) in enumerate(zip(self._names, self._regression.values, strict=True)):
            found[name] = self._regression.parameter(place)
            if self._space == "log" and name in formula.coefficients and value > 0:
                found[name] = found[name].scaled(1 / value, math.log(value) - 1).exp()
        return {name: found[name] for name in formula.names if name in found}

    def _inputs(self, table: Any, columns: Mapping[str, Any]) -> dict[str, Array]:
        given = {}
        for name in self.ranges:
            for source, key in ((columns, name), (table, name), (table, f"{name} ({self.units.get(name)})")):
                if name not in given and source is not None and key in source:
                    given[name] = source[key]
        if strangers := [name for name in columns if name not in self.ranges]:
            raise InputError("unknown_key", strangers[0], f"This is no input here. They are {quoted(self.ranges)}.")
        return dict(zip(given, broadcast(**given), strict=True))

    def evaluate(self, table: Any = None, /, *, new_point: bool = False, **inputs: Any) -> Evaluation:
        """At inputs that are given by name, or as the columns of a DataFrame or a dict, in the fitted table's units.

        The result has `value`, the ends `low` and `high` of its 95 % interval, and `in_range`. With `new_point`, the
        interval is that of one more measurement.
        """
        formula, given = Formula.parse(self.formula), self._inputs(table, inputs)
        shape = np.broadcast_shapes(*(values.shape for values in given.values()))

        def predicted(values: Array) -> Array:
            constants = dict(zip(self._names, values, strict=True))
            return floats(np.broadcast_to(formula({**given, **self._fixed, **constants}), shape))

        regression, value = self._regression, predicted(self._regression.values)
        gradients = jacobian(lambda values: in_space(predicted(values), self._space).ravel(), regression.values)
        squares = np.zeros(len(gradients))
        for part in regression.components:
            variance = np.einsum("ij,jk,ik->i", gradients, part.covariance, gradients)
            squares += coverage_factor(part.dof) ** 2 * np.maximum(variance, 0.0)
        for scatter in regression.new_point if new_point else ():
            squares += (coverage_factor(scatter.dof) * scatter.u) ** 2
        half = np.sqrt(squares).reshape(shape)
        low, high = (
            (value * np.exp(-half), value * np.exp(half)) if self._space == "log" else (value - half, value + half)
        )
        in_range = np.isfinite(value)
        for name, values in given.items():
            lowest, highest = self.ranges[name]
            in_range &= (values >= lowest - _RANGE_SLACK * abs(lowest)) & (
                values <= highest + _RANGE_SLACK * abs(highest)
            )
        return Evaluation(value, low, high, in_range)

    def __call__(self, table: Any = None, /, **inputs: Any) -> Evaluation:
        return self.evaluate(table, **inputs)

    def to_json(self) -> str:
        regression = self._regression
        data = {
            "format": FORMAT,
            "source": "simulated" if self.simulated else "measured",
            "y": self.y,
            "formula": self.formula,
            "parameters": {name: each.to_json() for name, each in self.parameters.items()},
            "ranges": dict(self.ranges),
            "units": dict(self.units),
            "space": self._space,
            "fitted": list(self._names),
            "covariances": [
                {"source": part.source, "dof": _finite_or_none(part.dof), "matrix": part.covariance.tolist()}
                for part in regression.components
            ],
            "scatter": [vars(part) | {"dof": _finite_or_none(part.dof)} for part in regression.new_point],
        }
        return json.dumps(data, indent=2, ensure_ascii=False) + "\n"

    def save(self, path: str | Path) -> None:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(self.to_json(), "utf-8")

    @classmethod
    def _from_data(cls, data: Any) -> "Correlation":
        values = {name: float(each["value"]) for name, each in data["parameters"].items()}
        names, ranges = (
            list(data["fitted"]),
            {name: (float(low), float(high)) for name, (low, high) in data["ranges"].items()},
        )
        components = [
            Component(part["source"], floats(part["matrix"]).reshape(len(names), len(names)), part["dof"] or math.inf)
            for part in data["covariances"]
        ]
        scatter = [Contribution(part["source"], float(part["u"]), part["dof"] or math.inf) for part in data["scatter"]]
        regression = Regression(
            floats([values.pop(name) for name in names]), tuple(components), floats([]), tuple(scatter)
        )
        if data["space"] not in ("log", "linear") or set(Formula.parse(data["formula"]).names) - {
            *names,
            *values,
            *ranges,
        }:
            raise ValueError("its formula does not match its constants")
        is_simulated = data["source"] == "simulated"
        return cls(
            data["y"], data["formula"], ranges, data["units"], is_simulated, names, values, regression, data["space"]
        )

    @classmethod
    def load(cls, path: str | Path) -> "Correlation":
        """Read a file that `save` wrote."""
        try:
            data = json.loads(Path(path).read_text("utf-8"))
            if data["format"] > FORMAT:
                raise InputError("bad_format", "", "A later heatfit wrote this. Upgrade to read it.")
            return cls._from_data(data)
        except InputError as error:
            raise error.within(str(path)) from None
        except OSError as error:
            raise InputError("missing_file", str(path), f"{error.strerror}. Check the name and the folder.") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            message = f"This is no saved correlation, or it is damaged ({error!r}). Fit and save it again."
            raise InputError("bad_format", str(path), message) from None


def from_power_law(
    y: str,
    formula: str,
    inputs: Mapping[str, Array],
    regression: Regression,
    *,
    places: Mapping[str, int],
    fixed: Mapping[str, float],
    units: Mapping[str, str],
    simulated: bool,
) -> Correlation:
    """Wrap a study's fit. `places` says where its constants stand; the first is the coefficient's logarithm."""
    own = regression.part(list(places.values()))
    values = floats([np.exp(own.values[0]), *own.values[1:]])
    scale = floats([values[0], *np.ones(len(values) - 1)])
    components = tuple(replace(part, covariance=part.covariance * np.outer(scale, scale)) for part in own.components)
    ranges = {name: (float(each.min()), float(each.max())) for name, each in inputs.items()}
    all_units = {name: units.get(name) for name in (y, *inputs)}
    own = replace(own, values=values, components=components)
    return Correlation(y, formula, ranges, all_units, simulated, list(places), fixed, own, "log")
