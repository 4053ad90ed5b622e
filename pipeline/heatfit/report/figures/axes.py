"""Ticks and labels of an axis."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from heatfit.report.figures.plots import Axis, Math

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STEPS_IN_A_DECADE = ((1.0,), (1.0, 3.0), (1.0, 2.0, 5.0))
_FEWEST_TICKS = 3


def log_ticks(low: float, high: float) -> dict[float, str]:
    """Return the ticks of a logarithmic axis, each with its label."""
    powers = high >= 1e5 or low < 1e-3

    def label(value: float) -> str:
        exponent = math.floor(math.log10(value) + 1e-9)
        if not powers:
            return f"{value:g}"
        mantissa = f"{value / 10**exponent:.3g}"
        return ("" if mantissa == "1" else f"{mantissa}·") + "10" + str(exponent).translate(_SUPERSCRIPT)

    locators: list[Any] = [LogLocator(subs=steps, numticks=9) for steps in _STEPS_IN_A_DECADE]
    for locator in (*locators, MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3)):
        ticks = [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
        if len(ticks) >= _FEWEST_TICKS:
            break
    return {tick: label(tick) for tick in ticks}


def _set_log_ticks(axis: Any) -> None:
    ticks = log_ticks(*sorted(axis.get_view_interval()))
    axis.set_major_locator(FixedLocator(list(ticks)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: ticks.get(value, f"{value:g}")))
    axis.set_minor_formatter(NullFormatter())


def _with_powers(unit: str) -> str:
    """Write W/(m² K) as W m⁻² K⁻¹, so that a label holds no brackets within brackets."""
    above, bracket, below = unit.removesuffix(")").partition("/(")
    powers = (each.removesuffix("²") + ("⁻²" if each.endswith("²") else "⁻¹") for each in below.split())
    return " ".join([above, *powers]) if bracket else unit


def axis_title(label: str, unit: str) -> str:
    return f"{label} ({_with_powers(unit)})" if unit else str(label)


def finish_axis(axes: Axes, which: str, spec: Axis, labelled: bool, most_ticks: int) -> None:
    axis = getattr(axes, f"{which}axis")
    if not spec.ticks:
        axes.set_axis_off()
    elif spec.log:
        _set_log_ticks(axis)
    else:
        axis.set_major_locator(MaxNLocator(most_ticks, steps=[1, 2, 5, 10]))
    if labelled:
        axis.set_label_text(axis_title(spec.label, spec.unit), parse_math=isinstance(spec.label, Math))
