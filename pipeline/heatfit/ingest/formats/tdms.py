"""National Instruments' TDMS, through the optional npTDMS, timed by a channel or by each waveform's step."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.ingest.formats.workbook import choose_part
from heatfit.ingest.options import ReadOptions, option
from heatfit.ingest.text.grid import Grid, Row, number_cell
from heatfit.ingest.text.headers import TIME_WORD, Heading, build_headings
from heatfit.ingest.time.parts import seconds_in
from heatfit.ingest.time.zones import WallClock
from heatfit.messages import InputError, Notice, quoted

_EPOCH = np.datetime64("1970-01-01T00:00:00", "us")
_SECOND = np.timedelta64(1, "s")
_ADVANCING = 0.8  # of the rows; a stamp that is repeated through each block of samples is worse than the waveform's
_ON_LOST_DATA = ("nptdms.base_segment", "nptdms.tdms_segment")  # these loggers warn of nothing else


@dataclass(frozen=True, eq=False)
class TdmsChannel:
    name: str
    unit: str
    values: Any
    properties: dict[str, Any]

    @property
    def heading(self) -> Heading:
        return build_headings(1, [self.name], [self.unit], [])[0]

    @property
    def is_waveform(self) -> bool:
        return "wf_increment" in self.properties

    @property
    def has_default_step(self) -> bool:
        """LabVIEW gives a step of 1 to values that are written one at a time, whatever the pace of the loop."""
        return self.properties.get("wf_increment") == 1 and self.properties.get("wf_samples") == 1

    @property
    def start(self) -> float | None:
        """In seconds since 1970, UTC. A waveform with relative time starts in 1904."""
        start = self.properties.get("wf_start_time")
        return _seconds(start) if isinstance(start, np.datetime64) else None


def _seconds(stamp: Any) -> float:
    return float((stamp - _EPOCH) / _SECOND)


def _logs_time(channel: TdmsChannel) -> bool:
    if channel.values.dtype.kind == "M":
        return len(channel.values) > 1
    return len(channel.values) > 1 and bool(TIME_WORD.search(channel.name) or channel.heading.name == "t")


def _outranks(time: TdmsChannel, channel: TdmsChannel) -> bool:
    """Whether a channel that logs a time says more than another channel's waveform does."""
    values = time.values
    advancing = float(np.mean(values[1:] != values[:-1] if values.dtype.kind in "OU" else values[1:] > values[:-1]))
    # "Heater time" is a reading.
    only_time = values.dtype.kind == "M" or not TIME_WORD.sub("", time.heading.name).strip(" _/t")
    if channel.has_default_step:  # a file that was cut off may lack the last value of either
        return only_time and advancing > 0 and abs(len(values) - len(channel.values)) <= 1
    return only_time and advancing > _ADVANCING and len(values) == len(channel.values)


def _waveform_time(channel: TdmsChannel, zero: float | None) -> TdmsChannel:
    properties = channel.properties
    unit = str(properties.get("wf_xunit_string", "")).strip() or "s"
    offset, step = float(properties.get("wf_start_offset", 0)), float(properties["wf_increment"])
    steps = offset + step * np.arange(len(channel.values))
    if (size := seconds_in(unit)) is None:  # a spectrum, say
        return TdmsChannel(str(properties.get("wf_xname") or "X"), unit, steps, {})
    late = 0.0 if channel.start is None or zero is None else round(channel.start - zero, 6)
    return TdmsChannel("Time", "s", late + size * steps, {})


def _zero(logged: TdmsChannel, channel: TdmsChannel) -> float | None:
    """When the logged time was zero, if `channel` began with it."""
    if logged.values.dtype.kind == "M":
        return _seconds(logged.values[0])
    if channel.start is None or logged.values.dtype.kind not in "fiu" or not np.isfinite(logged.values[0]):
        return None
    size = seconds_in(logged.heading.unit) or (None if logged.values[0] else 1.0)
    return channel.start - size * float(logged.values[0]) if size else None


def _in_form_of(logged: TdmsChannel, time: TdmsChannel, zero: float | None) -> TdmsChannel:
    """Gives a waveform's time the name and form of the logged one, so that both are read as times side by side."""
    if time.unit != "s":
        return time
    if logged.values.dtype.kind == "M" and zero is not None:
        stamps = _EPOCH + np.round((zero + time.values) * 1e6).astype("timedelta64[us]")
        return TdmsChannel(logged.heading.name, "", stamps, {})
    return replace(time, name=logged.heading.name)


def _step_notices(channels: list[TdmsChannel]) -> tuple[Notice, ...]:
    names = [channel.name for channel in channels if channel.has_default_step and len(channel.values) > 1]
    message = (
        "No time was logged, so the waveform's step of 1 s was used. LabVIEW writes that for single values at any "
        f"pace. If it is wrong, set {option('interval')}."
    )
    return (Notice("time_assumed", f"column {quoted(names)}", message),) if names else ()


