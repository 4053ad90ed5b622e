"""Channels from a table in which each row is a steady reading of its own."""

from collections.abc import Sequence

import numpy as np

from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.channels import stated_signal, stated_value
from heatfit.ingest.signals.conversion import convert_column
from heatfit.ingest.signals.signal import Trace
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.table import Table, matching
from heatfit.messages import Notice
from heatfit.units import Dimension
from heatfit.units import dimensions as dim


def row_trace(
    role: str, spec: ChannelSpec, table: Table, folder: Folder, wanted: Sequence[Dimension]
) -> tuple[Trace, Dimension, list[Notice]]:
    is_column = bool(spec.column and matching(table.columns, spec.column))
    if not is_column and (text := stated_value(spec, None)):
        signal = stated_signal(role, text, spec, folder, *wanted)
        return signal.on(np.zeros(len(table.lines))), signal.dimension, list(signal.notices)
    cold_junction, notices = None, list[Notice]()
    if spec.cold_junction:
        cold_junction, _, notices = row_trace("cold junction", spec.cold_junction, table, folder, [dim.TEMPERATURE])
    columns = []
    for name in spec.names:
        columns.append(convert_column(table, name, spec, folder, wanted, cold_junction))
        wanted = [columns[-1].dimension]
        notices += columns[-1].notices
    names = [table.column(name).name for name in spec.names]
    trace = Trace.of_columns(names, [column.values for column in columns], [column.effects for column in columns])
    return trace, wanted[0], notices


def last_digit(trace: Trace, table: Table) -> float:
    """The step of the last digit that a channel's first column shows, in SI. 0 for a stated or unchanging value."""
    if not matching(table.columns, trace.names[0]):
        return 0.0
    typed, converted = table.column(trace.names[0]).values, trace.values[:, 0]
    known = np.isfinite(typed + converted)
    if not known.any() or not np.ptp(typed[known]):
        return 0.0
    exact = (
        step
        for step in 10.0 ** -np.arange(7)
        if np.allclose(typed[known] / step, np.round(typed[known] / step), rtol=0, atol=1e-6)
    )
    return float(next(exact, 0.0) * np.ptp(converted[known]) / np.ptp(typed[known]))
