"""What differs between file systems: open and read-only files on Windows, and exchanging two folders."""

import ctypes
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

from heatfit.messages import InputError

_AT_WORKING_DIRECTORY, _EXCHANGE = -100, 2


def _is_held(path: Path) -> bool:
    try:
        path.rename(path)  # changes nothing, but Windows refuses it for an open file
    except PermissionError:
        return True
    except OSError:
        pass
    return False


def cannot_write(error: OSError, place: Path, files: Iterable[Path], consequence: str) -> InputError:
    """Windows names only the folder that it would not rename, so the open file is looked for among `files`."""
    held = [path for path in files if _is_held(path)] if isinstance(error, PermissionError) else []
    # An office program holds its own lock file too, which means nothing to the user.
    if shown := [path for path in held if not path.name.startswith("~$")] or held:
        others = "".join(f" So is {path}." for path in shown[1:4])
        message = f"This file is open in another program, such as Excel.{others} {consequence} Close it and run again."
        return InputError("cannot_write", str(shown[0]), message)
    advice = "Check the free space and the permissions, and close any program that holds a file here."
    return InputError("cannot_write", str(place), f"{error.strerror or error}. {consequence} {advice}")


def make_writable(path: Path) -> None:
    path.chmod(path.stat().st_mode | stat.S_IWUSR)


def remove(path: Path, twin: Path) -> None:
    """Delete even a read-only file. `twin` may be a hard link to it, which shares the mark and must keep it."""
    try:
        path.unlink()
    except PermissionError:
        if path.is_symlink():
            raise
        mode, linked = path.stat().st_mode, twin.exists() and twin.samefile(path)
        make_writable(path)
        try:
            path.unlink()
        finally:
            if linked:
                twin.chmod(mode)


def _exchanged(first: Path, second: Path) -> bool:
    """Try to exchange two folders in one step, which Linux and macOS can do on most file systems."""
    if sys.platform not in ("linux", "darwin"):
        return False
    system, names = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(_AT_WORKING_DIRECTORY, names[0], _AT_WORKING_DIRECTORY, names[1], _EXCHANGE) == 0)
    return hasattr(system, "renamex_np") and bool(system.renamex_np(*names, _EXCHANGE) == 0)


def swap_in(new: Path, folder: Path, aside: Path) -> None:
    """Afterwards the former folder, if there was one, is at `new` or at `aside`."""
    if not folder.exists():
        new.rename(folder)
    elif not _exchanged(new, folder):
        folder.rename(aside)
        new.rename(folder)
