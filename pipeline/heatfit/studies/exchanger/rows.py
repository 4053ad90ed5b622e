"""Operating points from the rows of a table."""

import re
from collections.abc import Sequence

import numpy as np

from heatfit.campaign.rows import last_digit, row_trace
from heatfit.campaign.work import Work
from heatfit.ingest.table import Table, matching
from heatfit.messages import InputError
from heatfit.studies.exchanger.readings import Reading, Setting, channel_dimensions
from heatfit.studies.exchanger.schema import (
    ArrangementColumn,
    ExchangerStudy,
    arrangement_named,
    arrangement_of,
)

LABELS = r"(?i)^(?:trial|run|test|point|no|nr|id|versuch|messung)\b|^#$"


def _labels(table: Table, column: str, work: Work) -> list[str]:
    labels, notices = table.column(column).carried_down()
    work.warnings += table.placed(notices)
    return labels


def _row_arrangements(study: ExchangerStudy, table: Table, work: Work) -> Sequence[str | None]:
    stated = study.exchanger.arrangement
    if isinstance(stated, ArrangementColumn):
        return _labels(table, stated.column, work)
    if stated and not arrangement_named(stated) and matching(table.columns, stated):
        return _labels(table, stated, work)
    return [stated and arrangement_of(stated, work.file.place("exchanger", "arrangement"))] * len(table.lines)


def _row_ids(labels: Sequence[str]) -> list[str]:
    return [f"{x}.{labels[: i + 1].count(x)}" if labels.count(x) > 1 else x for i, x in enumerate(labels)]


def table_settings(study: ExchangerStudy, work: Work) -> list[Setting]:
    assert study.points
    table, columns = work.folder.log(study.points), {}
    for name, stream in study.streams.items():
        for role, spec in stream.channels.items():
            wanted = channel_dimensions("flow" if role == "condensate" else role, stream)
            trace, dimension, notices = row_trace(f"{name} {role}", spec, table, work.folder, wanted)
            columns[name, role] = trace, dimension, last_digit(trace, table) / np.sqrt(12)
            work.warnings += notices
    numbers = [str(row + 1) for row in range(len(table.lines))]
    ids = _row_ids(_labels(table, study.points.id_column, work)) if study.points.id_column else numbers
    labels = [column.name for column in table.columns if re.search(LABELS, column.name)]
    if labels and study.exclude and not study.points.id_column:
        message = (
            f'Points are numbered by row, not by "{labels[0]}". To exclude by that, name it as id_column under points.'
        )
        work.warn("excluded", table.path, message)
    settings = []
    for row, (name, arrangement) in enumerate(zip(ids, _row_arrangements(study, table, work), strict=True)):
        with work.attempt(f"point {name}"):
            where = f"{table.path}, line {table.lines[row]}"
            readings = {key: Reading(each[row : row + 1], kind, u) for key, (each, kind, u) in columns.items()}
            for key in [key for key, reading in readings.items() if np.isnan(reading.trace.values).any()]:
                if key[1] != "condensate":
                    raise InputError("no_readings", where, f"The {' '.join(key)} has no reading. Fill it in.")
                work.warn("no_heat_balance", where, "The condensate has no reading.")
                del readings[key]
            settings.append(Setting(name, readings, arrangement and arrangement_of(arrangement, where), study.streams))
    return settings