def with_times(channels: list[TdmsChannel]) -> tuple[list[TdmsChannel], WallClock | None, tuple[Notice, ...]]:
    """The channels with a time before each run of them that shares it, their start, and what was assumed."""
    times = [channel for channel in channels if _logs_time(channel)]
    waveforms = [channel for channel in channels if channel.is_waveform]
    served = {channel: time for channel in waveforms for time in reversed(times) if _outranks(time, channel)}
    logged = next(iter(served.values()), None)
    zero = next((channel.start for channel in waveforms if channel.start is not None), None)
    if logged:
        zero = _zero(logged, next(iter(served)))
    own = [channel for channel in waveforms if channel not in served and channel is not logged]
    columns = list[TdmsChannel]()
    if logged:
        columns = [channel for channel in channels if channel not in own]
        if sum(time in columns for time in times) == 1:
            columns.sort(key=lambda channel: channel is not logged)
    previous = None
    for channel in own if logged else channels:
        if channel.is_waveform:
            time = _waveform_time(channel, zero)
            if previous is None or not np.array_equal(time.values, previous.values):
                columns.append(_in_form_of(logged, time, zero) if logged else time)
            previous = time
        columns.append(channel)
    if not logged and waveforms:  # channels without timing that come first take that of the first waveform
        columns.insert(0, columns.pop(channels.index(waveforms[0])))
    clock = WallClock(zero, utc_offset=0.0) if zero is not None and zero > 0 else None
    return columns, clock, _step_notices(own)


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


@contextmanager
def _held_log() -> Iterator[list[logging.LogRecord]]:
    """npTDMS's warnings, kept from the terminal: each of its loggers has a handler of its own."""
    from nptdms.log import log_manager

    records: list[logging.LogRecord] = []

    def hold(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            records.append(record)
        return False

    loggers = list(log_manager.loggers.values())
    for logger in loggers:
        logger.addFilter(hold)
    try:
        yield records
    finally:
        for logger in loggers:
            logger.removeFilter(hold)


def _cells(values: Any) -> Row:
    if values.dtype.kind == "M":
        return [str(stamp) for stamp in np.datetime_as_string(values, "us", "UTC")]
    if values.dtype.kind == "f":  # by way of text, so that a single-precision 22.1 stays 22.1
        return [number_cell(float(text)) for text in values.astype(str)]
    return [str(int(value)) if values.dtype.kind == "b" else str(value) for value in values]


def _stays_raw(*levels: dict[str, Any]) -> bool:
    """Whether a channel, its group or the file asks for a scale that npTDMS passes over, giving the raw values."""
    from nptdms.scaling import get_scaling

    for properties in levels:
        names_a_scale = any(key.startswith("NI_Scale[") and key.endswith("_Scale_Type") for key in properties)
        if names_a_scale and properties.get("NI_Number_Of_Scales") != 0:
            return properties.get("NI_Scaling_Status") != "scaled" and get_scaling(properties, {}, {}) is None
    return False


def _channels(file: Any, group: str) -> tuple[list[TdmsChannel], tuple[Notice, ...]]:
    channels, raw = [], []
    for channel in filter(len, file[group].channels()):
        properties = channel.properties
        name, unit = channel.name, str(properties.get("unit_string") or properties.get("NI_UnitDescription", ""))
        if _stays_raw(properties, file[group].properties, file.properties):
            raw.append(name)
            name, unit = f"unscaled {name}", ""  # so that asking for the channel cannot give raw values
        channels.append(TdmsChannel(name, unit, channel[:], properties))
    if not raw:
        return channels, ()
    where, cause = f"column {quoted(raw)}", "npTDMS cannot apply the scale that the file states"
    remedy = "Export the scaled values from LabVIEW or DIAdem."
    if len(raw) == len(channels):
        raise InputError("unscaled_channel", where, f"{cause}. {remedy}")
    message = f'{cause}, so the raw values are given as "unscaled {raw[0]}", without a unit. {remedy}'
    return channels, (Notice("unscaled_channel", where, message),)


def read(path: Path, options: ReadOptions) -> Grid:
    try:
        from nptdms import TdmsFile
    except ImportError:
        message = 'Reading TDMS needs the extra "tdms". Install it with: pip install npTDMS'
        raise InputError("missing_extra", "", message) from None
    try:
        with _held_log() as warnings, path.open("rb") as handle, np.errstate(all="ignore"):
            file = TdmsFile.read(handle)
            groups = {group.name: list(filter(len, group.channels())) for group in file.groups()}
            sizes = {name: sum(len(channel) - 1 for channel in group) for name, group in groups.items() if group}
            name, notices = choose_part(sizes, options.sheet, "group")
            channels, about_scales = _channels(file, name)
            channels, clock, about_time = with_times(channels)
            columns = [[channel.name, channel.unit, *_cells(channel.values)] for channel in channels]
    except InputError:
        raise
    except Exception as error:  # the library raises many kinds
        raise InputError("not_a_table", "", f"This TDMS file is damaged ({error}). Export it again.") from None
    notices += about_scales + (() if options.interval or options.time else about_time)
    if file.file_status.incomplete_final_segment or any(record.name in _ON_LOST_DATA for record in warnings):
        notices += (Notice("torn_line", "", "The file ends in the middle of a segment, whose rest is lost."),)
    rows = [list(row) for row in zip_longest(*columns, fillvalue="")]
    details = {"format": "TDMS", "group": name}
    lines = list(range(1, len(rows) + 1))
    return Grid(rows, lines, details, decimal=".", header_rows=2, notices=notices, clock=clock)
