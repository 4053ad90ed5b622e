"""What an exchanger report says of the film coefficients that wall temperatures give."""

import numpy as np

from heatfit.report.document import Block, Equation
from heatfit.report.headlines import Headline
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import extent, say, symbols
from heatfit.studies.exchanger.points.films import condensate_films, film_key
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.studies.exchanger.report.figures import film_figure
from heatfit.studies.exchanger.results import ExchangerResult


def _with_film(result: ExchangerResult, name: str) -> list[OperatingPoint]:
    return [point for point in result.points if film_key(name) in point.results]


def walled_streams(result: ExchangerResult) -> list[str]:
    return [name for name in result.media if _with_film(result, name)]


def _headline(result: ExchangerResult, name: str) -> Headline:
    points = _with_film(result, name)
    sound = [point for point in points if not point.left_out]
    ratios: dict[str, list[float]] = {}
    for point in sound:
        for orientation, film in condensate_films(name, point.streams[name], result.study).items():
            ratios.setdefault(orientation, []).append(point.results[film_key(name)].value / film)
    scope = "From the measured wall temperature." if sound else "No point is sound, so these values are in doubt."
    for orientation, each in ratios.items():
        scope += f" It is {np.median(each):.2f} times Nusselt's for one {orientation} tube."
    span = extent(point.results[film_key(name)].value for point in sound or points)
    return Headline(f"Film of {name}", say("`α` = {span:3s W/(m² K)}", span=span), scope)


def wall_headlines(result: ExchangerResult) -> list[Headline]:
    return [_headline(result, name) for name in walled_streams(result)]


def _table(result: ExchangerResult, name: str) -> DataTable:
    points = _with_film(result, name)
    theory = [condensate_films(name, point.streams[name], result.study) for point in points]
    orientations = list(dict.fromkeys(key for films in theory for key in films))
    rows: list[list[Cell]] = [
        [point.setting.id, point.streams[name].wall, point.results[film_key(name)], *map(films.get, orientations)]
        for point, films in zip(points, theory, strict=True)
    ]
    fields = [Field("Point"), Field("Wall", "°C"), Field(symbols("α"), "W/(m² K)")]
    fields += [Field(f"Nusselt, {orientation}", "W/(m² K)") for orientation in orientations]
    return DataTable(f"wall-{name}", f"The film of {name}, point by point.", fields, rows)


def wall_blocks(result: ExchangerResult) -> list[Block]:
    blocks: list[Block] = []
    for name in walled_streams(result):
        blocks += [film_figure(_with_film(result, name), name, result.study), _table(result, name)]
    return blocks


def wall_method(result: ExchangerResult) -> list[Block]:
    if not walled_streams(result):
        return []
    return [
        Equation("α = Q/(F·Δt_w)"),
        say(
            "`F` is the area on that stream's side. `Δt_w` lies between the stream's mean temperature over the surface "
            "and the mean of the wall's sensors, which are taken to sit on that side and to be spread evenly along it."
        ),
    ]
