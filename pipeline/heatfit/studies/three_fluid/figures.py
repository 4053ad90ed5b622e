"""The figures of a three-fluid study."""

from collections.abc import Sequence

import numpy as np

from heatfit.arrays import floats
from heatfit.physics.three_fluid.exchanger import ThreeFluid
from heatfit.physics.three_fluid.layout import ARRANGEMENTS, STREAMS, Directions
from heatfit.report.figures.plots import Arrow, Axis, Contours, Layer, Math, Note, Panel, Plot, Series
from heatfit.sentences import joined, spaced, symbols
from heatfit.studies.three_fluid.results import RankedFlow
from heatfit.studies.three_fluid.schema import Case

_X, _Y = Axis(Math(r"$\xi = x/X$")), Axis(Math(r"$\eta = y/Y$"))


def _temperature(label: str, exchanger: ThreeFluid) -> Axis:
    return Axis(f"{label}, dimensionless") if exchanger.duty is None else Axis(label, "°C")


def signs(directions: Directions) -> str:
    return ", ".join(directions).replace("-", "−")


def _conditions(case: Case) -> str:
    """The parameters of a dimensionless case, and any case's note."""
    if case.parameters is None:
        return case.note
    values = joined(", ", (symbols(name) + f" = {value:g}" for name, value in case.parameters.items()))
    inlets = f"; I enters at 1, II at {case.intermediate_inlet:g} and III at 0."
    return spaced("Parameters:", values + inlets, case.note)


def field_figure(case: Case, exchanger: ThreeFluid) -> Plot:
    grid = np.linspace(0, 1, 201)
    fields = exchanger.fields(len(grid))
    scale = _temperature("Temperature", exchanger)
    titles = [f"{stream} along {signs((way,))}" for stream, way in zip(STREAMS, exchanger.direction, strict=True)]
    axes = {direction[1] for direction in exchanger.direction}
    if len(axes) == 1:
        lines = [
            Series(grid, f[:, 0] if "y" in axes else f[0], title, "line", i)
            for i, (f, title) in enumerate(zip(fields, titles, strict=True))
        ]
        caption = spaced(case.name + ": the temperatures along the exchanger.", _conditions(case))
        return Plot(f"fields-{case.id}", caption, [[Panel(_Y if "y" in axes else _X, scale, lines)]])
    limits = (float(exchanger.inlet.min()), float(exchanger.inlet.max()))
    columns = [
        [Panel(_X, _Y, [Contours(grid, grid, f, limits, scale.unit, scale.label)], 0.85, title)]
        for f, title in zip(fields, titles, strict=True)
    ]
    caption = spaced(case.name + ": the three temperature fields.", _conditions(case))
    return Plot(f"fields-{case.id}", caption, columns, wide=True)


def _sketch(left: float, bottom: float, directions: Directions) -> list[Layer]:
    layers: list[Layer] = [Series(left + floats([0, 1, 1, 0, 0]), bottom + floats([0, 0, 1, 1, 0]), "", "thin", None)]
    for stream, (sign, axis) in enumerate(map(tuple, directions)):
        path = (0.1, 0.9) if sign == "+" else (0.9, 0.1)
        place = (0.25 * (stream + 1),) * 2
        x, y = (place, path) if axis == "y" else (path, place)
        layers.append(Arrow((left + x[0], bottom + y[0]), (left + x[1], bottom + y[1]), STREAMS[stream], stream))
    return layers


def arrangements_figure(case: Case, aim: str, ranking: Sequence[RankedFlow]) -> Plot:
    ranks = [rank.direction for rank in ranking]
    layers: list[Layer] = []
    for position, directions in enumerate(ARRANGEMENTS):
        left, bottom = 1.4 * (position % 5), 1.6 * (1 - position // 5)
        layers += _sketch(left, bottom, directions)
        layers.append(Note(left + 0.5, bottom - 0.27, f"{signs(directions)}\nrank {ranks.index(directions) + 1}"))
    panel = Panel(Axis("", limits=(-0.15, 6.75), ticks=False), Axis("", limits=(-0.55, 2.7), ticks=False), layers, 1.3)
    outlet = aim.replace(" ", " outlet of ")
    caption = (
        case.name + f": the ten arrangements, with the directions of I, II and III, and their rank for the {outlet}."
    )
    return Plot(f"arrangements-{case.id}", caption, [[panel]], wide=True)


def linearity_figure(case: Case, stream: str, exchanger: ThreeFluid) -> Plot:
    varied = np.linspace(exchanger.inlet.min(), exchanger.inlet.max(), 6)
    inlets = np.tile(exchanger.inlet[:, None], 6)
    inlets[STREAMS.index(stream)] = varied
    layers: list[Layer] = []
    for group, outlets in enumerate(exchanger.expansion.outlets @ inlets):
        layers.append(Series(varied, outlets, f"Fluid {STREAMS[group]}", "line", group))
    panel = Panel(_temperature(f"Inlet of {stream}", exchanger), _temperature("Mean outlet", exchanger), layers)
    return Plot(f"linearity-{case.id}", case.name + ": the mean outlets are linear in each inlet.", [[panel]])
