"""Where the studies are, and what their result folders are called."""

import os
from pathlib import Path

from heatfit.messages import InputError
from heatfit.studies import FILE_NAME


def find_studies(directory: Path) -> dict[str, Path]:
    """Each study file, by its folder's path below `directory`."""
    if directory.is_file() and directory.suffix == ".toml":
        return {directory.resolve().parent.name: directory}
    if not directory.is_dir():
        advice = "Name a folder that holds a study.toml; `heatfit example DIR` writes some to start from."
        raise InputError("missing_file", str(directory), f"There is no such folder. {advice}")
    found = []
    for folder, subfolders, files in os.walk(directory):
        subfolders[:] = sorted(
            name for name in subfolders if not name.startswith(".") and not Path(folder, name, "pyvenv.cfg").exists()
        )
        if FILE_NAME in files:
            found.append(Path(folder))
    if not found:
        advice = "`heatfit init DIR --kind vessel` drafts one from your logs."
        raise InputError("missing_file", str(directory), f"There is no {FILE_NAME} at or below this folder. {advice}")
    names = {folder: folder.relative_to(directory).as_posix() for folder in found if folder != directory}
    if directory in found:
        own = directory.resolve().name or "study"
        while own.casefold() in map(str.casefold, names.values()):
            own += "-top"
        names = {directory: own} | names
    return {name: folder / FILE_NAME for folder, name in names.items()}
