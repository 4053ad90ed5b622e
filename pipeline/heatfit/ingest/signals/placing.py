"""Where a further log's times fall on the clock of a run's first log."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.ingest.options import option
from heatfit.ingest.table import TimeAxis, TimeReading
from heatfit.ingest.time.stamps import DAY
from heatfit.ingest.time.zones import lead
from heatfit.messages import InputError, Notice

_HOUR = 3600.0
_TOGETHER = 300.0  # seconds within which two loggers are started, or stopped, for one run


@dataclass(frozen=True)
class _Placement:
    reading: TimeReading
    seconds: Array
    run: tuple[float, float]
    needs_zone: bool = False

    def overlap(self, shift: float = 0.0) -> float:
        """The share of the two spans that they have in common; negative if they do not meet."""
        start, stop = (end + shift for end in span(self.seconds))
        common = min(stop, self.run[1]) - max(start, self.run[0])
        return common / (max(stop, self.run[1]) - min(start, self.run[0]) or 1.0)

    def meets_only_as_written(self) -> bool:
        return self.overlap() >= 0 > max(self.overlap(_HOUR), self.overlap(-_HOUR))

    def is_whole_hours_off(self) -> bool:
        """Both logs would start together and end together, if one were in another zone."""
        apart = np.subtract(span(self.seconds), self.run)
        hours = round(apart[0] / _HOUR)
        return bool(hours and (np.abs(apart - hours * _HOUR) <= _TOGETHER).all())


def span(seconds: Array) -> tuple[float, float]:
    return float(np.nanmin(seconds)), float(np.nanmax(seconds))


def origin(first: TimeReading) -> float:
    """A run's time counts from its first row, unless the first log counts elapsed time itself."""
    return 0.0 if first.kind == "elapsed" else span(first.seconds)[0]


def placements(first: TimeReading, other: TimeReading) -> list[Array]:
    """The ways to put another log's times on the run's clock, likeliest first."""
    start, stop = span(first.seconds)
    if other.kind == "elapsed":
        if first.kind != "elapsed":
            return [other.seconds]
        same_clock = start <= 0.02 * (stop - start) or span(other.seconds)[0] >= start
        return [other.seconds] if same_clock else [other.seconds + start]
    if first.kind == "elapsed":
        return []
    days = 0 if first.kind == other.kind == "dated" else round(((start + stop) / 2 - np.nanmean(other.seconds)) / DAY)
    return [other.seconds + days * DAY - start]


def _on_the_wall(axis: TimeAxis, reading: TimeReading) -> TimeReading | None:
    """As a date or a time of day, if it is one or its start is known."""
    if reading.kind != "elapsed":
        return reading
    began = axis.clock.began
    return None if began is None else replace(reading, kind="dated", seconds=reading.seconds + began)


def _placed(run_axis: TimeAxis, first: TimeReading, axis: TimeAxis, reading: TimeReading) -> Iterator[_Placement]:
    run = span(first.seconds - origin(first))
    one, other = _on_the_wall(run_axis, first), _on_the_wall(axis, reading)
    if one is None or other is None:
        yield from (_Placement(reading, seconds, run) for seconds in placements(first, reading))
        return
    # A zone's offset depends on the date, which a bare time of day takes from the other log.
    starts = [span(each.seconds)[0] for each in (one, other) if each.kind == "dated"]
    ahead = lead(run_axis.clock, axis.clock, *((starts[0], starts[-1]) if starts else (None, None)))
    for seconds in placements(one, replace(other, seconds=other.seconds + (ahead or 0.0))):
        if "elapsed" in (first.kind, reading.kind):  # seconds since 1970 are only good to a fraction of a microsecond
            seconds = np.round(seconds + run[0], 6)
        yield _Placement(reading, seconds, run, ahead is None)


def _is_strained(axis: TimeAxis, placement: _Placement) -> bool:
    """Whether a time of day such as 09:04 would be taken for an elapsed time only because it fits."""
    reading = placement.reading
    if reading.kind != "elapsed" or axis.readings[0].kind != "clock":
        return False
    starts_late = span(placement.seconds)[0] > sum(placement.run) / 2 or span(reading.seconds)[0] >= 3600
    return starts_late or reading.time_format == "m:ss"


def _no_overlap(run_axis: TimeAxis, axis: TimeAxis, first_path: str) -> InputError:
    remedy = "Check that both belong to this run and that their clocks agree."
    if run_axis.clock.began is not None or axis.clock.began is not None:
        remedy += f" A start time recorded in a file counts; to put another in its place, set {option('start')}."
    elif run_axis.readings[0].kind == "elapsed":
        remedy = f'Say when that log began: {{ path = "{first_path}", start = "09:04:00" }}.'
    message = f"Its times ({axis.readings[0].form}) do not meet those of {first_path}. {remedy}"
    return InputError("logs_do_not_overlap", "", message)


def _zone_message(run_axis: TimeAxis, axis: TimeAxis, first_path: str, finding: str) -> str:
    def zone(offset: float | None) -> str:
        return "no stated zone" if offset is None else str(datetime.timezone(datetime.timedelta(seconds=offset)))

    return (
        f"Its times are in {zone(axis.clock.utc_offset)} and those of {first_path} in "
        f"{zone(run_axis.clock.utc_offset)}. {finding} Set {option('time_zone', 'Europe/Berlin')} to the time zone of "
        "the log that states none: a name, UTC, or an offset such as +01:00, which logs without a date need."
    )


def best_placement(run_axis: TimeAxis, axis: TimeAxis, first_path: str) -> tuple[TimeReading, Array, list[Notice]]:
    """The reading of `axis` that meets the run best, its seconds on the run's clock, and any doubt of its zone."""
    length = np.ptp(span(run_axis.seconds))
    firsts = [first for first in run_axis.readings if np.isclose(np.ptp(span(first.seconds)), length)]
    best: _Placement | None = None
    zone_may_help = False
    for placement in (p for first in firsts for own in axis.readings for p in _placed(run_axis, first, axis, own)):
        zone_may_help |= placement.needs_zone
        if placement.overlap() < 0 or _is_strained(axis, placement):
            continue
        # A less likely reading must do clearly better.
        if best is None or placement.overlap() > 2 * best.overlap() + 1e-9:
            best = placement
    # Stamps that end in +01:00 most likely show the lab's own clock. Those in UTC say nothing of it.
    is_in_utc = 0 in (run_axis.clock.utc_offset, axis.clock.utc_offset)
    if best is None and not (zone_may_help and is_in_utc):
        raise _no_overlap(run_axis, axis, first_path)
    if best is None or (best.needs_zone and is_in_utc and best.is_whole_hours_off()):
        finding = "As written, they do not meet." if best is None else "They start and end whole hours apart."
        raise InputError("missing_time_zone", "", _zone_message(run_axis, axis, first_path, finding))
    if not best.needs_zone or best.meets_only_as_written():
        return best.reading, best.seconds, []
    finding = "They were joined as if both were in one zone, and the results are wrong if they are not."
    doubt = Notice("missing_time_zone", "", _zone_message(run_axis, axis, first_path, finding))
    return best.reading, best.seconds, [doubt]
