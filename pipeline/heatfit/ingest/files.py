"""Opening a user's file, within stated limits."""

import glob
import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

from heatfit.messages import InputError, closest, quoted

MOST_BYTES = 2_000_000_000
MOST_COLUMNS = 5_000
LONGEST_LINE = 1_000_000
CHUNK_BYTES = 1 << 20  # read at a time: small beside any memory, and large enough to cost no speed


_READ: ContextVar[dict[Path, str | None] | None] = ContextVar("read", default=None)


def file_digest(path: Path) -> str | None:
    with suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size <= MOST_BYTES:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _may_be_log(path: Path, root: Path) -> bool:
    """Whether a file is none of these: a study file, an office program's lock, or a part of some results."""
    folders = (folder for folder in path.parents if root in folder.parents)
    is_result = any((folder / "results.json").is_file() for folder in folders)
    return path.is_file() and path.suffix != ".toml" and not path.name.startswith("~$") and not is_result


def _in_any_case(pattern: str) -> str:
    """Makes a pattern ignore case, as on Windows. A folder without a wildcard is left as it is."""

    def either(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith("[") else f"[{match[0].lower()}{match[0].upper()}]"

    parts = pattern.split("/")
    return "/".join(re.sub(r"\[[^\]]+\]|[a-zA-Z]", either, part) if glob.has_magic(part) else part for part in parts)


def matching_files(pattern: str, root: Path) -> list[str]:
    """The matches relative to `root`, with forward slashes. A file named like the pattern is its only match."""
    if (root / pattern).is_file():
        return [Path(pattern).as_posix()]
    names = glob.glob(_in_any_case(pattern), root_dir=root, recursive=True)  # noqa: PTH207 (Path.glob takes hidden files too)
    return sorted(Path(name).as_posix() for name in names if _may_be_log(root / name, root))


def input_digest(name: str, root: Path) -> str | None:
    """The digest of a file, or of the names that a pattern matches, so that a file added later is noticed."""
    if (digest := file_digest(root / name)) or not glob.has_magic(name):
        return digest
    return hashlib.sha256("\n".join(matching_files(name, root)).encode(errors="replace")).hexdigest()


def watch(name: str, root: Path) -> None:
    """Note that a result depends on this file or pattern, whether or not anything is there."""
    if (read := _READ.get()) is not None and root / name not in read:
        read[root / name] = input_digest(name, root)


@contextmanager
def watching_reads() -> Iterator[dict[Path, str | None]]:
    """Collects each file that is asked for, with its digest from before it was read: a log may still be growing."""
    read: dict[Path, str | None] = {}
    token = _READ.set(read)
    try:
        yield read
    finally:
        _READ.reset(token)


def digest_as_read(path: Path) -> str | None:
    read = _READ.get()
    if read is not None and path not in read:
        read[path] = file_digest(path)
    return file_digest(path) if read is None else read[path]


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    if _READ.get() is not None:
        digest_as_read(path)
    try:
        if not path.exists():
            near = closest(path.name, (p.name for p in path.parent.iterdir())) if path.parent.is_dir() else []
            advice = f"Did you mean {quoted(near)}?" if near else "Check the name and the folder."
            raise InputError("missing_file", "", f"There is no such file. {advice}")
        if not path.is_file():
            raise InputError("missing_file", "", "This is a folder or a device. Name a file.")
        if path.stat().st_size > MOST_BYTES:
            raise InputError("too_large", "", f"The file is over {MOST_BYTES / 1e9:g} GB. Split it by run.")
        with path.open("rb") as file:
            yield file
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        advice = "Check its permissions, and close any program that holds it."
        raise InputError("unreadable_file", "", f"The file cannot be read ({cause}). {advice}") from None


def read_bytes(path: Path, most: int = -1) -> bytes:
    with _opened(path) as file:
        return file.read(most)


def read_chunks(path: Path) -> Iterator[bytes]:
    with _opened(path) as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def within_limit(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Counts what is really unpacked, since the size that a file states may be wrong."""
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > MOST_BYTES:
            raise InputError("too_large", "", f"The file unpacks to over {MOST_BYTES / 1e9:g} GB. Split it by run.")
        yield chunk


def out_of_memory() -> InputError:
    message = "The computer ran out of memory. Close other programs, or split the log by run or into fewer columns."
    return InputError("out_of_memory", "", message)


def bundled_studies() -> Path:
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1] / "raw_data"
