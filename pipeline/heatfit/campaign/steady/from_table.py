"""Steady points from the rows of a table."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.campaign.channels import Channels, Needs, require_named
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import numbered
from heatfit.campaign.runs import is_excluded
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.channels import stated_signal, stated_value
from heatfit.ingest.signals.conversion import convert_column
from heatfit.ingest.signals.signal import Trace
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.ingest.table import Table, matching
from heatfit.messages import InputError, Notice
from heatfit.schema import Name
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

LABELS = r"(?i)^(?:trial|run|test|point|no|nr|id|versuch|messung)\b|^#$"


class PointsFile(FileSpec):
    id_column: Name | None = None


@dataclass(frozen=True)
class TablePoints:
    table: Table
    points: Sequence[SteadyPoint]
    """Without those that are excluded. A missing reading is NaN."""
    rows: Sequence[int]
    """Of each point in the table."""
    notices: Sequence[Notice]

    def labels(self, column: str, context: StudyContext) -> list[str]:
        """Each point's entry in a column of text."""
        labels = _labels(self.table, column, context)
        return [labels[row] for row in self.rows]


def _row_trace(
    role: str, spec: ChannelSpec, table: Table, folder: Folder, wanted: Sequence[Dimension]
) -> tuple[Trace, Dimension, list[Notice]]:
    is_column = bool(spec.column and matching(table.columns, spec.column))
    if not is_column and (text := stated_value(spec, None)):
        signal = stated_signal(role, text, spec, folder, *wanted)
        return signal.on(np.zeros(len(table.lines))), signal.dimension, list(signal.notices)
    cold_junction, notices = None, list[Notice]()
    if spec.cold_junction:
        cold_junction, _, notices = _row_trace("cold junction", spec.cold_junction, table, folder, [dim.TEMPERATURE])
    columns = []
    for name in spec.names:
        columns.append(convert_column(table, name, spec, folder, wanted, cold_junction))
        wanted = [columns[-1].dimension]
        notices += columns[-1].notices
    names = [table.column(name).name for name in spec.names]
    trace = Trace.of_columns(names, [column.values for column in columns], [column.effects for column in columns])
    return trace, wanted[0], notices


def _last_digit(trace: Trace, dimension: Dimension, table: Table) -> float:
    """The step of the last digit that a channel's first column shows, in SI.

    It is 0 for a stated value, and for one that never changes and so was set. A lone temperature was read.
    """
    if not matching(table.columns, trace.names[0]):
        return 0.0
    typed, converted = table.column(trace.names[0]).values, trace.values[:, 0]
    known = np.isfinite(typed + converted)
    typed, converted = typed[known], converted[known]
    if len(typed) and np.ptp(typed):
        scale = float(np.ptp(converted) / np.ptp(typed))
    elif len(typed) == 1 and dimension == dim.TEMPERATURE:
        scale = 1.0
    else:
        return 0.0
    for step in 10.0 ** -np.arange(7):
        if np.allclose(typed / step, np.round(typed / step), rtol=0, atol=1e-6):
            return float(step * scale)
    return 0.0


def _labels(table: Table, column: str, context: StudyContext) -> list[str]:
    labels, notices = table.column(column).carried_down()
    context.warnings += table.placed(notices)
    return labels


def _row_ids(table: Table, id_column: str | None, context: StudyContext) -> list[str]:
    """The rows' numbers, or their labels, with .1, .2, … where one repeats."""
    if id_column is None:
        named = [column.name for column in table.columns if re.search(LABELS, column.name)]
        if named and any(exclusion.run for exclusion in context.exclusions):
            message = (
                f'Points are numbered by row, not by "{named[0]}". To exclude by that, name it as id_column under '
                "points."
            )
            context.warn("excluded", table.path, message)
        return [str(row + 1) for row in range(len(table.lines))]
    return numbered(_labels(table, id_column, context))


def _without_excluded_sensors(trace: Trace, table: Table, keeps_places: bool, context: StudyContext) -> Trace:
    """Where each sensor's place matters, an excluded one stays, without readings."""
    kept = np.ones(len(trace.names), bool)
    for exclusion in [each for each in context.exclusions if each.sensor and not each.run]:
        names = [column.name for column in matching(table.columns, str(exclusion.sensor))]
        if (named := np.isin(trace.names, names)).any():
            kept &= ~named
            context.exclusions[exclusion] = True
    if not kept.any():
        raise InputError(
            "no_readings", table.path, f'"{trace.names[0]}" is excluded, but its channel has no other sensor.'
        )
    if keeps_places:
        return Trace(trace.names, np.where(kept, trace.values, np.nan), trace.effects)
    columns = trace.mapped(lambda values: values[:, kept])
    return Trace(tuple(np.array(trace.names)[kept].tolist()), columns.values, columns.effects)


def table_points(
    file: PointsFile, channels: Channels, context: StudyContext, needs: Needs = (), keep: Collection[str] = ()
) -> TablePoints:
    """`keep` names the roles in which each sensor's place matters."""
    table, notices, columns = context.folder.log(file), list[Notice](), {}
    require_named(channels, needs, context.file.place("channels"))
    for role, channel in channels.items():
        trace, dimension, said = _row_trace(role, channel.spec, table, context.folder, channel.dimensions)
        rounding = _last_digit(trace, dimension, table) / np.sqrt(12)
        columns[role] = Reading(_without_excluded_sensors(trace, table, role in keep, context), dimension, rounding)
        notices += said
    points, rows = [], []
    for row, name in enumerate(_row_ids(table, file.id_column, context)):
        if not is_excluded(name, context):
            readings = {role: replace(whole, trace=whole.trace[row : row + 1]) for role, whole in columns.items()}
            points.append(SteadyPoint(name, f"{table.path}, line {table.lines[row]}", readings))
            rows.append(row)
    return TablePoints(table, points, rows, notices)
