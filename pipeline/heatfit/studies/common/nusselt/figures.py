"""A Nusselt correlation drawn with its points, beside other series, and beside published correlations."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.arrays import Array, Mask, floats
from heatfit.report.figures import plots
from heatfit.studies.common.nusselt import NusseltLine

MODE_GROUP = {"heating": 1, "cooling": 0}

_MARGIN = 1.15  # the factor by which a line reaches beyond its points
_COLUMNS = 3

Axes = tuple[plots.Axis, plots.Axis]


def points_by_mode(line: NusseltLine, x: Array, y: Array, labelled: bool = True) -> list[plots.Layer]:
    looks: list[tuple[str, Mask, plots.Style]] = [
        ("heating", line.is_heating, "points"),
        ("cooling", ~line.is_heating, "hollow"),
    ]
    runs = [line.run_ids[index] for index in line.run_of_point]
    return [
        plots.Series(
            x[rows], y[rows], mode if labelled else "", style, MODE_GROUP[mode], ids=plots.ids_where(runs, rows)
        )
        for mode, rows, style in looks
        if rows.any()
    ]


def line_ends(line: NusseltLine) -> Array:
    return floats([line.x.min() / _MARGIN, line.x.max() * _MARGIN])


def _fitted(line: NusseltLine, label: str = "fit", group: int | None = None) -> plots.Series:
    ends = line_ends(line)
    return plots.Series(ends, floats([line.curve(end).value for end in ends]), label, "thin", group)


def correlation_figure(
    line: NusseltLine, axes: Axes, equation: str, caption: str, printed: tuple[float, float] | None = None
) -> plots.Plot:
    """`printed` is C and a of a paper's line for this series."""
    grid = np.geomspace(line_ends(line)[0], line_ends(line)[1], 25)
    upper = [*points_by_mode(line, line.x, line.y), _fitted(line)]
    lower = [*plots.relative_bands(grid, line.curve), *points_by_mode(line, line.x, 100 * line.deviations, False)]
    if printed:
        theirs = printed[0] * grid ** printed[1]
        ours = floats([line.curve(value).value for value in grid])
        upper.append(plots.Series(grid, theirs, "printed", "line", 2))
        lower.append(plots.Series(grid, 100 * (theirs / ours - 1), "", "line", 2))
    panels = [
        plots.Panel(*axes, upper, title=equation, shows="The points and the fitted line."),
        plots.residual_panel(axes[0], lower),
    ]
    return plots.Plot(f"correlation-{line.series}", caption, [panels])


def all_series_figure(lines: Sequence[NusseltLine], titles: Mapping[str, str], axes: Axes, caption: str) -> plots.Plot:
    layers: list[plots.Layer] = []
    for group, line in enumerate(lines):
        layers += [plots.Series(line.x, line.y, titles[line.series], "hollow", group), _fitted(line, "", group)]
    return plots.Plot("all-series", caption, [[plots.Panel(*axes, layers)]])


def literature_panel(line: NusseltLine, axes: Axes, title: str, published: Sequence[plots.Series]) -> plots.Panel:
    layers = [plots.Series(line.x, line.y, "points", "hollow", None), _fitted(line), *published]
    return plots.Panel(*axes, layers, title=title)


def literature_figure(panels: Sequence[plots.Panel], caption: str) -> plots.Plot:
    """One figure serves all series, since drawing is the slow part of a report."""
    count = min(len(panels), _COLUMNS)
    return plots.Plot("literature", caption, [list(panels[first::count]) for first in range(count)])
