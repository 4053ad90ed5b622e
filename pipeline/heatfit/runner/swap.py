"""Putting one folder in another's place."""

import ctypes
import os
import sys
from pathlib import Path

_AT_WORKING_DIRECTORY, _EXCHANGE = -100, 2


def _exchanged(first: Path, second: Path) -> bool:
    """In one step, which Linux and macOS can do on most file systems."""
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
