"""The points and the fit against the first input, with its equation, and the parity plot."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.estimate import Estimate
from heatfit.fit.formulas.correlation import Correlation
from heatfit.report.figures.plots import Axis, Layer, Panel, Plot, Series, residual_panel

_PARITY_BAND = 0.2

_TOKEN = re.compile(r"`(?P<quoted>(?:[^`]|``)+)`|(?<![\w.])(?P<name>[^\W\d]\w*)|(?P<power>\s*\*\*\s*)|\s*\*\s*")
_FEWEST_DIGITS, _MOST_DIGITS = 4, 6


@dataclass(frozen=True)
class Drawn:
    label: str
    correlation: Correlation
    y: Array
    columns: Mapping[str, Array]

    @cached_property
    def fitted(self) -> Array:
        return self.correlation.evaluate(self.columns).value


def _against_first(drawn: Drawn, first: str, group: int, is_log: bool) -> list[Layer]:
    """The points are moved to the middle of the other inputs, so that one curve serves."""
    x = drawn.columns[first]
    middles = {
        name: np.exp(np.log(own).mean()) if (own > 0).all() else own.mean() for name, own in drawn.columns.items()
    }
    grid = np.geomspace(x.min(), x.max(), 80) if x.min() > 0 else np.linspace(x.min(), x.max(), 80)
    at_middle, curve = (drawn.correlation.evaluate({**middles, first: each}).value for each in (x, grid))
    moved = drawn.y * at_middle / drawn.fitted if is_log else drawn.y + at_middle - drawn.fitted
    label = f"{drawn.label}: {equation(drawn.correlation)}" if drawn.label else ""
    return [Series(x, moved, label, "points", group), Series(grid, curve, "", "thin", group)]


def _parity(groups: Sequence[Drawn], is_log: bool) -> Panel:
    correlation = groups[0].correlation
    everything = np.concatenate([values for drawn in groups for values in (drawn.y, drawn.fitted)])
    ends = floats([everything.min(), everything.max()])
    layers: list[Layer] = [Series(ends, ends, "equal", "thin", None)]
    layers += [Series(ends, (1 + sign * _PARITY_BAND) * ends, "± 20 %", "dashed", None) for sign in (1, -1)]
    layers += [Series(drawn.y, drawn.fitted, "", "points", group) for group, drawn in enumerate(groups)]
    unit = correlation.units[correlation.y] or ""
    return Panel(Axis(f"Measured {correlation.y}", unit, is_log), Axis(f"Fitted {correlation.y}", unit, is_log), layers)


def fit_plots(groups: Sequence[Drawn]) -> dict[str, Plot]:
    correlation = groups[0].correlation
    first, *others = correlation.ranges
    is_log = all((drawn.y > 0).all() and (drawn.fitted > 0).all() for drawn in groups)
    across = Axis(
        first, correlation.units[first] or "", is_log and all((each.columns[first] > 0).all() for each in groups)
    )
    upper = [layer for group, drawn in enumerate(groups) for layer in _against_first(drawn, first, group, is_log)]
    lower = []
    for group, drawn in enumerate(groups):
        misses = 100 * (drawn.y / drawn.fitted - 1) if is_log else drawn.y - drawn.fitted
        lower.append(Series(drawn.columns[first], misses, "", "points", group))
    unit = correlation.units[correlation.y] or ""
    lines = [equation(drawn.correlation) for drawn in groups if not drawn.label]
    lines += [f"at the mean {', '.join(others)}"] if others else []
    main = Panel(across, Axis(correlation.y, unit, is_log), upper, title="\n".join(lines))
    stack = [replace(main, height=0.72), residual_panel(across, lower, "%" if is_log else unit)]
    parity = [_parity(groups, is_log)]
    return {
        "both": Plot("both", "", [stack, parity]),
        "fit": Plot("fit", "", [stack]),
        "parity": Plot("parity", "", [parity]),
    }


def _number(constant: Estimate) -> str:
    """Write a constant with enough digits for a reader to compute the curve from it."""
    known = math.log10(abs(constant.value) / constant.u) if constant.value and 0 < constant.u < math.inf else 0
    text = f"{constant.value:.{min(max(math.ceil(known) + 1, _FEWEST_DIGITS), _MOST_DIGITS)}g}"
    return f"({text})" if constant.value < 0 else text


def equation(correlation: Correlation) -> str:
    constants = correlation.parameters

    def shown(token: re.Match[str]) -> str:
        if token["quoted"]:
            return f"({token['quoted'].replace('``', '`')})"
        if name := token["name"]:
            return _number(constants[name]) if name in constants else name
        return "^" if token["power"] else "·"

    return f"{correlation.y} = {_TOKEN.sub(shown, correlation.formula.removesuffix(' * 1**1'))}"
