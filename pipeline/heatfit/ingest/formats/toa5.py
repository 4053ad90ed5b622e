"""Campbell Scientific's TOA5: a line on the station, then names, units, and how each column was processed."""

from dataclasses import replace

from heatfit.ingest.text.grid import Grid


def recognises(grid: Grid) -> bool:
    return grid.rows[0][:1] == ["TOA5"]


def convert(grid: Grid) -> Grid:
    stations = [index for index, row in enumerate(grid.rows) if row[:1] == ["TOA5"]]
    dropped = {*stations, *(index + 3 for index in stations)}
    kept = [index for index in range(len(grid.rows)) if index not in dropped]
    return replace(
        grid,
        rows=[["" if cell in ("TS", "RN") else cell for cell in grid.rows[index]] for index in kept],
        lines=[grid.lines[index] for index in kept],
        details=grid.details | {"format": "Campbell TOA5"},
        header_rows=2,
        overloads=(7999.0, -7999.0),
    )
