"""Reading options that had no effect on a file. One that only confirms what is detected anyway did apply."""

import re
from collections.abc import Iterable, Mapping, Sequence

from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.table import TimeAxis, TimeReading
from heatfit.messages import Notice

_OF_THE_ROWS = ("first_line", "last_line", "names", "transpose")
_OF_THE_FILE = ("encoding", "delimiter", "sheet", "header_line", "unit_line")


def unused(options: ReadOptions, keys: Iterable[str], reason: str) -> list[Notice]:
    """Warns of each of these options that is set."""
    stated = options.model_dump(include=set(keys), exclude_defaults=True)
    message = f"has no effect here, since {reason}. Correct it or leave it out."
    return [Notice("option_unused", "", f"{option(key)} {message}") for key in stated]


def unused_by_frame(options: ReadOptions, *, in_study: bool) -> list[Notice]:
    """A study's options describe the file that the frame stands in for. Only some would have changed its numbers."""
    keys = _OF_THE_ROWS if in_study else (*_OF_THE_ROWS, *_OF_THE_FILE)
    return unused(options, keys, "a DataFrame is read with the rows and the names that it has in pandas")


def unused_by_format(given: ReadOptions, passed_on: ReadOptions, details: Mapping[str, str]) -> list[Notice]:
    """`passed_on` is what an archive or a format with stored names has left of the options."""
    form = details["format"]
    keys = [key for key in ("header_line", "unit_line") if getattr(given, key) != getattr(passed_on, key)]
    keys += [key for key in ("encoding", "delimiter") if key not in details]
    if form == "TDMS":
        keys.append("decimal")
    if passed_on.sheet and not re.match("workbook|TDMS|MATLAB", form):
        keys.append("sheet")
    return unused(given, keys, f"it does not apply to the file's format, {form}")


def _follows(reading: TimeReading, time_format: str) -> bool:
    if time_format in ("h:mm", "time-of-day"):  # these also turn a number such as 1257 into a clock
        return reading.time_format not in ("elapsed", "unix", "serial")
    return reading.time_format in (("elapsed", "h:mm", "m:ss") if time_format == "elapsed" else (time_format,))


def unused_by_time(options: ReadOptions, axes: Sequence[TimeAxis]) -> list[Notice]:
    if not axes:
        reason = f"no time was found; {option('time')} names its column"
        return unused(options, ("time_unit", "time_format", "start", "time_zone"), reason)
    readings = [reading for axis in axes for reading in axis.as_written or axis.readings]
    keys = ["time"] if options.interval else []
    if not any(reading.time_format == "elapsed" for reading in readings):
        keys.append("time_unit")
    if stated := options.time_format:
        is_for_start = options.start and stated.endswith("-first")
        shown = any(_follows(reading, stated) for reading in readings)
        if not is_for_start and (options.interval or not shown):
            keys.append("time_format")
    if not any(reading.kind == "elapsed" for reading in readings):
        keys.append("start")
    has_start = options.start or any(axis.clock.began is not None for axis in axes)
    if not has_start and all(reading.kind == "elapsed" for reading in readings):
        keys.append("time_zone")
    return unused(options, keys, f'the time was read as "{readings[0].form}"')
