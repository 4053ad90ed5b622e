"""The bundled studies."""

import shutil
from pathlib import Path

from heatfit.ingest.files import bundled_studies
from heatfit.messages import InputError


def copy_examples(directory: str | Path) -> list[Path]:
    """Copy the bundled studies into a folder. Their logs are simulated.

    Parameters
    ----------
    directory : str or Path
        Made if it does not exist.

    Returns
    -------
    list of Path
        The studies' folders.

    Raises
    ------
    InputError
        If a file there differs from the example's. Nothing is copied then.

    Examples
    --------
    >>> folders = heatfit.copy_examples("studies")
    >>> "vimmer-1973" in [folder.name for folder in folders]
    True
    """
    source, directory = bundled_studies(), Path(directory)
    studies = sorted(file.parent for file in source.glob("*/study.toml"))
    files = {file: directory / file.relative_to(source) for s in studies for file in s.rglob("*") if file.is_file()}
    for file, target in files.items():
        if target.exists() and target.read_bytes() != file.read_bytes():
            raise InputError(
                "would_overwrite", str(target), "This file differs from the example. Choose an empty folder."
            )
    for file, target in files.items():
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
    return [directory / study.name for study in studies]
