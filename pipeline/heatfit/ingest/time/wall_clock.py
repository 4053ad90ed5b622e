"""Putting a time axis on the lab's clock: by a stated start, by the file's own start, and by a stated zone."""

import datetime
from dataclasses import replace

import numpy as np

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import TimeAxis, TimeReading
from heatfit.ingest.time.forms import clock_readings, dated_readings, stated_offset
from heatfit.ingest.time.stamps import split_stamps
from heatfit.ingest.time.zones import WallClock, offset_at_local, offset_at_utc, parse_zone
from heatfit.messages import InputError, Notice


def _started(axis: TimeAxis, start: str, stated: str | None) -> TimeAxis:
    """Put elapsed time on the clock, so that sheets with a time of day can be joined to it."""
    elapsed = next((reading for reading in axis.readings if reading.kind == "elapsed"), None)
    stamps = split_stamps([start])
    origins: list[TimeReading] = []
    if np.isfinite(stamps.first[0]):
        origins, _ = dated_readings(stamps, stated) if stamps.date[0] else clock_readings(stamps, "", "time-of-day")
    if not origins or np.isnan(origins[0].seconds[0]):
        raise InputError("bad_value", "", f'start = "{start}" is no time. Write 09:04:00 or 2026-03-16 09:04:00.')
    if elapsed is None:
        return axis
    readings = tuple(replace(origin, seconds=origin.seconds[0] + elapsed.seconds) for origin in origins)
    return replace(axis, readings=readings, as_written=axis.readings, clock=WallClock(utc_offset=stated_offset(stamps)))


def _has_offset(axis: TimeAxis, zone: datetime.tzinfo) -> bool:
    """The offset of a zone with summer time depends on the date."""
    return axis.readings[0].kind == "dated" or zone.utcoffset(None) is not None


def _in_zone(axis: TimeAxis, name: str) -> TimeAxis:
    """The offset at the start holds throughout, so that the time does not jump when summer time ends."""
    zone, clock = parse_zone(name), axis.clock
    if clock.utc_offset is None:
        return replace(axis, clock=replace(clock, zone=zone))
    if clock.began is None and not _has_offset(axis, zone):
        message = (
            "Its times have no date, so they and any window stay in the zone that the file states. "
            f"To convert them, give {option('time_zone')} as an offset such as +01:00."
        )
        return replace(
            axis, clock=replace(clock, zone=zone), notices=(*axis.notices, Notice("time_assumed", "", message))
        )
    start = float(np.nanmin(axis.seconds)) if clock.began is None else clock.began
    offset = offset_at_utc(zone, start - clock.utc_offset)
    shift = offset - clock.utc_offset
    if clock.began is not None:
        return replace(axis, clock=WallClock(clock.began + shift, offset, zone))
    readings = tuple(r if r.kind == "elapsed" else replace(r, seconds=r.seconds + shift) for r in axis.readings)
    return replace(axis, readings=readings, clock=WallClock(None, offset, zone))


def on_wall_clock(
    axis: TimeAxis, options: ReadOptions, from_file: WallClock | None, written_in: datetime.tzinfo | None
) -> TimeAxis:
    """`written_in` is the zone that the file's header names. One in the stamps themselves outranks it."""
    is_unmarked = axis.clock.utc_offset is None and axis.readings[0].kind != "elapsed"
    if written_in and is_unmarked and _has_offset(axis, written_in):
        axis = replace(axis, clock=WallClock(utc_offset=offset_at_local(written_in, float(np.nanmin(axis.seconds)))))
    if from_file and from_file.began is not None and axis.readings[0].kind == "elapsed":
        axis = replace(axis, clock=from_file)
    if options.start:
        axis = _started(axis, options.start, options.time_format)
    return _in_zone(axis, options.time_zone) if options.time_zone else axis
