"""A study's runs, from [[runs]] or from a run sheet, and their channels."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from pydantic import Field, field_validator

from heatfit.campaign.screening import Screening
from heatfit.campaign.work import Work
from heatfit.ingest.run_sheet import read_run_sheet
from heatfit.ingest.signals.channels import is_present
from heatfit.ingest.signals.join import Logs, join_logs
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.messages import InputError, Notice, suggest
from heatfit.schema import Name, Section

HELD_READINGS = 600_000

Entry = tuple[tuple[str | int, ...], str, Any]
"""Its key in the study file, or else its place in another file, and its data."""
Sections = TypeVar("Sections", bound=Section)


class RunSpec(Section):
    id: Name
    logs: tuple[FileSpec, ...] = Field(min_length=1)
    note: str = ""

    @field_validator("logs", mode="before")
    @classmethod
    def _one_or_many(cls, logs: Any) -> Any:
        return logs if isinstance(logs, list | tuple) else [logs]


class _HasSignals(Protocol):
    @property
    def signals(self) -> Mapping[str, Signal]: ...


Run = TypeVar("Run", bound=RunSpec)
Input = TypeVar("Input", bound=_HasSignals)


def _entries(runs: Any, work: Work) -> list[Entry]:
    if isinstance(runs, list):
        return [(("runs", index), "", entry) for index, entry in enumerate(runs)]
    sheet = work.file.validate(FileSpec, runs, ("runs",))
    try:
        rows = read_run_sheet(work.folder.path(sheet.path), sheet)
    except InputError as error:
        raise error.within(sheet.path) from None
    work.folder.record(sheet.path)
    return [((), f"{sheet.path}, line {line}", entry) for line, entry in rows]


def well_formed(
    noun: str, entries: Sequence[Entry], model: type[Sections], work: Work
) -> Iterator[tuple[Sections, str, str]]:
    """Each entry with its id and its place. One that is malformed is left out, so that it does not stop the others."""
    seen = set()
    for number, (key, place, entry) in enumerate(entries, 1):
        name, found = str(entry.get("id", number) if isinstance(entry, dict) else number), None
        with work.attempt(f"{noun} {name}"):
            parsed = work.file.validate(model, entry, key, place)
            if name in seen:
                where = place or work.file.place(*key, "id")
                raise InputError("bad_value", where, f"An earlier {noun} has the same id. Give each its own.")
            found = parsed
        if found:
            seen.add(name)
            yield found, name, place or work.file.place(*key).rpartition(",")[0]


def each_run(runs: Any, model: type[Run], work: Work) -> Iterator[Run]:
    """The runs that are well formed and not excluded."""
    entries = _entries(runs, work) if runs else []
    if not entries:
        message = 'There are no runs. Add [[runs]], or runs = "runs.csv".'
        raise InputError("missing_key", work.file.place("runs"), message)
    yield from (run for run, _, _ in well_formed("run", entries, model, work) if not is_excluded(run.id, work))


def screened_runs(
    runs: Iterable[Run], read: Callable[[Run], Input], screening: Screening, work: Work
) -> Iterator[tuple[Input, dict[str, Signal]]]:
    """Each run as read, with its signals mended.

    A faulty sensor shows only against all the runs, so they are passed twice. Those that do not fit in a fixed amount
    of memory are read again.
    """
    usable, held, room = list[Run](), dict[str, tuple[Input, dict[str, Signal]]](), HELD_READINGS

    def checked(run: Run) -> tuple[Input, dict[str, Signal]]:
        found = read(run)
        return found, screening.self_checked(f"run {run.id}", found.signals)

    for run in runs:
        with work.attempt(f"run {run.id}"):
            found, signals = checked(run)
            screening.first_look(f"run {run.id}", signals)
            room -= sum(sensor.time.size for signal in signals.values() for sensor in signal.sensors)
            if room > 0 or not usable:
                held[run.id] = found, signals
            usable.append(run)
    screening.compare()
    for run in usable:
        again = held.pop(run.id, None)
        with work.attempt(f"run {run.id}"):
            again = again or checked(run)
        if again:
            yield again[0], screening.repaired(f"run {run.id}", again[1])


def is_excluded(run: str, work: Work) -> bool:
    whole = [each for each in work.exclusions if each.run == run and not (each.sensor or each.span)]
    work.exclusions |= dict.fromkeys(whole, True)
    return bool(whole)


def without_excluded(run: RunSpec, signals: dict[str, Signal], logs: Logs, work: Work) -> dict[str, Signal]:
    for exclusion in [each for each in work.exclusions if each.run in (None, run.id)]:
        if kept := exclusion.applied(signals, logs):
            signals, work.exclusions[exclusion] = kept, True
    return {role: signal for role, signal in signals.items() if signal.time.size}


def series_of(name: str | None, known: Sequence[str], work: Work) -> str:
    if name is None and len(known) == 1:
        return known[0]
    if name is None or name not in known:
        problem = f"There is no [series.{name}]." if name else "The run names no series."
        raise InputError("bad_value", work.file.path.name, f"{problem} {suggest(name or '', known)}")
    return name


def overridden(base: Sections, changes: Section | None) -> Sections:
    return base.model_copy(update={key: getattr(changes, key) for key in changes.model_fields_set}) if changes else base


def open_logs(run: RunSpec, work: Work) -> Logs:
    return join_logs([work.folder.log(file) for file in run.logs])


def require_column(channels: Section, roles: Sequence[str], present: Mapping[str, object], logs: Logs) -> None:
    """If the run has none of these channels, ask for one by name, so that the error lists the nearest columns."""
    named = [role for role in roles if getattr(channels, role)]
    if not named:
        raise InputError("missing_key", "[channels]", f"Name a column for {' or '.join(roles)}.")
    if not any(role in present for role in roles):
        try:
            logs.find(getattr(channels, named[0]).names[0])
        except InputError as error:
            message = f"{error.message} A run needs {' or '.join(named)}."
            raise InputError(error.code, error.where, message) from None


class ChannelUse:
    """A run uses the channels that its logs have, so a misspelt column shows only when no run has had it."""

    def __init__(self) -> None:
        self.wanted: dict[tuple[str, ChannelSpec], None] = {}
        self.found: set[tuple[str, ChannelSpec]] = set()
        self.columns: dict[str, None] = {}

    def present(self, channels: Section, logs: Logs) -> Mapping[str, ChannelSpec]:
        specs = {role: spec for role, spec in channels if spec is not None}
        present = {role: spec for role, spec in specs.items() if is_present(spec, logs)}
        users: dict[int, str] = {}
        for role, name in ((role, name) for role, spec in present.items() for name in spec.names if logs.has(name)):
            other = users.setdefault(id(logs.find(name)[1]), role)
            if other != role and {other, role} & {"batch", "wall"}:
                raise InputError(
                    "bad_value", "[channels]", f'"{name}" is named for both {other} and {role}. Remove one.'
                )
        self.wanted |= dict.fromkeys(specs.items())
        self.found |= set(present.items())
        self.columns |= dict.fromkeys(column.name for column in logs.columns)
        return present

    def never_found(self, work: Work) -> list[Notice]:
        return [
            Notice(
                "missing_column",
                work.file.place("channels", role),
                f'No log that was read has a column "{spec.names[0]}". {suggest(spec.names[0], self.columns)} '
                "If it was not measured, remove the channel.",
            )
            for role, spec in self.wanted
            if (role, spec) not in self.found
        ]
