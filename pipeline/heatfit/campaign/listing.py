"""A study's runs: those that [find_runs] finds, and those that [[runs]] or a run sheet states."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.found import KEY, Finder, Found, entry_of
from heatfit.campaign.finding.parts import Part
from heatfit.campaign.finding.spec import FindRuns
from heatfit.campaign.plan import Plan, read_run
from heatfit.campaign.runs import Entry, Run, is_excluded, stated_entries, well_formed
from heatfit.ingest.signals.channels import stated_value
from heatfit.messages import InputError, Notice, suggest

_OWN_KEYS = ("id", "logs")


@dataclass
class _Listing(Generic[Run]):
    spec: FindRuns
    plan: Plan[Run]
    stated: list[Entry]
    context: StudyContext
    parts: dict[str, Part] = field(default_factory=dict)
    """The part of its file that each found run is, by the run's id."""

    def _check_keys(self) -> None:
        known = [key for key in self.plan.run_model.model_fields if key not in _OWN_KEYS]
        for key in (key for key in self.spec.settings if key not in known):
            advice = suggest(key, [*known, *(FindRuns.model_fields.keys() - {"settings"})])
            raise InputError("unknown_key", self.context.file.place(KEY, key), f'"{key}" is not a key here. {advice}')
        if self.spec.cycles and not self.plan.cycles:
            message = "This kind of study finds the steps of a log by itself. Remove cycles."
            raise InputError("bad_value", self.context.file.place(KEY, "cycles"), message)

    def _finder(self) -> Finder:
        """The columns are those of a run with the shared settings, apart from any that each run reads for itself."""
        shared = {key: value for key, value in self.spec.settings.items() if not _has_source(value)}
        run = self.context.file.validate(self.plan.run_model, {"id": "", "logs": "", **shared}, (KEY,))
        specs = [channel.spec for channel in self.plan.channels(run).values()]
        columns = [name for spec in specs if not stated_value(spec, None) for name in spec.names]
        return Finder(self.spec, columns, [table.path for spec in specs for _, table in spec.calibration], self.context)

    def _cycles(self, whole: Found) -> list[Found]:
        assert self.plan.cycles
        entry = entry_of(whole, self.spec, {}, self.plan.implied, self.context)
        run = self.context.file.validate(self.plan.run_model, entry, (KEY,))
        cycles = self.plan.cycles(read_run(run, whole.part, self.plan, self.context), self.context)
        # The stated window has bounded the search, and is not each cycle's own.
        return [
            replace(whole.within(Part(cycle.name, span=cycle.span)), settings={**cycle.settings, "window": None})
            for cycle in cycles
        ]

    def _found(self) -> Iterator[Found]:
        for whole in self._finder().runs():
            found = [] if self.spec.cycles else [whole]
            if self.spec.cycles and not is_excluded(whole.id, self.context):
                with self.context.attempt(f"run {whole.id}"):
                    found = self._cycles(whole)
            yield from found

    def entries(self) -> Iterator[Entry]:
        self._check_keys()
        unmet = list(self.stated)
        for found in self._found():
            self.parts.setdefault(found.id, found.part)
            if is_excluded(found.id, self.context):
                continue
            key, place, own = next((each for each in unmet if _id_of(each) == found.id), ((KEY,), "", {}))
            if own:
                unmet.remove((key, place, own))
            entry = None
            with self.context.attempt(f"run {found.id}"):
                entry = entry_of(found, self.spec, own, self.plan.implied, self.context)
            if entry:
                yield key, place, entry
        for key, place, own in unmet:
            if (name := _id_of((key, place, own))) and "logs" not in own:
                message = f'No run "{name}" was found. {suggest(name, self.parts)} A further run needs its logs.'
                self.context.left_out.append(Notice("bad_value", place or self.context.file.place(*key, "id"), message))
            else:
                yield key, place, own


def _has_source(value: Any) -> bool:
    return isinstance(value, dict) and ("from" in value or any(map(_has_source, value.values())))


def _id_of(entry: Entry) -> str | None:
    data = entry[2]
    return str(data["id"]) if isinstance(data, dict) and "id" in data else None


def each_run(runs: Any, find: FindRuns | None, plan: Plan[Run], context: StudyContext) -> Iterator[tuple[Run, Part]]:
    """The runs that are not excluded and are well formed, each with its part of its first log."""
    stated = stated_entries(runs, context)
    if not (find or stated or context.skipped):
        message = 'There are no runs. Add [find_runs], [[runs]], or runs = "runs.csv".'
        raise InputError("missing_key", context.file.place("runs"), message)
    listing = _Listing(find, plan, stated, context) if find else None
    for run, name, _ in well_formed("run", listing.entries() if listing else stated, plan.run_model, context):
        yield run, listing.parts.get(name, Part()) if listing else Part()
