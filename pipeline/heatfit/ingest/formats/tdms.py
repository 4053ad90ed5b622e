"""National Instruments' TDMS, through the optional npTDMS."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.ingest.formats.tdms_timing import Channel, with_times
from heatfit.ingest.formats.workbook import choose_part
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.grid import Grid, Row, number_cell
from heatfit.messages import InputError, Notice, quoted

_ON_LOST_DATA = ("nptdms.base_segment", "nptdms.tdms_segment")  # these loggers warn of nothing else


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


def _channels(file: Any, group: str) -> tuple[list[Channel], tuple[Notice, ...]]:
    channels, raw = [], []
    for channel in filter(len, file[group].channels()):
        properties = channel.properties
        name, unit = channel.name, str(properties.get("unit_string") or properties.get("NI_UnitDescription", ""))
        if _stays_raw(properties, file[group].properties, file.properties):
            raw.append(name)
            name, unit = f"unscaled {name}", ""  # so that asking for the channel cannot give raw values
        channels.append(Channel(name, unit, channel[:], properties))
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
