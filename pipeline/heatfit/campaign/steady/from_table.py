"""Steady points from the rows of a table, or of several."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any, Self

import numpy as np
from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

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
from heatfit.messages import InputError, Notice, line_list
from heatfit.schema import Name, Names, optional
from heatfit.units import Dimension
from heatfit.units import dimensions as dim

LABELS = r"(?i)^(?:trial|run|test|point|no|nr|id|versuch|messung)\b|^#$"


class PointsFile(FileSpec):
    """One table, or several: as a list of such entries, or as one entry whose `path` is a list."""

    id_column: Name | None = optional("Row label", "This column names the rows, which are otherwise numbered.")
    _others: tuple[Self, ...] = PrivateAttr(default=())

    @model_validator(mode="wrap")
    @classmethod
    def _one_or_many(cls, data: Any, read: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, dict) and isinstance(data.get("path"), list):
            data = [data | {"path": path} for path in data["path"]]
        if not isinstance(data, list | tuple):
            return read(data)
        if not data:
            raise InputError("bad_value", "", "The list is empty. Name a table in it.")
        files = [file for entry in data for file in cls.model_validate(entry).files]
        if repeated := [file.path for index, file in enumerate(files) if file in files[:index]]:
            raise InputError("bad_value", "", f'"{repeated[0]}" is listed twice, so its points would count twice.')
        files[0]._others = tuple(files[1:])
        return files[0]

    @property
    def files(self) -> list[Self]:
        first = self.model_copy()
        first._others = ()
        return [first, *self._others]


class SeriesPointsFile(PointsFile):
    series_column: Names = optional("Series", "This column says to which series each row belongs.", default=())

    @model_validator(mode="after")
    def _same_series_column(self) -> Self:
        if len({file.series_column for file in self.files}) > 1:
            advice = 'Write points = { path = ["…", "…"], series_column = "…" }.'
            raise InputError("bad_value", "", f"The tables must name the same series_column. {advice}")
        return self


@dataclass(frozen=True)
class TablePoints:
    tables: Sequence[Table]
    points: Sequence[SteadyPoint]
    """Without those that are excluded. A missing reading is NaN."""
    rows: Sequence[int]
    """Of each point, counted through all the tables."""
    notices: Sequence[Notice]

    @property
    def table(self) -> Table:
        """The first, whose columns stand for those of all."""
        return self.tables[0]

    @property
    def paths(self) -> str:
        return ", ".join(dict.fromkeys(table.path for table in self.tables))

    def labels(self, columns: str | Sequence[str], context: StudyContext) -> list[str]:
        """Each point's entry in a column of text, or its entries in several, joined by a blank."""
        names = [columns] if isinstance(columns, str) else columns
        entries = [[label for table in self.tables for label in _labels(table, name, context)] for name in names]
        return [" ".join(column[row] for column in entries).strip() for row in self.rows]

    def place_of(self, points: Sequence[int]) -> str:
        """The files and lines of the points with these indices."""
        rows, places = np.array([self.rows[index] for index in points]), []
        for table in self.tables:
            if (own := rows[(rows >= 0) & (rows < len(table.lines))]).size:
                places.append(f"{table.path}, {line_list(table.lines[own])}")
            rows = rows - len(table.lines)
        return "; ".join(places)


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


def _row_labels(table: Table, id_column: str | None, prefix: str, context: StudyContext) -> list[str]:
    """The rows' labels, or else their numbers behind the prefix."""
    if id_column is None:
        named = [column.name for column in table.columns if re.search(LABELS, column.name)]
        if named and any(exclusion.run for exclusion in context.exclusions):
            message = (
                f'Points are numbered by row, not by "{named[0]}". To exclude by that, name it as id_column under '
                "points."
            )
            context.warn("excluded", table.path, message)
        return [f"{prefix}{row + 1}" for row in range(len(table.lines))]
    return _labels(table, id_column, context)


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


def _columns(
    table: Table, channels: Channels, keep: Collection[str], context: StudyContext
) -> tuple[dict[str, Reading], list[Notice]]:
    columns, notices = {}, list[Notice]()
    for role, channel in channels.items():
        trace, dimension, said = _row_trace(role, channel.spec, table, context.folder, channel.dimensions)
        rounding = _last_digit(trace, dimension, table) / np.sqrt(12)
        columns[role] = Reading(_without_excluded_sensors(trace, table, role in keep, context), dimension, rounding)
        notices += said
    return columns, notices


def _prefixes(files: Sequence[PointsFile]) -> list[str]:
    """With several tables, a row's number follows the name of its sheet or file."""
    if len(files) == 1:
        return [""]
    return [f"{name}." for name in numbered([str(file.sheet or PurePosixPath(file.path).stem) for file in files])]


def table_points(
    file: PointsFile, channels: Channels, context: StudyContext, needs: Needs = (), keep: Collection[str] = ()
) -> TablePoints:
    """`keep` names the roles in which each sensor's place matters. A label that repeats gets .1, .2, …"""
    files = file.files
    tables = [context.folder.log(each) for each in files]
    require_named(channels, needs, context.file.place("channels"))
    read, notices = [], list[Notice]()
    for each, table, prefix in zip(files, tables, _prefixes(files), strict=True):
        columns, said = _columns(table, channels, keep, context)
        notices += said
        for row, label in enumerate(_row_labels(table, each.id_column, prefix, context)):
            readings = {role: replace(whole, trace=whole.trace[row : row + 1]) for role, whole in columns.items()}
            read.append(SteadyPoint(label, f"{table.path}, line {table.lines[row]}", readings))
    ids = numbered([point.id for point in read])
    rows = [row for row, name in enumerate(ids) if not is_excluded(name, context)]
    return TablePoints(tables, [replace(read[row], id=ids[row]) for row in rows], rows, notices)
