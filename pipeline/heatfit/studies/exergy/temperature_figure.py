"""The temperatures along a heater: the figure that defines the study's symbols."""

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.report.figures.plots import Arrow, Axis, Layer, Math, Note, Panel, Plot, Series
from heatfit.sentences import say
from heatfit.studies.exergy.heater import HeaterModel

_BLACK = 6  # the palette's group
_MARGIN = 0.19  # beside the area, for the symbols


def _profiles(heater: HeaterModel, place: Array, inlet: float, terminal: float) -> tuple[Array, Array]:
    """Return the temperatures of the hot and the cold side, starting at the end with the inlet difference."""
    difference = inlet * (terminal / inlet) ** place
    if heater.case.type == "condensing":
        cold = -difference
    else:
        transferred = np.cumsum(difference) - difference[0]
        cold = -heater.cold_rise * transferred / transferred[-1]
    known_side = cold + difference if heater.case.hot_is_known else cold
    cold = cold + (heater.known - np.trapezoid(known_side, place))
    return cold + difference, cold


def _guide(start: float, stop: float, temperature: float) -> Series:
    return Series(floats([start, stop]), floats([temperature] * 2), "", "thin", None)


def _dimension(place: float, low: float, high: float, symbol: str, room: float) -> list[Layer]:
    """A double arrow with its symbol; where that would not fit, a stroke with the symbol below it."""
    if high - low < 3 * room:
        return [Series(floats([place] * 2), floats([low, high]), "", "thin", None), Note(place, low - room, symbol)]
    return [Arrow((place, (low + high) / 2), (place, end), symbol, _BLACK) for end in (low, high)]


def _symbols(place: Array, hot: Array, cold: Array) -> list[Layer]:
    room = 0.05 * (hot.max() - cold.min())
    hot_mean, cold_mean = (float(np.trapezoid(side, place)) for side in (hot, cold))
    left, right = -0.6 * _MARGIN, 1 + 0.6 * _MARGIN
    layers = [
        *_dimension(0, cold[0], hot[0], Math(r"$\vartheta_e$"), room),
        *_dimension(1, cold[-1], hot[-1], Math(r"$\vartheta_a$"), room),
        *_dimension(0.45, cold_mean, hot_mean, Math(r"$\vartheta_m$"), room),
        _guide(0.3, 0.7, hot_mean),
        _guide(0.3, 0.7, cold_mean),
        Note(0.65, hot_mean + room, Math(r"$T_D$")),
        Note(0.65, cold_mean - 1.2 * room, Math(r"$T_W$")),
        _guide(left, 0, cold[0]),
        _guide(left, 1, cold[-1]),
        *_dimension(left, cold.min(), cold.max(), Math(r"$\Delta T_W$"), room),
    ]
    if hot[0] - hot[-1] > room / 10:  # condensing steam does not cool
        layers += [_guide(0, right, hot[0]), _guide(1, right, hot[-1])]
        layers += _dimension(right, hot[-1], hot[0], Math(r"$\Delta T_D$"), room)
    return layers


def temperature_figure(heater: HeaterModel, terminal: float, end_gap: float) -> Plot:
    inlet, place = terminal + end_gap, np.linspace(0, 1, 80)
    hot, cold = _profiles(heater, place, inlet, terminal)
    condenses = heater.case.type == "condensing"  # then the inlet is the water's, and the steam has no direction
    labels = ("hot side", "cold side →") if condenses else ("hot side →", "cold side ←")
    layers = [Series(place, hot, labels[0], "line", 1), Series(place, cold, labels[1])]
    caption = say(
        "{name}: the temperatures{flow} at the optimum, and their symbols. The difference is `ϑ_e` = "
        "{inlet:.3g K} where the {side} side enters and `ϑ_a` = {terminal:.3g K} where it leaves. `T_D` and `T_W` are "
        "the means of the hot and the cold side, `ϑ_m` lies between them, and `ΔT_D` and `ΔT_W` are the sides' "
        "changes.",
        name=heater.case.name,
        flow="" if condenses else " in counterflow",
        side="cold" if condenses else "hot",
        inlet=inlet,
        terminal=terminal,
    )
    extent = hot.max() - cold.min()
    across = Axis("Share of the area", limits=(-_MARGIN, 1 + _MARGIN))
    up = Axis(Math("Temperature $T$"), "°C", limits=(cold.min() - 0.13 * extent, hot.max() + 0.11 * extent))
    panel = Panel(across, up, [*layers, *_symbols(place, hot, cold)])
    return Plot(f"temperatures-{heater.case.id}", caption, [[panel]])
