"""The time of a TDMS group's channels: a channel that logs it, or else each waveform's own start and step."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatfit.ingest.options import option
from heatfit.ingest.text.headers import TIME_WORD, Heading, build_headings
from heatfit.ingest.time.parts import seconds_in
from heatfit.ingest.time.zones import WallClock
from heatfit.messages import Notice, quoted

_EPOCH = np.datetime64("1970-01-01T00:00:00", "us")
_SECOND = np.timedelta64(1, "s")
_ADVANCING = 0.8  # of the rows; a stamp that is repeated through each block of samples is worse than the waveform's


@dataclass(frozen=True, eq=False)
class Channel:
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


def _logs_time(channel: Channel) -> bool:
    if channel.values.dtype.kind == "M":
        return len(channel.values) > 1
    return len(channel.values) > 1 and bool(TIME_WORD.search(channel.name) or channel.heading.name == "t")


def _outranks(time: Channel, channel: Channel) -> bool:
    """Whether a channel that logs a time says more than another channel's waveform does."""
    values = time.values
    advancing = float(np.mean(values[1:] != values[:-1] if values.dtype.kind in "OU" else values[1:] > values[:-1]))
    # "Heater time" is a reading.
    only_time = values.dtype.kind == "M" or not TIME_WORD.sub("", time.heading.name).strip(" _/t")
    if channel.has_default_step:  # a file that was cut off may lack the last value of either
        return only_time and advancing > 0 and abs(len(values) - len(channel.values)) <= 1
    return only_time and advancing > _ADVANCING and len(values) == len(channel.values)


def _waveform_time(channel: Channel, zero: float | None) -> Channel:
    properties = channel.properties
    unit = str(properties.get("wf_xunit_string", "")).strip() or "s"
    steps = float(properties.get("wf_start_offset", 0)) + float(properties["wf_increment"]) * np.arange(
        len(channel.values)
    )
    if (size := seconds_in(unit)) is None:  # a spectrum, say
        return Channel(str(properties.get("wf_xname") or "X"), unit, steps, {})
    late = 0.0 if channel.start is None or zero is None else round(channel.start - zero, 6)
    return Channel("Time", "s", late + size * steps, {})


def _zero(logged: Channel, channel: Channel) -> float | None:
    """When the logged time was zero, if `channel` began with it."""
    if logged.values.dtype.kind == "M":
        return _seconds(logged.values[0])
    if channel.start is None or logged.values.dtype.kind not in "fiu" or not np.isfinite(logged.values[0]):
        return None
    size = seconds_in(logged.heading.unit) or (None if logged.values[0] else 1.0)
    return channel.start - size * float(logged.values[0]) if size else None


def _in_form_of(logged: Channel, time: Channel, zero: float | None) -> Channel:
    """Under one name and in one form, the two are read as times side by side."""
    if time.unit != "s":
        return time
    if logged.values.dtype.kind == "M" and zero is not None:
        stamps = _EPOCH + np.round((zero + time.values) * 1e6).astype("timedelta64[us]")
        return Channel(logged.heading.name, "", stamps, {})
    return replace(time, name=logged.heading.name)


def _step_notices(channels: list[Channel]) -> tuple[Notice, ...]:
    names = [channel.name for channel in channels if channel.has_default_step and len(channel.values) > 1]
    message = (
        "No time was logged, so the waveform's step of 1 s was used. LabVIEW writes that for single values at any "
        f"pace. If it is wrong, set {option('interval')}."
    )
    return (Notice("time_assumed", f"column {quoted(names)}", message),) if names else ()


def with_times(channels: list[Channel]) -> tuple[list[Channel], WallClock | None, tuple[Notice, ...]]:
    """The channels with a time before each run of them that shares it, their start, and what was assumed."""
    times = [channel for channel in channels if _logs_time(channel)]
    waveforms = [channel for channel in channels if channel.is_waveform]
    served = {channel: time for channel in waveforms for time in reversed(times) if _outranks(time, channel)}
    logged = next(iter(served.values()), None)
    zero = next((channel.start for channel in waveforms if channel.start is not None), None)
    if logged:
        zero = _zero(logged, next(iter(served)))
    own = [channel for channel in waveforms if channel not in served and channel is not logged]
    columns = list[Channel]()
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
