"""Writing results without touching any file that heatfit did not write."""

from collections.abc import Mapping
from pathlib import Path

from heatfit.messages import InputError

MANIFEST = ".heatfit-files"
_GENERATOR = b'<meta name="generator" content="heatfit">'


def check_destination(out: Path, studies: Mapping[str, Path]) -> None:
    inputs = [path.resolve().parent for path in studies.values()]
    for name in studies:
        target = (out / name).resolve()
        if any(folder.is_relative_to(target) for folder in inputs):
            message = f"The results of {name} would land among a study's own files. Choose another --out."
            raise InputError("would_overwrite", str(out), message)


def _written_earlier(folder: Path) -> set[str]:
    manifest = folder / MANIFEST
    names = manifest.read_text("utf-8", "replace").splitlines() if manifest.is_file() else []
    return {name for name in names if name and (folder / name).resolve().is_relative_to(folder.resolve())}


def _not_ours(path: Path) -> InputError:
    return InputError(
        "would_overwrite", str(path), "heatfit did not write this file. Move it, or choose another --out."
    )


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    earlier = _written_earlier(folder)
    for name in files:
        if name not in earlier and (folder / name).exists():
            raise _not_ours(folder / name)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MANIFEST).write_text("\n".join(sorted(earlier | set(files))), "utf-8")
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    for name in earlier - set(files):
        (folder / name).unlink(missing_ok=True)
    (folder / MANIFEST).write_text("\n".join(sorted(files)), "utf-8")


def write_index(out: Path, page: str) -> Path:
    index = out / "index.html"
    if index.exists() and _GENERATOR not in index.read_bytes():
        raise _not_ours(index)
    index.write_bytes(page.encode())
    return index
