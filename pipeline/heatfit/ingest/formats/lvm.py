"""LabVIEW's LVM: segments, each with its own units, start and step, put together as one table."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.time.stamps import DAY, day_number, split_stamps
from heatfit.messages import InputError, Notice

_X = "X_Value"


@dataclass
class _Segment:
    settings: dict[str, Row] = field(default_factory=dict)
    names: Row = field(default_factory=list)
    names_line: int = 0
    rows: list[tuple[int, Row]] = field(default_factory=list)

    @property
    def channels(self) -> list[int]:
        return [column for column, name in enumerate(self.names) if name and name != _X]

    def setting(self, key: str, column: int) -> str:
        return _cell(self.settings.get(key, []), column)

    def began(self, column: int) -> float:
        return DAY * day_number(self.setting("Date", column), "year-first") + float(
            split_stamps([self.setting("Time", column)]).seconds()[0]
        )

    def x_column(self, column: int) -> int:
        return max(index for index, name in enumerate(self.names[:column]) if name == _X)

    def times(self, column: int) -> list[float]:
        """From the X column, or from X0 and Delta_X where the file was written without one."""
        source = self.x_column(column)
        logged = [_number(_cell(row, source)) for _, row in self.rows]
        if any(map(math.isfinite, logged)):
            return logged
        start, step = (_number(self.setting(key, column)) for key in ("X0", "Delta_X"))
        return [start + index * step for index in range(len(self.rows))]


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def recognises(grid: Grid) -> bool:
    return grid.rows[0][:1] == ["LabVIEW Measurement"]


def _segments(grid: Grid) -> list[_Segment]:
    segments = [_Segment()]
    special = False
    for line, row in zip(grid.lines, grid.rows, strict=True):
        key, segment = _cell(row, 0), segments[-1]
        if special or key == "***Start_Special***":
            special = key != "***End_Special***"
        elif key == _X:
            if segment.rows:
                segments.append(segment := _Segment(dict(segment.settings)))
            segment.names, segment.names_line = row, line
        elif key[:1].isalpha() and (key in ("Channels", "Notes", "LabVIEW Measurement") or not segment.rows):
            if segment.rows:
                segments.append(segment := _Segment(names=segment.names, names_line=segment.names_line))
            segment.settings[key] = row
        elif segment.names and any(row) and not key.startswith("***"):
            segment.rows.append((line, row))
    return [segment for segment in segments if segment.rows]


def _keys(segment: _Segment) -> dict[tuple[str, str, int], int]:
    """Each channel's column, by its name, its unit and its rank among like channels."""
    seen: Counter[str] = Counter()
    keys = {}
    for column in segment.channels:
        name = segment.names[column]
        seen[name] += 1
        keys[name, segment.setting("Y_Unit_Label", column), seen[name]] = column
    return keys


def convert(grid: Grid) -> Grid:
    segments = _segments(grid)
    if not segments:
        raise InputError("not_a_table", "", "This LVM file has a header but no readings. Check that logging began.")
    channels = list(dict.fromkeys(key for segment in segments for key in _keys(segment)))
    own_times = len(segments[0].channels) > 1 and segments[0].names.count(_X) > 1
    timed = [index == 0 or (own_times and key[0] != "Comment") for index, key in enumerate(channels)]
    dimension = segments[0].setting("X_Dimension", 1)
    x_heading = [_X, "s"] if dimension.casefold() in ("", "time", "zeit", "temps") else [dimension, ""]
    heading = [pair for key, has in zip(channels, timed, strict=True) for pair in [x_heading] * has + [list(key[:2])]]
    rows, lines = [[name for name, _ in heading], [unit for _, unit in heading]], [segments[0].names_line] * 2
    first, latest, notices = segments[0], -math.inf, []
    for segment in segments:
        columns = _keys(segment)
        lead = min(columns.values(), default=1)
        times = [
            segment.times(columns.get(key, lead)) if has else None for key, has in zip(channels, timed, strict=True)
        ]
        own, shift = times[0] or [], 0.0
        if own and own[0] <= latest:  # X starts again, so only the segment's clock time says where it belongs
            shift = segment.began(lead) - first.began(1) + first.times(1)[0] - own[0]
            shift = shift if math.isfinite(shift) else 0.0
        latest = own[-1] + shift if own else latest
        if not _cell(segment.rows[0][1], 0) and segment.setting("Samples", lead) == "1":
            message = "The file has no X column, so its Delta_X was used. LabVIEW often leaves that at 1; check it."
            notices.append(Notice("time_assumed", "", message))
        mark = "," if "," in segment.setting("Delta_X", lead) + _cell(segment.rows[0][1], lead) else "."
        for index, (line, row) in enumerate(segment.rows):
            cells = []
            for key, time in zip(channels, times, strict=True):
                if time:
                    cells.append(f"{time[index] + shift:.12e}".replace(".", mark).replace("nan", ""))
                cells.append(_cell(row, columns[key]) if key in columns else "")
            rows.append(cells)
            lines.append(line)
    details = grid.details | {"format": "LabVIEW LVM", "segments": str(len(segments))}
    return replace(
        grid, rows=rows, lines=lines, details=details, header_rows=2, spaced_text=None, notices=tuple(notices)
    )
