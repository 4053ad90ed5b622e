"""DataFrames that stand in for the files that a study names."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from heatfit.ingest.frame import is_frame
from heatfit.ingest.options import ReadOptions
from heatfit.messages import FRAME_NAME, InputError, suggest

if TYPE_CHECKING:
    import pandas as pd


def _fits(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    """Matches a path's parts as a glob would on disk: only ** reaches across folders."""
    if not parts or not pattern:
        return not parts and not pattern
    if pattern[0] == "**":
        return _fits(parts, pattern[1:]) or len(pattern) == 1 or _fits(parts[1:], pattern)
    is_match = parts[0] == pattern[0] or fnmatchcase(parts[0].casefold(), pattern[0].casefold())
    return is_match and _fits(parts[1:], pattern[1:])


@dataclass(eq=False)
class StandIn:
    name: str
    """As seen from the study's folder, with forward slashes."""
    frame: "pd.DataFrame"
    parts: set[tuple[object, ...]] = field(default_factory=set)
    """The sheets and ranges of lines that the study asked it for."""

    @property
    def place(self) -> str:
        return f"{FRAME_NAME} for {self.name}"

    def fits(self, pattern: str) -> bool:
        return _fits(PurePosixPath(self.name).parts, PurePosixPath(pattern).parts)

    def take(self, options: ReadOptions) -> "pd.DataFrame":
        self.parts.add((options.sheet, options.first_line, options.last_line))
        return self.frame

    def check_use(self, files_read: Sequence[str]) -> None:
        if not self.parts:
            message = f'The study read nothing called "{self.name}". {suggest(self.name, files_read)}'
            raise InputError("bad_value", "tables", message)
        if len(self.parts) > 1:
            message = (
                f'The study reads several sheets or ranges of lines of "{self.name}", and a DataFrame is one table. '
                "Give each a name of its own in changes, and a DataFrame under that name."
            )
            raise InputError("bad_value", "tables", message)


def same_file(path: Path) -> str:
    """One text for every way to write a path, whether or not the file exists."""
    return os.path.normcase(os.path.realpath(path))


def stand_ins(tables: Mapping[str, "pd.DataFrame"], root: Path) -> dict[str, StandIn]:
    """Checks the user's DataFrames, and keys each by the `same_file` of the file that it replaces."""
    if not isinstance(tables, Mapping):
        raise InputError("bad_value", "tables", 'Name the file that each replaces, as in {"logs/H01.csv": frame}.')
    found: dict[str, StandIn] = {}
    for key, frame in tables.items():
        name = PurePosixPath(str(key).replace("\\", "/")).as_posix()
        if not is_frame(frame):
            raise InputError("bad_value", "tables", f'"{name}" is a {type(frame).__name__}. Give a pandas DataFrame.')
        if same_file(root / name) in found:
            raise InputError("bad_value", "tables", f'"{name}" is named twice. Keep one.')
        found[same_file(root / name)] = StandIn(name, frame)
    return found
