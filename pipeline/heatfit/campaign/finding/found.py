"""From [find_runs] to the entries that [[runs]] would have had."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.parts import Part, by_columns, side_by_side
from heatfit.campaign.finding.settings import Recogniser, only_value, read_setting, refuse_limit, stating_line
from heatfit.campaign.finding.spec import FindRuns, LogFile, Source, log_files
from heatfit.campaign.runs import is_excluded
from heatfit.ingest.formats import sheet_names
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.study_file import merged
from heatfit.ingest.table import Table, matching
from heatfit.messages import InputError, quoted, suggest

KEY = "find_runs"


@dataclass(frozen=True)
class Found:
    id: str
    logs: tuple[FileSpec, ...]
    part: Part
    """Its label tells the run from the others in its file, and its texts include the file's name."""
    is_only_file: bool
    settings: Mapping[str, Any] = field(default_factory=dict)
    """What the kind has found out about this run."""

    def within(self, part: Part) -> "Found":
        """A part of this one."""
        name = part.label if self.is_only_file and not self.part.label else f"{self.id}-{part.label}"
        inner = replace(part, label=name, texts=part.texts + self.part.texts)
        if part.rows is None:
            inner = replace(inner, rows=self.part.rows)
        return replace(self, id=name, part=replace(inner, renamed=part.renamed or self.part.renamed))


def table_of(found: Found, context: StudyContext) -> Table:
    folder, first = context.folder, found.logs[0]
    return found.part.of(folder.log(first), folder.log_options.overridden_by(first))


@dataclass
class Finder:
    """It reads one file at a time, when its runs are asked for, so that no file is read twice."""

    spec: FindRuns
    columns: Sequence[str]
    """The names that the study's channels have."""
    tables: Sequence[str]
    """The study's calibrations, which a pattern may match too."""
    context: StudyContext
    strangers: dict[str, list[str]] = field(default_factory=dict)
    """The files and sheets that have none of those columns, with their own."""

    def _sheets(self, file: LogFile, whole: Found) -> list[Found]:
        if not self.spec.sheets:
            return [whole]
        if given := self.context.folder.stand_in(file.path):
            given.take(self.context.folder.log_options)
            raise InputError("bad_value", given.place, "It has no sheets. Give one DataFrame a run, without sheets.")
        try:
            names = sheet_names(self.context.folder.path(file.path))
        except InputError as error:
            raise error.within(file.path) from None
        sheets = [(name, whole.within(Part(name, (name,)))) for name in names]
        return [replace(each, logs=(FileSpec(path=file.path, sheet=name), *each.logs[1:])) for name, each in sheets]

    def _has_readings(self, found: Found) -> bool:
        table = self.context.folder.log(found.logs[0])
        if self.spec.side_by_side or not self.columns or any(matching(table.columns, name) for name in self.columns):
            return True
        self.strangers[", ".join(filter(None, [table.path, found.logs[0].sheet]))] = [c.name for c in table.columns]
        return False

    def _parts(self, whole: Found) -> list[Found]:
        found = [whole]
        if self.spec.by:
            parts, notices = by_columns(self.context.folder.log(whole.logs[0]), self.spec.by)
            self.context.warnings += notices
            found = [whole.within(part) for part in parts]
        if self.spec.side_by_side:
            parts = list(side_by_side(self.context.folder.log(whole.logs[0]), self.columns))
            found = [each.within(part) for each in found for part in parts]
        return found

    def _in_file(self, file: LogFile, is_only_file: bool) -> Iterator[Found]:
        logs = tuple(FileSpec(path=path) for path in (file.path, *file.companions))
        path = PurePosixPath(file.path)
        texts = (path.stem, *(part for part in reversed(path.parent.parts) if part != ".."))
        whole, sheets = Found(file.id, logs, Part(texts=texts), is_only_file), []
        with self.context.attempt(f"run {file.id}"):
            sheets = self._sheets(file, whole)
        for sheet in sheets:
            parts = []
            with self.context.attempt(f"run {sheet.id}"):
                if not is_excluded(sheet.id, self.context) and self._has_readings(sheet):
                    parts = self._parts(sheet)
            yield from parts

    def runs(self) -> Iterator[Found]:
        folder, where = self.context.folder, self.context.file.place(KEY, "logs")
        own_tables = {folder.path(name) for name in [*self.tables, *folder.hashes]}
        files = [file for file in log_files(self.spec, folder, where) if folder.path(file.path) not in own_tables]
        has_runs = False
        for file in (file for file in files if not is_excluded(file.id, self.context)):
            for found in self._in_file(file, len(files) == 1):
                has_runs = True
                yield found
        if self.strangers and not has_runs:
            advice = suggest(self.columns[0], dict.fromkeys(name for own in self.strangers.values() for name in own))
            raise InputError("missing_column", where, f'No file has a column "{self.columns[0]}". {advice}')
        if self.strangers:
            message = f"Left out, since they have none of the channels' columns: {quoted(self.strangers)}."
            self.context.warn("not_a_run", where, message)


def _resolved(value: Any, key: tuple[str, ...], read: Callable[[Source], str], context: StudyContext) -> Any:
    if not isinstance(value, Mapping):
        return value
    if "from" not in value:
        return {name: _resolved(inner, (*key, name), read, context) for name, inner in value.items()}
    source = context.file.validate(Source, dict(value), key)
    try:
        return read(source)
    except InputError as error:
        raise error.within(".".join(key[1:])) from None


def entry_of(
    found: Found, spec: FindRuns, own: Mapping[str, Any], implied: Mapping[str, Recogniser], context: StudyContext
) -> dict[str, Any]:
    """`own` is what [[runs]] states for this run. An `implied` setting that nobody states is looked for."""

    def read(source: Source) -> str:
        return read_setting(source, found.part.texts, table_of(found, context))

    stated = merged(merged(spec.settings, found.settings), own)
    entry = {"id": found.id, "logs": found.logs, **_resolved(stated, (KEY,), read, context)}
    for key in (key for key in implied if key not in entry):
        if value := only_value(implied[key], found.part.texts):
            refuse_limit(value, found.part.texts)
            entry[key] = value
        elif line := stating_line(implied[key], table_of(found, context).preamble):
            (entry[key],) = implied[key](line)
            message = f'The {key} was taken from "{" ".join(line.split())[:60]}" above the readings. Check it.'
            context.warn("setting_from_header", f"run {found.id}", message)
    return entry
