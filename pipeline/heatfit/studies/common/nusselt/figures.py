"""A Nusselt correlation drawn with its points, beside other series, and beside published correlations."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.report.figures.plots import (
    Axis,
    Layer,
    Panel,
    Plot,
    Series,
    Style,
    ids_where,
    relative_bands,
    residual_panel,
)
from heatfit.studies.common.nusselt import NusseltLine

MODE_GROUP = {"heating": 1, "cooling": 0}

_MARGIN = 1.15  # the factor by which a line reaches beyond its points
_COLUMNS = 3

Axes = tuple[Axis, Axis]


def points_by_mode(line: NusseltLine, x: Array, y: Array, labelled: bool = True) -> list[Layer]:
    looks: list[tuple[str, Mask, Style]] = [
        ("heating", line.is_heating, "points"),
        ("cooling", ~line.is_heating, "hollow"),
    ]
    runs = [line.run_ids[index] for index in line.run_of_point]
    return [
        Series(x[rows], y[rows], mode if labelled else "", style, MODE_GROUP[mode], ids=ids_where(runs, rows))
        for mode, rows, style in looks
        if rows.any()
    ]


def line_ends(line: NusseltLine) -> Array:
    return floats([line.x.min() / _MARGIN, line.x.max() * _MARGIN])


def _fitted(line: NusseltLine, label: str = "fit", group: int | None = None) -> Series:
    ends = line_ends(line)
    return Series(ends, floats([line.curve(end).value for end in ends]), label, "thin", group)


def correlation_figure(
    line: NusseltLine, axes: Axes, equation: str, caption: str, printed: tuple[float, float] | None = None
) -> Plot:
    """`printed` is C and a of a paper's line for this series."""
    grid = np.geomspace(line_ends(line)[0], line_ends(line)[1], 25)
    upper = [*points_by_mode(line, line.x, line.y), _fitted(line)]
    lower = [*relative_bands(grid, line.curve), *points_by_mode(line, line.x, 100 * line.deviations, False)]
    if printed:
        theirs = printed[0] * grid ** printed[1]
        ours = floats([line.curve(value).value for value in grid])
        upper.append(Series(grid, theirs, "printed", "line", 2))
        lower.append(Series(grid, 100 * (theirs / ours - 1), "", "line", 2))
    panels = [Panel(*axes, upper, title=equation), residual_panel(axes[0], lower)]
    return Plot(f"correlation-{line.series}", caption, [panels])


def all_series_figure(lines: Sequence[NusseltLine], titles: Mapping[str, str], axes: Axes, caption: str) -> Plot:
    layers: list[Layer] = []
    for group, line in enumerate(lines):
        layers += [Series(line.x, line.y, titles[line.series], "hollow", group), _fitted(line, "", group)]
    return Plot("all-series", caption, [[Panel(*axes, layers)]])


def literature_panel(line: NusseltLine, axes: Axes, title: str, published: Sequence[Series]) -> Panel:
    return Panel(*axes, [Series(line.x, line.y, "points", "hollow", None), _fitted(line), *published], title=title)


def literature_figure(panels: Sequence[Panel], caption: str) -> Plot:
    """One figure serves all series, since drawing is the slow part of a report."""
    count = min(len(panels), _COLUMNS)
    return Plot("literature", caption, [list(panels[first::count]) for first in range(count)])
