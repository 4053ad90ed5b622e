"""What a folder holds: its logs, grouped into runs, and its other tables."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.properties import property_column
from heatfit.ingest.reader import read_named
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError
from heatfit.units import dimensions as dim

_NO_LOGS = {".toml", ".md", ".py", ".ipynb", ".html", ".json", ".png", ".jpg", ".pdf", ".svg", ".docx", ".tdms_index"}


@dataclass
class Survey:
    runs: dict[str, list[Table]] = field(default_factory=dict)
    """By id, the log with the most rows first."""
    properties: list[Table] = field(default_factory=list)
    calibrations: list[Table] = field(default_factory=list)
    other_tables: list[Table] = field(default_factory=list)
    unread: list[InputError] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, Column]:
        """One example of each channel that the logs have."""
        found: dict[str, Column] = {}
        for table in (table for logs in self.runs.values() for table in logs):
            found |= {column.name: column for column in table.channels if column.name not in found}
        return found


def _files(directory: Path) -> list[Path]:
    found = []
    for folder, subfolders, files in os.walk(directory):
        subfolders[:] = [
            n for n in subfolders if not n.startswith(".") and not Path(folder, n, "results.json").exists()
        ]
        found += [Path(folder, n) for n in files if not n.startswith((".", "~$")) and Path(n).suffix not in _NO_LOGS]
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(path)))


def _words(table: Table) -> list[str]:
    return re.findall(r"[^\W_]+", str(Path(table.path).with_suffix("")).casefold())


def _group(logs: list[Table]) -> list[list[Table]]:
    """A sheet goes with the log whose name it shares most of, provided that they have no channel in common."""
    groups: list[list[Table]] = []
    for table in sorted(logs, key=lambda table: -len(table.channels)):
        names, words = {column.name for column in table.channels}, set(_words(table))
        scores = [len(words & set(_words(group[0]))) / len(words | set(_words(group[0]))) for group in groups]
        best = (
            groups[scores.index(max(scores))] if groups and max(scores) > 0 and scores.count(max(scores)) == 1 else []
        )
        digits = {word for word in words if re.search(r"\d", word)}
        same_run = best and digits <= set(_words(best[0]))
        if same_run and not names & {column.name for other in best for column in other.channels}:
            best.append(table)
        else:
            groups.append([table])
    ordered = [sorted(group, key=lambda table: -len(table.lines)) for group in groups]
    return sorted(ordered, key=lambda group: logs.index(group[0]))


def _is_property_table(table: Table) -> bool:
    try:
        return all(property_column(table, dimension) for dimension in (dim.DENSITY, dim.CONDUCTIVITY))
    except InputError:
        return False


def survey_folder(directory: Path) -> Survey:
    survey, logs = Survey(), []
    for path in _files(directory):
        try:
            table = read_named(path, ReadOptions(), path.relative_to(directory).as_posix())
        except InputError as error:
            survey.unread.append(error)
            continue
        if _is_property_table(table):
            survey.properties.append(table)
        elif table.axes or len(table.lines) > 100:
            logs.append(table)
        else:
            (survey.calibrations if len(table.channels) == len(table.columns) == 2 else survey.other_tables).append(
                table
            )
    groups = _group(logs)
    stems = [Path(group[0].path).stem for group in groups]
    for stem, group in zip(stems, groups, strict=True):
        survey.runs[stem if stems.count(stem) == 1 else group[0].path] = group
    return survey
