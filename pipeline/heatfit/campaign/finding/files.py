"""The files that a study's patterns match."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath

from heatfit.campaign.finding.spec import FindRuns
from heatfit.ingest.folder import Folder
from heatfit.messages import InputError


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
