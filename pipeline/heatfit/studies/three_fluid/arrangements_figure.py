"""The ten arrangements, each sketched as three layers of fluid with the surfaces between them."""

from collections.abc import Sequence

from heatfit.arrays import floats
from heatfit.physics.three_fluid.layout import ARRANGEMENTS, STREAMS, Directions
from heatfit.report.figures.plots import Arrow, Axis, Band, Layer, Note, Panel, Plot, Series
from heatfit.sentences import say
from heatfit.studies.three_fluid.figures import signs
from heatfit.studies.three_fluid.results import CaseResult

# A sketch is an oblique view, one unit wide. These are heights in it.
_STREAM_HEIGHTS = (1.6, 0.8, 0.0)
_PLATE_HEIGHTS = {"I_II": 1.2, "II_III": 0.4}
_HALF_DEPTH = 0.11
_STEPS = {"x": (0.38, 0.0), "y": (0.2, 0.2)}  # half an arrow along each axis
_IN_A_ROW = 5
_WIDTH, _HEIGHT = 1.7, 3.0  # of a sketch with its margins


def _surface(name: str, left: float, bottom: float) -> list[Layer]:
    label = name.replace("_", "–")
    if name not in _PLATE_HEIGHTS:  # the outer two fluids meet around the middle one
        x, y = left + floats([1.0, 1.2, 1.2, 1.0]), bottom + floats(_STREAM_HEIGHTS)[[0, 0, 2, 2]]
        return [Series(x, y, "", "thin", None), Note(left + 1.17, bottom + _STREAM_HEIGHTS[0] + 0.15, label)]
    middle, slant = bottom + _PLATE_HEIGHTS[name], 2 * _HALF_DEPTH
    x = left + floats([0, slant, 1 - slant, 1])
    low, high = (middle + _HALF_DEPTH * floats(sides) for sides in ([-1, -1, -1, 1], [-1, 1, 1, 1]))
    return [Band(x, low, high, faint=True), Note(left + 0.5, middle, label)]


def _sketch(left: float, bottom: float, directions: Directions, surfaces: Sequence[str]) -> list[Layer]:
    layers = [layer for name in surfaces for layer in _surface(name, left, bottom)]
    for stream, (sign, axis) in enumerate(map(tuple, directions)):
        middle = floats([left + 0.5, bottom + _STREAM_HEIGHTS[stream]])
        step = floats(_STEPS[axis]) * (1 if sign == "+" else -1)
        layers.append(Arrow(tuple(middle - step), tuple(middle + step), "", stream))
        layers.append(Note(left - 0.08, middle[1], STREAMS[stream]))
    return layers


def arrangements_figure(result: CaseResult, aim: str) -> Plot:
    ranks = [rank.direction for rank in result.ranking]
    layers: list[Layer] = []
    for position, directions in enumerate(ARRANGEMENTS):
        left, bottom = _WIDTH * (position % _IN_A_ROW), -_HEIGHT * (position // _IN_A_ROW)
        layers += _sketch(left, bottom, directions, result.exchanger.surfaces)
        layers.append(Note(left + 0.5, bottom - 0.52, f"{signs(directions)}\nrank {ranks.index(directions) + 1}"))
    across = Axis("", limits=(-0.3, _IN_A_ROW * _WIDTH - 0.2), ticks=False)
    up = Axis("", limits=(-_HEIGHT - 0.9, 2.05), ticks=False)
    caption = say(
        "{name}: the ten arrangements in an oblique view, with `x` to the right and `y` into the page. The arrows are "
        "the fluids, and each surface bears the names of the two that it joins. Below are the directions of I, II and "
        "III, and the rank for the {outlet}.",
        name=result.case.name,
        outlet=aim.replace(" ", " outlet of "),
    )
    return Plot(f"arrangements-{result.case.id}", caption, [[Panel(across, up, layers, 1.7)]], wide=True)
