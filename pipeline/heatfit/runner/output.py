"""Writing results whole, and without touching any file that heatfit did not write."""

import filecmp
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from heatfit.ingest.files import file_digest
from heatfit.messages import InputError, Notice, argument
from heatfit.runner.cache import MANIFEST, Manifest, read_manifest
from heatfit.runner.file_system import cannot_write, make_writable, remove, swap_in
from heatfit.runner.processes import stop_if_imported_by_worker

_GENERATOR = b'<meta name="generator" content="heatfit">'

_OPENING = b"heatfit could not replace "


def _among_inputs(out: Path, name: str) -> InputError:
    message = f"The results of {name} would land among a study's own files. Choose another {argument('out')}."
    return InputError("would_overwrite", str(out), message)


def check_destination(out: Path, studies: Mapping[str, Path]) -> None:
    holding_inputs = {folder for path in studies.values() for folder in path.resolve().parents}
    for name in studies:
        if (out / name).resolve() in holding_inputs:
            raise _among_inputs(out, name)


@contextmanager
def locked(out: Path, progress: Callable[[str], None]) -> Iterator[None]:
    """A second run into the same folder waits. The system lifts the lock of a run that is killed."""
    from filelock import FileLock, Timeout

    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / ".heatfit-lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        stop_if_imported_by_worker()
        progress(f"Waiting for another run that writes to {out}")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _belongs_to_another(folder: Path, study: Path) -> bool:
    manifest = read_manifest(folder)
    origin = Path(os.path.normpath(folder.resolve() / manifest.origin)) if manifest else study
    return origin.is_file() and not origin.samefile(study)


def own_names(out: Path, studies: Mapping[str, Path]) -> dict[str, Path]:
    """Name each study's result folder. One that holds the results of another existing study is not taken."""
    named: dict[str, Path] = {}
    taken = set[str]()
    for name, study in studies.items():
        choices = (name if number == 1 else f"{name}-{number}" for number in count(1))
        free = (each for each in choices if each.casefold() not in taken and (each == name or each not in studies))
        chosen = next(each for each in free if not _belongs_to_another(out / each, study))
        named[chosen] = study
        taken.add(chosen.casefold())
    return named


def _spare(folder: Path, role: str) -> Path:
    return folder.with_name(f".{folder.name}.heatfit-{role}")


def _files_in(folder: Path) -> Iterator[str]:
    for parent, subfolders, files in os.walk(folder):
        links = [name for name in subfolders if Path(parent, name).is_symlink()]
        yield from (Path(parent, name).relative_to(folder).as_posix() for name in files + links)


def _is_ours(folder: Path, name: str, manifest: Manifest | None) -> bool:
    """Tell whether heatfit wrote a file and the user has not edited it since."""
    known = manifest.files.get(name) if manifest else None
    return name == MANIFEST or (known is not None and known == file_digest(folder / name))


def _free_name(path: Path) -> Path:
    spellings = (path.with_stem(path.stem + "-kept" * number) for number in count())
    return next(each for each in spellings if not os.path.lexists(each))


def _dissolve(spare: Path, folder: Path) -> None:
    """Remove a replaced or an unfinished folder. What is not ours, and not in `folder` already, moves there."""
    ours, current = read_manifest(spare), read_manifest(folder)
    replaced = {*(current.files if current else ()), *(ours.files if ours else ())}
    for parent, _, _ in os.walk(spare):
        with suppress(OSError):
            make_writable(Path(parent))
    for name in sorted(_files_in(spare), key=MANIFEST.__eq__):
        source, target = spare / name, folder / name
        if name == MANIFEST:
            if next((other for other in _files_in(spare) if other != MANIFEST), None) is None:
                remove(source, target)
        elif name in replaced or (os.path.lexists(target) and (source.is_symlink() or filecmp.cmp(source, target))):
            remove(source, target)
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(_free_name(target))
    for parent, _, _ in os.walk(spare, topdown=False):
        with suppress(OSError):
            Path(parent).rmdir()


