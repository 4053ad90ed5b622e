"""A study's runs, from [[runs]] or from a run sheet."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from pydantic import field_validator

from heatfit.campaign.context import StudyContext
from heatfit.ingest.formats import read_grid
from heatfit.ingest.frame import frame_grid
from heatfit.ingest.run_sheet import read_run_sheet
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ledger import with_places
from heatfit.messages import InputError, suggest
from heatfit.schema import Name, Section, optional, required

Entry = tuple[tuple[str | int, ...], str, Any]
"""Its key in the study file, or else its place in another file, and its data."""
Sections = TypeVar("Sections", bound=Section)


class RunSpec(Section):
    id: Name = required("Name", "The run goes by this name in the results.")
    logs: tuple[FileSpec, ...] = required(
        "Logs", "These files are joined by time, and the first sets the clock.", min_length=1
    )
    note: str = optional("Note", "This remark stays with the run and changes no result.", default="")
    window: tuple[Any, Any] | None = optional(
        "Window", "Only the readings between these two times count; an end may be left to be found."
    )

    @field_validator("logs", mode="before")
    @classmethod
    def _one_or_many(cls, logs: Any) -> Any:
        return logs if isinstance(logs, list | tuple) else [logs]


Run = TypeVar("Run", bound=RunSpec)


def _entries(runs: Any, context: StudyContext) -> list[Entry]:
    if isinstance(runs, list):
        return [(("runs", index), "", entry) for index, entry in enumerate(runs)]
    sheet = context.file.validate(FileSpec, runs, ("runs",))
    given = context.folder.stand_in(sheet.path)
    place = given.place if given else sheet.path
    try:
        grid = frame_grid(given.take(sheet)) if given else read_grid(context.folder.path(sheet.path), sheet)
        rows = read_run_sheet(grid)
    except InputError as error:
        raise error.within(place) from None
    context.folder.record(sheet.path)
    return [((), row := f"{place}, line {line}", with_places(entry, (row,))) for line, entry in rows]


def well_formed(
    noun: str, entries: Iterable[Entry], model: type[Sections], context: StudyContext
) -> Iterator[tuple[Sections, str, str]]:
    """Each entry with its id and its place. One that is malformed is left out, so that it does not stop the others."""
    seen = set()
    for number, (key, place, entry) in enumerate(entries, 1):
        name, found = str(entry.get("id", number) if isinstance(entry, dict) else number), None
        with context.attempt(f"{noun} {name}"):
            parsed = context.file.validate(model, entry, key, place)
            if name in seen:
                where = place or context.file.place(*key, "id")
                raise InputError("bad_value", where, f"An earlier {noun} has the same id. Give each its own.")
            found = parsed
        if found:
            seen.add(name)
            yield found, name, place or context.file.place(*key).rpartition(",")[0]


def stated_entries(runs: Any, context: StudyContext) -> list[Entry]:
    """List the runs that the study states, apart from those that are excluded, which are not even checked."""
    kept = []
    for key, place, entry in _entries(runs, context) if runs else []:
        if isinstance(entry, dict) and is_excluded(str(entry.get("id")), context):
            context.skipped.add(key)
        else:
            kept.append((key, place, entry))
    context.sheet_entries += [(place, entry) for _, place, entry in kept if place]
    return kept


def is_excluded(name: str, context: StudyContext) -> bool:
    """Whether the study leaves out the whole of this run, point or row."""
    whole = [each for each in context.exclusions if each.run == name and not (each.sensor or each.span)]
    context.exclusions |= dict.fromkeys(whole, True)
    return bool(whole)


def series_of(name: str | None, known: Sequence[str], context: StudyContext) -> str:
    if name is None and len(known) == 1:
        return known[0]
    if name is None or name not in known:
        problem = f"There is no [series.{name}]." if name else "The run names no series."
        raise InputError("bad_value", context.file.path.name, f"{problem} {suggest(name or '', known)}")
    return name


def overridden(base: Sections, changes: Section | None) -> Sections:
    return base.model_copy(update={key: getattr(changes, key) for key in changes.model_fields_set}) if changes else base
