"""National Instruments' TDMS, through the optional npTDMS."""

from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.ingest.formats.workbook import choose_part
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.grid import Grid, Row, number_cell
from heatfit.messages import InputError, Notice


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


def _cells(values: Any) -> Row:
    if values.dtype.kind == "M":
        return [str(stamp) for stamp in np.datetime_as_string(values, "us")]
    if values.dtype.kind == "f":  # by way of text, so that a single-precision 22.1 stays 22.1
        return [number_cell(float(text)) for text in values.astype(str)]
    return [str(int(value)) if values.dtype.kind == "b" else str(value) for value in values]


def _columns(channels: list[Any]) -> list[Row]:
    """Name, unit and cells of each channel, and a time column wherever the waveform's timing changes."""
    columns: list[Row] = []
    timing, origin = None, None
    for channel in channels:
        properties = channel.properties
        if "wf_increment" in properties:
            began = properties.get("wf_start_time")
            origin = began if origin is None else origin
            start = float(properties.get("wf_start_offset", 0))
            start += 0.0 if began is None else float((began - origin) / np.timedelta64(1, "s"))
            if timing != (timing := (start, float(properties["wf_increment"]), len(channel))):
                columns.append(["Time", "s", *_cells(start + timing[1] * np.arange(len(channel)))])
        unit = properties.get("unit_string") or properties.get("NI_UnitDescription", "")
        columns.append([channel.name, str(unit), *_cells(channel[:])])
    return columns


def read(path: Path, options: ReadOptions) -> Grid:
    try:
        from nptdms import TdmsFile
    except ImportError:
        message = 'Reading TDMS needs the extra "tdms". Install it with: pip install npTDMS'
        raise InputError("missing_extra", "", message) from None
    try:
        with path.open("rb") as handle:
            file = TdmsFile.read(handle)
        groups = {group.name: [channel for channel in group.channels() if len(channel)] for group in file.groups()}
        sizes = {name: sum(len(channel) - 1 for channel in channels) for name, channels in groups.items() if channels}
        name, notices = choose_part(sizes, options.sheet, "group")
        columns = _columns(groups[name])
    except InputError:
        raise
    except Exception as error:  # the library raises many kinds
        raise InputError("not_a_table", "", f"This TDMS file is damaged ({error}). Export it again.") from None
    if file.file_status.incomplete_final_segment:
        notices += (Notice("torn_line", "", "The file ends in the middle of a segment, whose rest is lost."),)
    rows = [list(row) for row in zip_longest(*columns, fillvalue="")]
    details = {"format": "TDMS", "group": name}
    return Grid(rows, list(range(1, len(rows) + 1)), details, decimal=".", header_rows=2, notices=notices)
