"""LabVIEW's LVM: segments, each with its own units, start and step, put together as one table."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from heatfit.ingest.text.cells import bare_number, cell_at
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.time.stamps import DAY, day_number, split_stamps
from heatfit.ingest.time.zones import WallClock
from heatfit.messages import InputError, Notice

_X = "X_Value"


@dataclass
class _Segment:
    settings: dict[str, Row] = field(default_factory=dict)
    names: Row = field(default_factory=list)
    names_line: int = 0
    rows: list[tuple[int, Row]] = field(default_factory=list)
    known_times: dict[int, list[float]] = field(default_factory=dict)

    @cached_property
    def channels(self) -> list[int]:
        return [column for column, name in enumerate(self.names) if name and name != _X]

    def setting(self, key: str, column: int) -> str:
        return cell_at(self.settings.get(key, []), column)

    def number(self, key: str, column: int) -> float:
        return bare_number(self.setting(key, column))

    def began(self, column: int) -> float:
        """The clock time of the channel's first sample, in seconds since 1970."""
        day = day_number(self.setting("Date", column), "year-first")
        return DAY * day + float(split_stamps([self.setting("Time", column)]).seconds()[0])

    def x_column(self, column: int) -> int:
        return max(index for index, name in enumerate(self.names[:column]) if name == _X)

    def _logged(self, column: int) -> list[float]:
        source = self.x_column(column)
        return [bare_number(cell_at(row, source)) for _, row in self.rows]

    def _late(self, column: int) -> float:
        """How long after the first channel this one began. A scanner's delay within one step does not count."""
        lead = self.channels[0]
        if column == lead or self.setting("Samples", column) == "1":
            return 0.0
        late = round(self.began(column) - self.began(lead), 6) if self.began(column) > 0 < self.began(lead) else 0.0
        return late if abs(late) > self.number("Delta_X", column) / 2 else 0.0

    def _counted(self, column: int, start: float, logged: list[float]) -> list[float]:
        """By the channel's own step. Where one header serves many blocks, each starts from the X of its first row."""
        step, block = self.number("Delta_X", column), max(self.number("Samples", each) for each in self.channels)
        times, base, count, after_blank = [], start, 0, False
        for index, (_, row) in enumerate(self.rows):
            blank = not cell_at(row, column)
            starts_block = (block >= 1 and index % block == 0) or (after_blank and not blank)
            if starts_block and math.isfinite(logged[index] - logged[0]):
                base, count = start + logged[index] - logged[0], 0
            times.append(math.nan if blank else base + count * step)
            count, after_blank = count + (not blank), blank
        return times

    def times(self, column: int) -> list[float]:
        """An X column holds for the channel after it. Others go by their own start and Delta_X, where those differ."""
        if column not in self.known_times:
            self.known_times[column] = self._times(column)
        return self.known_times[column]

    def _times(self, column: int) -> list[float]:
        lead, owner = self.channels[0], self.x_column(column) + 1
        late, step = self._late(column), self.number("Delta_X", column)
        if column == owner:
            own = self._logged(column)
            if not any(map(math.isfinite, own)):
                own = [self.number("X0", column) + index * step for index in range(len(self.rows))]
            shift = self.times(lead)[0] + late - own[0] if late else 0.0
            return [time + shift for time in own]
        shared = self.times(owner)
        offset = late or self.number("X0", column) - self.number("X0", owner)
        offset = offset if abs(offset) > step / 2 else 0.0
        same_step = step == self.number("Delta_X", owner) or self.setting("Samples", owner) == "1"
        if not step > 0 or (same_step and not offset):
            return shared
        return self._counted(column, shared[0] + offset, self._logged(column))


def recognises(grid: Grid) -> bool:
    return grid.rows[0][:1] == ["LabVIEW Measurement"]


def _segments(grid: Grid) -> list[_Segment]:
    segments = [_Segment()]
    special = False
    for line, row in zip(grid.lines, grid.rows, strict=True):
        key, segment = cell_at(row, 0), segments[-1]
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
    return [segment for segment in segments if segment.rows and segment.channels]


def _keys(segment: _Segment) -> dict[tuple[str, str, int], int]:
    """Each channel's column, by its name, its unit and its rank among like channels."""
    seen: Counter[str] = Counter()
    keys = {}
    for column in segment.channels:
        name = segment.names[column]
        seen[name] += 1
        keys[name, segment.setting("Y_Unit_Label", column), seen[name]] = column
    return keys


def _own_times(segments: list[_Segment], channels: list[tuple[str, str, int]]) -> list[bool]:
    """Which channels need a time column, because the one before them will not do."""
    timed = [index == 0 for index in range(len(channels))]
    for segment in segments:
        columns, previous = _keys(segment), segment.channels[0]
        for index, key in enumerate(channels):
            column = columns.get(key, segment.channels[0])
            if key[0] != "Comment":
                timed[index] |= segment.times(column) is not segment.times(previous)
                previous = column
    return timed


def _clock(first: _Segment) -> WallClock | None:
    """LabVIEW writes the computer's local time, and 1904 for a signal that has no start."""
    lead = first.channels[0]
    zero = first.began(lead) - first.times(lead)[0]
    return WallClock(zero) if zero > 0 else None


def convert(grid: Grid) -> Grid:
    segments = _segments(grid)
    if not segments:
        raise InputError("not_a_table", "", "This LVM file has a header but no readings. Check that logging began.")
    channels = list(dict.fromkeys(key for segment in segments for key in _keys(segment)))
    timed = _own_times(segments, channels)
    dimension = segments[0].setting("X_Dimension", 1)
    x_heading = [_X, "s"] if dimension.casefold() in ("", "time", "zeit", "temps") else [dimension, ""]
    heading = []
    for (name, unit, _), has_time in zip(channels, timed, strict=True):
        heading += [x_heading, [name, unit]] if has_time else [[name, unit]]
    rows = [[name for name, _ in heading], [unit for _, unit in heading]]
    lines = [segments[0].names_line] * 2
    first, latest, notices = segments[0], -math.inf, []
    for segment in segments:
        columns = _keys(segment)
        lead = min(columns.values(), default=1)
        times = [
            segment.times(columns.get(key, lead)) if has else None for key, has in zip(channels, timed, strict=True)
        ]
        own, shift = times[0] or [], 0.0
        if own and own[0] <= latest:  # X starts again, so only the segment's clock time says where it belongs
            shift = segment.began(lead) - first.began(first.channels[0]) + first.times(first.channels[0])[0] - own[0]
            shift = shift if math.isfinite(shift) else 0.0
        latest = own[-1] + shift if own else latest
        if not cell_at(segment.rows[0][1], 0) and segment.setting("Samples", lead) == "1":
            message = "The file has no X column, so its Delta_X was used. LabVIEW often leaves that at 1; check it."
            notices.append(Notice("time_assumed", "", message))
        mark = "," if "," in segment.setting("Delta_X", lead) + cell_at(segment.rows[0][1], lead) else "."
        for index, (line, row) in enumerate(segment.rows):
            cells = []
            for key, time in zip(channels, times, strict=True):
                if time:
                    cells.append(f"{time[index] + shift:.12e}".replace(".", mark).replace("nan", ""))
                cells.append(cell_at(row, columns[key]) if key in columns else "")
            rows.append(cells)
            lines.append(line)
    details = grid.details | {"format": "LabVIEW LVM", "segments": str(len(segments))}
    return replace(
        grid,
        rows=rows,
        lines=lines,
        details=details,
        header_rows=2,
        spaced_text=None,
        notices=tuple(notices),
        clock=_clock(first),
    )
