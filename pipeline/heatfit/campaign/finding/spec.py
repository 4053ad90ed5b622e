"""The keys of [find_runs], and the files that its patterns match."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, Literal

from pydantic import model_validator

from heatfit.ingest.folder import Folder
from heatfit.messages import InputError
from heatfit.schema import Name, Names, Section, optional, required


class FindRuns(Section):
    logs: Names = required(
        "Logs", "Each file that matches one of these paths or patterns holds a run, or several.", min_length=1
    )
    with_logs: Names = optional(
        "Further logs of each run",
        "These files are joined to a run; a star stands for its first log's name.",
        default=(),
    )
    sheets: bool = optional(
        "A run to each sheet", "Each sheet of a workbook, or each file in a zip, is a run.", default=False
    )
    by: Names = optional("Run label", "Each block of rows with one value in this column is a run.", default=())
    side_by_side: bool = optional(
        "Runs side by side",
        "Each group of columns is a run, whose label a star stands for in the channels.",
        default=False,
    )
    cycles: bool = optional(
        "A run to each cycle", "Each heating or cooling in a continuous log is a run.", default=False
    )
    settings: dict[str, Any] = optional(
        "Settings of all runs",
        "Any other key of a run may stand here, and holds for every run that is found.",
        default_factory=dict,
    )

    @model_validator(mode="before")
    @classmethod
    def _gather_settings(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        own = cls.model_fields.keys() - {"settings"}
        settings = {key: value for key, value in data.items() if key not in own}
        return {key: value for key, value in data.items() if key in own} | {"settings": settings}

    @model_validator(mode="after")
    def _companions_have_a_star(self) -> "FindRuns":
        if not all("*" in pattern for pattern in self.with_logs):
            message = 'Write * for the first log\'s name without its ending, as in "*-condensate.csv".'
            raise InputError("bad_value", "with_logs", message)
        return self


class Source(Section):
    """Where a setting is to be read. `from` is a word of Python's, so the field is `place`."""

    place: Literal["name", "header", "column"] = required(
        "Place", "The setting is read from the run's name, from its log's header or from a column."
    )
    name: Name | None = optional("Label", "This is the label of the header's line, or the name of the column.")
    unit: str | None = optional("Unit", "This unit is taken where the place states none.")

    @model_validator(mode="before")
    @classmethod
    def _renamed(cls, data: Any) -> Any:
        return {("place" if key == "from" else key): value for key, value in data.items()}

    @model_validator(mode="after")
    def _is_named(self) -> "Source":
        if (self.place == "name") == bool(self.name):
            message = 'A header and a column need their name, as in name = "Speed"; the run\'s own name takes none.'
            raise InputError("bad_value", "", message)
        return self


@dataclass(frozen=True)
class LogFile:
    id: str
    path: str
    companions: tuple[str, ...]


def _natural_order(path: str) -> list[tuple[int, str]]:
    """So that run 2 comes before run 10."""
    return [(int(digits or 0), letters.casefold()) for digits, letters in re.findall(r"([0-9]{0,18})([^0-9]*)", path)]


def _companions(path: str, spec: FindRuns, folder: Folder) -> tuple[str, ...]:
    names = [pattern.replace("*", PurePosixPath(path).stem) for pattern in spec.with_logs]
    return tuple(name for name in names if folder.has(name))


def log_files(spec: FindRuns, folder: Folder, where: str) -> list[LogFile]:
    """A file's id is its name without the ending. If that is not unique, it keeps its folder, then its ending."""
    paths: dict[str, None] = {}
    for pattern in spec.logs:
        if not (matched := folder.matching(pattern)):
            raise InputError("missing_file", where, f'No file matches "{pattern}". Check the folder and the ending.')
        paths |= dict.fromkeys(sorted(matched, key=_natural_order))
    companions = {path: _companions(path, spec, folder) for path in paths}
    taken = {folder.path(name) for own in companions.values() for name in own}
    logs = [PurePosixPath(path) for path in paths if folder.path(path) not in taken]
    spellings = [(log.stem, log.with_suffix("").as_posix(), log.as_posix()) for log in logs]
    counts = Counter(spelling for own in spellings for spelling in set(own))
    ids = [next((spelling for spelling in own if counts[spelling] == 1), own[-1]) for own in spellings]
    return [LogFile(name, log.as_posix(), companions[log.as_posix()]) for name, log in zip(ids, logs, strict=True)]
