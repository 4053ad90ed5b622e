"""The figures of a three-fluid study."""

import numpy as np

from heatfit.physics.three_fluid.exchanger import ThreeFluid
from heatfit.physics.three_fluid.layout import STREAMS, Directions
from heatfit.report.figures.plots import Axis, Contours, Layer, Math, Panel, Plot, Series
from heatfit.sentences import joined, spaced, symbols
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
        [Panel(_X, _Y, [Contours(grid, grid, f, limits, scale.unit, scale.label)], 0.85, title, f"Fluid {stream}.")]
        for f, title, stream in zip(fields, titles, STREAMS, strict=True)
    ]
    caption = spaced(case.name + ": the three fluids' temperatures over the surface.", _conditions(case))
    return Plot(f"fields-{case.id}", caption, columns, wide=True)


def linearity_figure(case: Case, stream: str, exchanger: ThreeFluid) -> Plot:
    varied = np.linspace(exchanger.inlet.min(), exchanger.inlet.max(), 6)
    inlets = np.tile(exchanger.inlet[:, None], 6)
    inlets[STREAMS.index(stream)] = varied
    layers: list[Layer] = []
    for group, outlets in enumerate(exchanger.expansion.outlets @ inlets):
        layers.append(Series(varied, outlets, f"Fluid {STREAMS[group]}", "line", group))
    panel = Panel(_temperature(f"Inlet of {stream}", exchanger), _temperature("Mean outlet", exchanger), layers)
    caption = case.name + f": the mean outlets against the inlet of fluid {stream}, of which they are linear functions."
    return Plot(f"linearity-{case.id}", caption, [[panel]])
