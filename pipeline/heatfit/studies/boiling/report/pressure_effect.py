"""How α rises with the pressure, by published correlations and by the points of one fluid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array
from heatfit.messages import InputError
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.report.document import Block
from heatfit.report.figures.plots import Axis, Layer, Math, Note, Panel, Plot, Series
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import say
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.correlation.pressure_effect import (
    CONSTANT_FACTORS,
    NO_CURVE,
    PressureDeviation,
    pressure_deviations,
    pressure_ratio,
    shows_pressure_effect,
)
from heatfit.studies.boiling.correlation.published import MethodRank, Reference
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.report.figures import BEST, series_title

_NUMBER_HEIGHT = 0.042  # of the axis


@dataclass(frozen=True)
class _Curve:
    number: int
    name: str
    title: str
    ratio: Array


def _curves(
    names: Sequence[str], correlation: BoilingCorrelation, study: BoilingStudy, pressure: Array, reference: Reference
) -> tuple[list[_Curve], list[str]]:
    """Returns the curves, numbered by their place in `names`, and a sentence for each that cannot be drawn."""
    curves, omitted = [], []
    inferred = set(study.series[correlation.series.name].inferred) - set(CONSTANT_FACTORS)
    for number, name in enumerate(names, 1):
        method = METHODS[name]
        title = method.title + (", inferred" if inferred & {*method.required, *method.optional} else "")
        try:
            curves.append(_Curve(number, name, title, pressure_ratio(name, correlation, study, pressure, reference)))
        except InputError as error:
            omitted.append(f" No. {number}, {method.title}, is not drawn. {error.message}")
    return curves, omitted


def _numbers(curves: Sequence[_Curve], place: float, step: float) -> list[Note]:
    """Puts each curve's number at its end, spread evenly where they would be less than the factor `step` apart."""
    ends = sorted((float(each.ratio[-1]), each.number) for each in curves if np.isfinite(each.ratio[-1]))
    room = step ** np.arange(len(ends))
    bare = np.array([end for end, _ in ends]) / room
    pushed_up, pushed_down = np.maximum.accumulate(bare), np.minimum.accumulate(bare[::-1])[::-1]
    heights = np.sqrt(pushed_up * pushed_down) * room
    return [Note(place, float(height), str(number)) for height, (_, number) in zip(heights, ends, strict=True)]


def _panel(
    study: BoilingStudy, own: Sequence[BoilingCorrelation], curves: Sequence[_Curve], grid: Array, reference: Reference
) -> Panel:
    across = grid / reference.pressure
    lines = [Series(across, each.ratio, f"{each.number} {each.title}", "line", i) for i, each in enumerate(curves)]
    for index, each in enumerate(own):
        points = each.series.fitted
        ratio = points.alpha / each.curve(points.flux, reference.pressure)
        label, group = series_title(study, each.series.name), None if index < 2 else index
        lines.append(
            Series(points.pressure / reference.pressure, ratio, label, "hollow" if index % 2 else "points", group)
        )
    ratios = np.concatenate([each.y for each in lines])
    width, step = across[-1] / across[0], (np.nanmax(ratios) / np.nanmin(ratios)) ** _NUMBER_HEIGHT
    layers: list[Layer] = [*lines, *_numbers(curves, across[-1] * width**0.04, step)]
    x = Axis(Math("$p/p_0$"), log=True, limits=(across[0] / width**0.04, across[-1] * width**0.09))
    return Panel(x, Axis(Math(r"$\alpha_p/\alpha_{p_0}$"), log=True), layers, height=1.2)


def _table(fluid: str, title: str, curves: Sequence[_Curve], deviations: Mapping[str, PressureDeviation]) -> DataTable:
    rows: list[list[Cell]] = []
    for curve in curves:
        deviation = deviations[curve.name]
        rows.append([curve.number, curve.title, 100 * deviation.at_highest, 100 * deviation.largest])
    fields = [Field("No."), Field("Correlation"), Field("At the highest pressure", "%", 2), Field("At most", "%", 2)]
    caption = say(
        "{title}: by how much each correlation's rise of `α` with pressure departs from the fitted one.", title=title
    )
    return DataTable(f"pressure-deviations-{fluid}", caption, fields, rows)


def pressure_effect(
    study: BoilingStudy, own: Sequence[BoilingCorrelation], ranks: Sequence[MethodRank], reference: Reference
) -> list[Block]:
    """A figure and a table for the series of one fluid."""
    own = [each for each in own if shows_pressure_effect(each, reference)]
    if not own:
        return []
    first, pressures = own[0], np.concatenate([each.series.fitted.pressure for each in own])
    fluid, grid = first.series.fluid.name, np.geomspace(pressures.min(), pressures.max(), 30)
    closest = [rank.id for rank in ranks if rank.predicted is not None and rank.id not in NO_CURVE][:BEST]
    curves, omitted = _curves(study.compare.curves or closest, first, study, grid, reference)
    caption = say(
        "{fluid}: the rise of `α` with pressure from `p₀` = {pressure:.3g bar}, by formula and by the points.{omitted}",
        fluid=fluid,
        pressure=reference.pressure / BAR,
        omitted="".join(omitted),
    )
    plot = Plot(f"pressure-effect-{fluid}", caption, [[_panel(study, own, curves, grid, reference)]])
    deviations = pressure_deviations(first, study, reference)
    return [plot, _table(fluid, series_title(study, first.series.name), curves, deviations)] if curves else [plot]
