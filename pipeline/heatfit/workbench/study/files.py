"""The files of a study's folder as the page lists them, and the adding of new ones."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from heatfit.ingest.folder import Folder
from heatfit.ingest.formats import read_grid
from heatfit.ingest.run_sheet import read_run_sheet
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.table import Table
from heatfit.messages import InputError, Notice
from heatfit.studies.authoring.survey import data_files
from heatfit.workbench.study.listing import Listing

LARGEST_UPLOAD = 200_000_000  # bytes
_LARGEST_SHEET = 200_000  # bytes; a larger file is no run sheet
_LONGEST_NAME = 120


@dataclass(frozen=True)
class DataFile:
    """A file, or one sheet of it."""

    spec: FileSpec
    table: Table | None = None
    error: Notice | None = None
    runs: tuple[str, ...] = ()
    is_data: bool = False
    """The study takes runs or points from it."""
    is_named: bool = False
    """The study names it, perhaps as a calibration or a table of properties."""
    is_run_sheet: bool = False

    @property
    def label(self) -> str:
        return f"{self.spec.path} › {self.spec.sheet}" if self.spec.sheet else self.spec.path


def stamps(directory: Path) -> dict[str, tuple[int, int]]:
    """List the folder's files, each with what changes when it is written."""
    found = {}
    for path in data_files(directory):
        try:
            status = path.stat()
        except OSError:  # it has just gone
            continue
        found[path.relative_to(directory).as_posix()] = (status.st_mtime_ns, status.st_size)
    return found


def sheet_entries(sheet: FileSpec, folder: Folder) -> list[dict[str, Any]]:
    return [entry for _, entry in read_run_sheet(read_grid(folder.path(sheet.path), sheet))]


def _is_run_sheet(spec: FileSpec, folder: Folder) -> bool:
    try:
        return folder.path(spec.path).stat().st_size < _LARGEST_SHEET and bool(sheet_entries(spec, folder))
    except (InputError, OSError):
        return False


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(inner)
    elif isinstance(value, str):
        yield value


def _tables_of_points(points: Any) -> list[FileSpec]:
    if isinstance(points, dict) and isinstance(points.get("path"), list):
        points = [points | {"path": path} for path in points["path"]]
    found = []
    for entry in points if isinstance(points, list) else [points]:
        own = entry if isinstance(entry, dict) else {"path": entry}
        try:
            found.append(FileSpec.model_validate({key: own[key] for key in own if key in FileSpec.model_fields}))
        except ValueError:  # the result says what is wrong with it
            continue
    return found


def _read(file: DataFile, folder: Folder) -> DataFile:
    if not file.is_data and _is_run_sheet(file.spec, folder):
        file = replace(file, is_run_sheet=True)
    try:
        return replace(file, table=folder.log(file.spec))
    except InputError as error:
        return file if file.is_run_sheet else replace(file, error=error.notice)


def list_files(
    data: dict[str, Any], listing: Listing, folder: Folder, progress: Callable[[str], None]
) -> list[DataFile]:
    """Those that the study uses come first, in its own order."""
    used: dict[FileSpec, tuple[str, ...]] = dict.fromkeys(_tables_of_points(data.get("points", [])), ())
    for name, run in listing.runs.items():
        for log in run.spec.logs:
            used[log] = (*used.get(log, ()), name)
    files = [DataFile(spec, runs=runs, is_data=True) for spec, runs in used.items()]
    taken, named = {folder.path(spec.path) for spec in used}, set(_texts_in(data))
    others = [path for path in stamps(folder.root) if folder.path(path) not in taken]
    files += [DataFile(FileSpec(path=path), is_named=path in named) for path in others]
    read = []
    for file in files:
        progress(f"reading {file.label}")
        read.append(_read(file, folder))
    return read


def free_names(wanted: Path) -> Iterator[Path]:
    yield wanted
    for number in count(2):
        yield wanted.with_name(f"{wanted.stem} ({number}){wanted.suffix}")


def _safe_path(name: str) -> PurePosixPath:
    """Keep a name from leaving the folder, from hiding, and from holding what a file system refuses."""
    parts = [re.sub(r'[\x00-\x1f<>:"|?*]', "_", part).strip(" .") for part in re.split(r"[/\\]", name)]
    return PurePosixPath(*[part[-_LONGEST_NAME:] for part in parts if part] or ["file"])


def store(directory: Path, name: str, content: bytes) -> str | None:
    """Save a file under a name that is still free, and return that. None says that the folder has it already."""
    wanted = directory / _safe_path(name)
    if not wanted.parent.resolve().is_relative_to(directory.resolve()):  # by a link
        raise InputError("cannot_write", name, "This would lie outside the study's folder. Add the file by itself.")
    try:
        wanted.parent.mkdir(parents=True, exist_ok=True)
        for target in free_names(wanted):
            if target.is_file() and target.stat().st_size == len(content) and target.read_bytes() == content:
                break
            if not (target.exists() or target.is_symlink()):
                _write_new(target, content)
                return target.relative_to(directory).as_posix()
    except OSError as error:
        message = f"It cannot be saved ({error.strerror}). Check the folder's permissions and the free space."
        raise InputError("cannot_write", name, message) from None
    return None


def _write_new(target: Path, content: bytes) -> None:
    with target.open("xb") as file:
        try:
            file.write(content)
            file.flush()
        except OSError:  # half a log would pass for a short one
            target.unlink()
            raise