def recover(folder: Path) -> None:
    """Finish or undo what an interrupted run left beside a result folder."""
    folder = folder.resolve()
    if _spare(folder, "old").is_dir() and not folder.exists():
        _spare(folder, "old").rename(folder)
    for role in ("new", "old"):
        if _spare(folder, role).is_dir():
            _dissolve(_spare(folder, role), folder)


def _not_ours(path: Path) -> InputError:
    return InputError(
        "would_overwrite", str(path), f"heatfit did not write this file. Move it, or choose another {argument('out')}."
    )


def _made_by_heatfit(page: Path) -> bool:
    with suppress(OSError), page.open("rb") as file:
        return _GENERATOR in file.read(1000)
    return False


def _is_respelled(folder: Path, name: str, ours: set[str]) -> bool:
    """Where file names ignore case, A.csv is the a.csv that we wrote."""
    alike = (folder / other for other in ours if other.casefold() == name.casefold())
    return any(os.path.lexists(path) and os.path.samestat(path.lstat(), (folder / name).lstat()) for path in alike)


def _check_replaceable(folder: Path, files: Mapping[str, bytes], manifest: Manifest, study: Path) -> None:
    earlier = read_manifest(folder)
    ours = set(earlier.files if earlier else ())
    if not earlier and ((folder / MANIFEST).exists() or _made_by_heatfit(folder / "report.html")):
        ours = set(files)  # the manifest is lost or damaged
    for name in files:
        if name not in ours and os.path.lexists(folder / name) and not _is_respelled(folder, name, ours):
            raise _not_ours(folder / name)
    if {(study.parent / name).resolve() for name in manifest.inputs} & {folder / name for name in ours}:
        raise _among_inputs(folder.parent, folder.name)


def _carry_over(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(source, target, follow_symlinks=False)


def write_folder(folder: Path, files: Mapping[str, bytes], manifest: Manifest, study: Path) -> None:
    """The new folder is built beside the old one, with the user's files linked into it, and then takes its place."""
    folder = folder.resolve()
    new, old = _spare(folder, "new"), _spare(folder, "old")
    try:
        recover(folder)
        _check_replaceable(folder, files, manifest, study)
        earlier = read_manifest(folder)
        for name, content in {MANIFEST: manifest.to_bytes(), **files}.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(content)
        for name in _files_in(folder):
            if name not in files and not _is_ours(folder, name, earlier):
                _carry_over(folder / name, _free_name(new / name))
        swap_in(new, folder, old)
    except OSError as error:
        present = (each / name for each in (folder, old) for name in _files_in(each))
        consequence = "Any earlier results of this study are whole, but out of date."
        raise cannot_write(error, folder, present, consequence) from None
    finally:
        with suppress(OSError):  # what cannot be cleared away now is left to the next run
            recover(folder)


def write_index(index: Path, page: str) -> None:
    new = _spare(index.with_suffix(""), "new.html")
    try:
        if index.exists():
            content = index.read_bytes()
            if content == page.encode():
                return
            if content and not _made_by_heatfit(index):
                raise _not_ours(index)
        new.write_bytes(page.encode())
        new.replace(index)
    except OSError as error:
        with suppress(OSError):
            new.unlink()
        raise cannot_write(error, index, [index], "Any earlier index is out of date.") from None


def _note(page: Path) -> Path:
    return page.with_name(f"{page.stem} is OUT OF DATE.txt")


def mark_current(page: Path) -> None:
    with suppress(OSError):
        if _note(page).read_bytes().startswith(_OPENING):
            _note(page).unlink()


def mark_out_of_date(page: Path, reason: Notice) -> None:
    with suppress(OSError):
        mark_current(page)
        if page.exists():
            with _note(page).open("xb") as note:
                note.write(_OPENING + f"{page.name}.\n{reason}\n".encode(errors="replace"))
