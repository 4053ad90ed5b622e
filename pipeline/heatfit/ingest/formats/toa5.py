"""Campbell Scientific's TOA5: a line on the station, then names, units, and how each column was processed."""

from dataclasses import replace

from heatfit.ingest.text.grid import Grid


def recognises(grid: Grid) -> bool:
    return grid.rows[0][:1] == ["TOA5"]


def convert(grid: Grid) -> Grid:
    stations = [index for index, row in enumerate(grid.rows) if row[:1] == ["TOA5"]]
    dropped = {*stations, *(index + 3 for index in stations)}
    kept = [index for index in range(len(grid.rows)) if index not in dropped]
    # Among the units, TS marks the timestamp and RN the record number. Elsewhere they may be names.
    unit_rows = {index + 2 for index in stations}
    rows = [
        ["" if cell in ("TS", "RN") else cell for cell in grid.rows[index]] if index in unit_rows else grid.rows[index]
        for index in kept
    ]
    units = grid.rows[2] if len(grid.rows) > 2 else []
    return replace(
        grid,
        rows=rows,
        lines=[grid.lines[index] for index in kept],
        details=grid.details | {"format": "Campbell TOA5"},
        header_rows=2,
        overloads=(7999.0, -7999.0),
        counters=tuple(position for position, unit in enumerate(units) if unit == "RN"),
    )
