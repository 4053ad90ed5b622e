"""The keys of single runs: their entries in the study, their series, their windows and their exclusions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from heatfit.campaign.exclusions import Exclusion
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.messages import InputError
from heatfit.studies.common.page.guide import table_at, value_at
from heatfit.studies.common.page.overview import Key
from heatfit.units import Quantity
from heatfit.workbench.form.entries import plain_number, split
from heatfit.workbench.form.fields import FormField
from heatfit.workbench.form.study_form import StudyForm, with_key
from heatfit.workbench.study.edits import Changes, applied
from heatfit.workbench.study.files import sheet_entries
from heatfit.workbench.study.listing import Listing

AUTO = "auto"
_ONLY_SERIES = "all"

RunValues = Mapping[str, Mapping[Key, Any]]
"""These are new values by the run's id, and by the key within its entry."""


@dataclass(frozen=True, eq=False)
class RunEntries:
    form: StudyForm
    listing: Listing
    folder: Folder

    @property
    def has_sheet(self) -> bool:
        return not isinstance(self.form.data.get("runs", []), list)

    @cached_property
    def _entries(self) -> list[Any]:
        runs = self.form.data.get("runs", [])
        try:
            return runs if isinstance(runs, list) else sheet_entries(FileSpec.model_validate(runs), self.folder)
        except ValueError:  # the result says what is wrong with the sheet
            return []

    @cached_property
    def _places(self) -> dict[str, int]:
        return {str(value_at(entry, ("id",))): index for index, entry in reversed(list(enumerate(self._entries)))}

    def entry(self, run: str) -> dict[str, Any]:
        return self._entries[self._places[run]] if run in self._places else {}

    @cached_property
    def _fields(self) -> dict[Key, FormField]:
        return {each.key: each for each in self.form.fields_of(self.listing.run_model)}

    def fields(self, run: str) -> dict[Key, FormField]:
        return {key: replace(field, run=run) for key, field in self._fields.items()}

    def field(self, run: str, name: str) -> FormField | None:
        field = self._fields.get((name,))
        return field and replace(field, run=run)

    def found(self, run: str, name: str) -> Any:
        """Return what holds for a run without an entry of its own, such as a speed from its file's name."""
        value = getattr(self.listing.runs[run].spec, name, None) if run in self.listing.runs else None
        if isinstance(value, ChannelSpec):
            return value.value or value.column
        return value.text if isinstance(value, Quantity) else value

    def changes(self, values: RunValues) -> list[Changes]:
        """A run sheet is the user's own file and is never written, so its rows move into the study first."""
        steps: list[Changes] = []
        if self.has_sheet:
            if not self._entries:
                raise InputError("bad_value", "", "The run sheet cannot be read. Correct it first.")
            steps += [{("runs",): None}, {("runs", index): entry for index, entry in enumerate(self._entries)}]
        changes: dict[Key, Any] = {}
        count = len(self._entries)
        for run, own in values.items():
            if run in self._places:
                for key, value in own.items():
                    within = with_key(self.entry(run), key, value)
                    changes |= {("runs", self._places[run], *inner): new for inner, new in within.items()}
            elif stated := applied({}, own):
                changes["runs", count] = {"id": run, **stated}
                count += 1
        return [*steps, changes]

    def series_of(self, run: str) -> str:
        names = list(table_at(self.form.data, "series"))
        stated = self.entry(run).get("series") or self.found(run, "series")
        return str(stated or (names[0] if len(names) == 1 else ""))

    def with_series(self, values: RunValues) -> list[Changes]:
        """As `changes`, but a new series is added, and one whose runs all get one new name is renamed."""
        before = {run: self.series_of(run) for run in self.listing.runs}
        after = before | {run: own[("series",)] for run, own in values.items() if own.get(("series",))}
        if after == before:
            return self.changes(values)
        after = {run: name or _ONLY_SERIES for run, name in after.items()}
        known = table_at(self.form.data, "series")
        tables: dict[Key, Any] = {("series", name): {} for name in after.values() if name not in known}
        for old in set(before.values()) & set(known) - set(after.values()):
            heirs = {after[run] for run in before if before[run] == old}
            if len(heirs) == 1 and (heir := heirs.pop()) not in known:
                tables["series", heir] = {}
                tables |= {("series", heir, key): value for key, value in known[old].items()}
            tables["series", old] = None
        pinned = {run: {**values.get(run, {}), ("series",): name} for run, name in after.items()}
        return [*self.changes(pinned), tables]

    def window(self, run: str) -> list[str]:
        stated = self.entry(run).get("window") or self.found(run, "window")
        return [str(end) for end in stated] if isinstance(stated, list | tuple) and len(stated) == 2 else [AUTO, AUTO]

    def window_with(self, run: str, ends: Mapping[int, str]) -> list[str] | None:
        """Return the window with these ends typed anew. A bare number is in seconds."""
        window = self.window(run)
        for side, typed in ends.items():
            window[side] = moment(typed) or AUTO
        start, stop = self.listing.runs[run].logs.window(window)
        if start is not None and stop is not None and start >= stop:
            raise InputError("bad_value", f"run {run}", "The window must end after it begins. Correct one of its ends.")
        return None if window == [AUTO, AUTO] else window


def moment(typed: str) -> str:
    parts = split(typed)
    is_bare = parts.text and not parts.unit and ":" not in typed and typed.strip() != AUTO
    return f"{plain_number(parts.text)} s" if is_bare else typed.strip()


def exclusions(data: dict[str, Any]) -> dict[int, Exclusion]:
    """By their places in the list. A malformed one is reported with the result."""
    found, entries = {}, data.get("exclude")
    for index, entry in enumerate(entries if isinstance(entries, list) else ()):
        try:
            found[index] = Exclusion.model_validate(entry)
        except ValueError:
            continue
    return found


def with_exclusion(data: dict[str, Any], what: Mapping[str, Any], reason: str) -> Changes:
    if not reason.strip():
        raise InputError("missing_key", "", "Give a reason. The report prints it.")
    return {("exclude", len(data.get("exclude", []))): {**what, "reason": reason.strip()}}
