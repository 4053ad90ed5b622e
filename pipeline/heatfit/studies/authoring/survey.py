"""What a folder holds: its logs, grouped into runs, and its other tables."""

import filecmp
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.properties import property_column
from heatfit.ingest.reader import read_named
from heatfit.ingest.table import Table
from heatfit.messages import InputError
from heatfit.studies.authoring import words
from heatfit.studies.authoring.pairing import name_words, paired
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim

_NO_LOGS = {".toml", ".md", ".py", ".ipynb", ".html", ".json", ".png", ".jpg", ".pdf", ".svg", ".docx", ".tdms_index"}
_LONGEST_TABLE = 100  # rows; nobody types more, so a longer file without a time is a log too


@dataclass
class Survey:
    root: Path
    runs: dict[str, list[Table]] = field(default_factory=dict)
    """By id, the log with the most rows first."""
    properties: list[Table] = field(default_factory=list)
    calibrations: list[Table] = field(default_factory=list)
    other_tables: list[Table] = field(default_factory=list)
    unread: list[InputError] = field(default_factory=list)
    copies: list[str] = field(default_factory=list)
    names: dict[str, list[str]] = field(default_factory=dict)
    """By path, the column names that tell a log from the others of its run."""

    def add_runs(self, logs: Sequence[Table]) -> None:
        groups = paired(logs)
        stems = [Path(group[0].path).stem for group in groups]
        for stem, group in zip(stems, groups, strict=True):
            channels = [column.name for table in group for column in table.channels]
            clash = len(group) > 1 and len(set(channels)) < len(channels)
            name = stem if stems.count(stem) == 1 else group[0].path
            self.runs[name] = [self._named_after_file(table, group) for table in group] if clash else group

    def _named_after_file(self, table: Table, group: Sequence[Table]) -> Table:
        if len(table.channels) > 1:
            return table
        (channel,) = table.channels
        distinct = " ".join(sorted(name_words(table) - set.intersection(*map(name_words, group))))
        own = distinct if distinct.isalpha() else Path(table.path).stem  # "jacket" is the same in every run
        own += f" [{channel.unit}]" if channel.unit else ""
        names = [own if column is channel else column.label for column in table.columns]
        self.names[table.path] = names
        return read_named(self.root / table.path, ReadOptions(names=tuple(names)), table.path)


def data_files(directory: Path) -> list[Path]:
    """List the files that could hold readings, in the order of the numbers in their names."""
    found = []
    for folder, subfolders, files in os.walk(directory):
        subfolders[:] = [
            n for n in subfolders if not n.startswith(".") and not Path(folder, n, "results.json").exists()
        ]
        visible = [Path(folder, name) for name in files if not name.startswith((".", "~$"))]
        found += [path for path in visible if path.suffix.lower() not in _NO_LOGS and path.is_file()]
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(path)))


def _without_copies(paths: Sequence[Path], survey: Survey) -> list[Path]:
    """A backup would count its run twice. Only its name tells it from a sheet that happens to be alike."""
    kept: list[Path] = []
    for path in sorted(paths, key=lambda path: len(str(path))):
        is_marked = says(str(path.relative_to(survey.root)), words.COPY) or re.search(r"\(\d+\)$", path.stem)
        if is_marked and any(filecmp.cmp(path, other, shallow=False) for other in kept):
            survey.copies.append(path.relative_to(survey.root).as_posix())
        else:
            kept.append(path)
    return [path for path in paths if path in kept]


def _is_property_table(table: Table) -> bool:
    try:
        return all(property_column(table, dimension) for dimension in (dim.DENSITY, dim.CONDUCTIVITY))
    except InputError:
        return False


def survey_folder(directory: Path, options: ReadOptions | None = None) -> Survey:
    survey = Survey(directory)
    logs = []
    for path in _without_copies(data_files(directory), survey):
        try:
            table = read_named(path, options or ReadOptions(), path.relative_to(directory).as_posix())
        except InputError as error:
            survey.unread.append(error)
            continue
        if _is_property_table(table):
            survey.properties.append(table)
        elif table.axes or len(table.lines) > _LONGEST_TABLE:
            logs.append(table)
        elif len(table.channels) == len(table.columns) == 2:
            survey.calibrations.append(table)
        else:
            survey.other_tables.append(table)
    survey.add_runs(logs)
    return survey
