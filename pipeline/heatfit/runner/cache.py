"""The record in each result folder: which files are ours, and what they were made from. It is plain JSON."""

import hashlib
import json
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from heatfit.ingest.files import file_digest, input_digest
from heatfit.messages import InputError, suggest
from heatfit.report.symbols import notation_named
from heatfit.runner.summary import StudySummary
from heatfit.versions import versions

MANIFEST = ".heatfit.json"
FORMATS = ("png", "svg", "pdf", "csv")
UNIT_SYSTEMS = ("si", "technical", "us")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def code_digest() -> str:
    """Of heatfit's own files, so that an edited checkout counts as new code, and of the versions beneath it."""
    package, whole = Path(__file__).parents[1], hashlib.sha256(repr((sys.version, versions())).encode())
    for folder, subfolders, names in os.walk(package):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__", "bundled"})
        for name in sorted(names):
            whole.update(Path(folder, name).read_bytes())
    return whole.hexdigest()


@dataclass(frozen=True)
class Settings:
    figures: bool
    formats: tuple[str, ...]
    units: str
    notation: str | None = None

    @classmethod
    def checked(cls, figures: bool, formats: Sequence[str], units: str, notation: str | None = None) -> "Settings":
        named = [each.strip().lower() for each in (formats.split(",") if isinstance(formats, str) else formats)]
        for what, names, known in (("formats", named, FORMATS), ("units", [units.lower()], UNIT_SYSTEMS)):
            if wrong := [name for name in names if name not in known]:
                raise InputError("bad_value", what, f'"{wrong[0]}" is not known. {suggest(wrong[0], known)}')
        chosen = tuple(each for each in FORMATS if each in named)
        return cls(figures, chosen, units.lower(), None if notation is None else notation_named(notation))

    def key(self, study: Path) -> str:
        """Digest the settings, the code and the folder's name, which stands in for a missing title."""
        return digest(repr((self, code_digest(), study.resolve().parent.name, study.name)).encode())


@dataclass(frozen=True)
class Manifest:
    key: str
    origin: str
    """The study file, as seen from the result folder."""
    inputs: Mapping[str, str | None]
    """Every file that was asked for, as seen from the study's folder; None for one that could not be read."""
    files: Mapping[str, str]
    drawings: Mapping[str, str]
    """For each figure's file, a digest of what it shows."""
    summary: StudySummary

    def is_current(self, study: Path, folder: Path, settings: Settings) -> bool:
        return (
            self.key == settings.key(study)
            and all(input_digest(name, study.parent) == known for name, known in self.inputs.items())
            and all(file_digest(folder / name) == known for name, known in self.files.items())
        )

    def to_bytes(self) -> bytes:
        body = json.loads(json.dumps(asdict(self), default=str))
        return json.dumps({"checksum": _checksum(body), "body": body}, indent=1).encode()


def _checksum(body: object) -> str:
    return digest(json.dumps(body, sort_keys=True).encode())


def read_manifest(folder: Path) -> Manifest | None:
    """Return a result folder's manifest, or None if it is missing or damaged."""
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        body = stored["body"]
        manifest = Manifest(**body | {"summary": StudySummary.from_json(body["summary"])})
        inside = all(not Path(name).anchor and ".." not in Path(name).parts for name in manifest.files)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None
    return manifest if inside and stored.get("checksum") == _checksum(body) else None
