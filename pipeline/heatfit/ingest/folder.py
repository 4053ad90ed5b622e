"""A study's folder: reads the files that the study names, and keeps the list of them."""

from dataclasses import dataclass, field
from pathlib import Path

from heatfit.ingest.files import digest_as_read, matching_files, watch
from heatfit.ingest.frame import frame_digest
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_frame, read_named
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.stand_ins import StandIn, same_file
from heatfit.ingest.table import Table
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE
from heatfit.units import Quantity

# A study written on Windows must run anywhere, even where TOML took the \r of "logs\run1.csv" for an escape.
_WINDOWS_PATH = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})


@dataclass(frozen=True)
class _CachedTable:
    stamp: tuple[int, int] | None
    options: ReadOptions
    digest: str | None
    table: Table


class TableCache:
    """Keeps tables from one reduction to the next, as long as their files stay as they are."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Path, str], _CachedTable] = {}

    def table(self, path: Path, options: ReadOptions, name: str) -> tuple[Table, str | None]:
        """Returns the table, and the digest of its file."""
        try:
            status = path.stat()
            stamp = (status.st_mtime_ns, status.st_size)
        except OSError:
            stamp = None  # reading will say what is wrong
        key = (path, f"{name} {options.sheet}")
        kept = self._kept.get(key)
        if kept is None or (kept.stamp, kept.options) != (stamp, options):
            kept = self._kept[key] = _CachedTable(stamp, options, digest_as_read(path), read_named(path, options, name))
        return kept.table, kept.digest


@dataclass
class Folder:
    root: Path
    log_options: ReadOptions = field(default_factory=ReadOptions)
    stated_ambient: Quantity | None = None
    stand_ins: dict[str, StandIn] = field(default_factory=dict)
    cache: TableCache | None = None
    hashes: dict[str, str] = field(default_factory=dict)
    simulated: bool = False
    _tables: dict[FileSpec, Table] = field(default_factory=dict)
    _last_log: dict[FileSpec, Table] = field(default_factory=dict)
    """Runs that share a file follow each other."""

    @property
    def ambient_pressure(self) -> float:
        return self.stated_ambient.value if self.stated_ambient else STANDARD_ATMOSPHERE

    def path(self, name: str) -> Path:
        return self.root / name.translate(_WINDOWS_PATH)

    def stand_in(self, name: str) -> StandIn | None:
        return self.stand_ins.get(same_file(self.path(name))) if self.stand_ins else None

    def matching(self, pattern: str) -> list[str]:
        watch(pattern.translate(_WINDOWS_PATH), self.root)
        files = matching_files(pattern.translate(_WINDOWS_PATH), self.root)
        on_disk = [self.stand_in(name) for name in files]
        others = [each for each in self.stand_ins.values() if each not in on_disk]
        return sorted(files + [each.name for each in others if each.fits(pattern.translate(_WINDOWS_PATH))])

    def has(self, name: str) -> bool:
        watch(name.translate(_WINDOWS_PATH), self.root)
        return self.path(name).is_file() or self.stand_in(name) is not None

    def record(self, name: str) -> None:
        given = self.stand_in(name)
        digest = frame_digest(given.frame) if given and given.parts else digest_as_read(self.path(name))
        self._note(name, digest)

    def _note(self, name: str, digest: str | None) -> None:
        self.hashes[name.translate(_WINDOWS_PATH)] = digest or ""

    def _read(self, spec: FileSpec, options: ReadOptions) -> Table:
        if given := self.stand_in(spec.path):
            table = read_frame(given.take(options), options, given.place)
            self.record(spec.path)
        elif self.cache:
            table, digest = self.cache.table(self.path(spec.path), options, spec.path)
            self._note(spec.path, digest)
        else:
            table = read_named(self.path(spec.path), options, spec.path)
            self.record(spec.path)
        self.simulated |= table.simulated
        return table

    def log(self, spec: FileSpec) -> Table:
        if spec not in self._last_log:
            self._last_log.clear()
            self._last_log[spec] = self._read(spec, self.log_options.overridden_by(spec))
        return self._last_log[spec]

    def table(self, spec: FileSpec) -> Table:
        """A small table that many runs share, such as a calibration. The options for logs do not apply to it."""
        if spec not in self._tables:
            self._tables[spec] = self._read(spec, spec)
        return self._tables[spec]
