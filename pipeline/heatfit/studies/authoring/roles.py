"""Handing out the logs' columns to a study's channels, each with the reason for the guess."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS
from heatfit.ingest.study_file import FILL_IN
from heatfit.ingest.table import Column
from heatfit.messages import quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.behaviour import Behaviour
from heatfit.studies.authoring.layout import Layout
from heatfit.studies.authoring.lines import guessed, paragraph, text, to_fill
from heatfit.studies.authoring.words import says
from heatfit.units import Dimension, fits, is_unit, pressure_reference
from heatfit.units import dimensions as dim

BY_NAME = "by its name"
BY_UNIT = "by its unit"

_EXAMPLE_UNITS = {"flow": "L/h", "power": "W", "velocity": "m/s"}  # by the last word of a channel
_MOST_UNUSED = 30  # columns to list
_MOSTLY_RISING = 0.7  # the share of a cumulative bucket's steps that do not fall; of noise it is a half
_NO_THERMOMETER = "|".join([words.FLOW, words.SPEED, words.DERIVED, words.OTHER_QUANTITY])


def _known_unit(column: Column) -> str | None:
    return column.unit if column.unit and is_unit(column.unit) else None


def _measures(column: Column, *dimensions: Dimension) -> bool:
    return any(fits(column.unit or "", dimension) for dimension in dimensions)


@dataclass
class Roles:
    layout: Layout
    free: dict[str, Column] = field(init=False)
    taken: dict[str, list[str]] = field(default_factory=dict)
    """The columns of each role; none for one that is asked for."""
    lines: dict[str, str] = field(default_factory=dict)
    passed_over: list[Column] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.free = dict(self.layout.columns)

    @property
    def behaviour(self) -> Behaviour:
        return self.layout.behaviour

    def with_unit(self, *dimensions: Dimension, named: str = "") -> list[str]:
        """The free columns of one of these dimensions whose name has one of the words."""
        return [name for name, column in self.free.items() if _measures(column, *dimensions) and says(name, named)]

    def without_unit(self, named: str) -> list[str]:
        return [name for name, column in self.free.items() if not _known_unit(column) and says(name, named)]

    def thermometers(self, named: str = "", but: str = words.ROOM) -> list[str]:
        """Where some headers state a temperature's unit, a column without one needs a telling name."""
        has_units = any(_measures(column, dim.TEMPERATURE) for column in self.layout.columns.values())
        found = self.with_unit(dim.TEMPERATURE, named=named)
        if named or not has_units:
            found += [name for name in self.without_unit(named) if not says(name, _NO_THERMOMETER)]
            thermocouples = self.with_unit(dim.VOLTAGE, named=named)
            found += [name for name in thermocouples if self.free[name].unit not in ("V", "Volts")]
        return [name for name in found if not (says(name, words.DERIVED) or says(name, but))]

    def give(self, role: str, names: Sequence[str], why: str, **keys: str) -> None:
        """Writes the role's line, if there are columns for it. Whatever the header leaves open is marked."""
        if not names:
            return
        columns = [self.free.pop(name) for name in names]
        unit, hints = _known_unit(columns[0]), [why]
        if not unit and "calibration" not in keys:
            keys["unit"] = FILL_IN
            hints.append("the header states no unit")
        elif unit and fits(unit, dim.PRESSURE) and not pressure_reference(unit):
            keys["reading"] = FILL_IN
            hints.append('reading is "gauge" or "absolute"')
        elif unit and fits(unit, dim.VOLTAGE) and role != "voltage":
            keys |= {"thermocouple": FILL_IN, "cold_junction": FILL_IN}
            hints.append('the type, as "K", and a column or a value, as "0 degC"')
        value = text(list(names) if len(names) > 1 else names[0])
        if keys:
            pairs = "".join(f", {key} = {text(setting)}" for key, setting in keys.items())
            value = f"{{ {'columns' if len(names) > 1 else 'column'} = {value}{pairs} }}"
        self.taken[role] = list(names)
        self.lines[role] = guessed(role, value, "; ".join(hints))

    def take_back(self, role: str) -> None:
        self.free |= {name: self.layout.columns[name] for name in self.taken.pop(role, [])}
        self.lines.pop(role, None)

    def ask(self, role: str, hint: str) -> None:
        """Leaves the role to the user."""
        self.take_back(role)
        self.taken[role] = []
        if not any(map(_known_unit, self.layout.columns.values())):
            unit = _EXAMPLE_UNITS.get(role.rpartition("_")[2], "degC")
            hint += f'; a column needs its unit, as {{ column = "NAME", unit = "{unit}" }}'
        self.lines[role] = to_fill(role, hint)

    def give_alike(self, role: str, names: Sequence[str], why: str) -> None:
        """Several thermometers are averaged only if they read the same."""
        groups = self.behaviour.alike(self.in_most_runs(names))
        if len(groups) > 1:
            self.ask(role, f"{quoted(names)} fit by name, but differ; name one, or a list to average")
        elif groups:
            self.give(role, groups[0], why)

    def give_one(self, role: str, names: Sequence[str], why: str, **keys: str) -> None:
        names = self.in_most_runs(names)
        if len(names) > 1:
            self.ask(role, f"one of {quoted(names)}")
        else:
            self.give(role, names, why, **keys)

    def in_most_runs(self, names: Sequence[str]) -> list[str]:
        """Where the logs differ in their headers, the commonest column and those that always stand beside it."""
        if not names:
            return []
        commonest = max(names, key=self.behaviour.runs_with)
        count = self.behaviour.runs_with(commonest)
        return [name for name in names if self.behaviour.runs_with(commonest, name) == count]

    def pass_over(self, names: Sequence[str]) -> None:
        """Gives these columns no role, and lists them as not used."""
        self.passed_over += [self.free.pop(name) for name in names]

    def written(self) -> list[str]:
        """The lines so far, which are then forgotten, so that another section can use the same roles."""
        lines = list(self.lines.values())
        self.lines = {}
        self.taken = {}
        return lines

    def unused(self) -> list[str]:
        labels = [column.label for column in (*self.free.values(), *self.passed_over)]
        more = f" and {len(labels) - _MOST_UNUSED} more" if len(labels) > _MOST_UNUSED else ""
        return paragraph(f"Not used: {', '.join(labels[:_MOST_UNUSED])}{more}") if labels else []


def give_condensate(roles: Roles) -> None:
    found = roles.with_unit(*CONDENSATE_DIMENSIONS, named=words.CONDENSATE) + roles.without_unit(words.CONDENSATE)
    why = BY_NAME if found else "the only mass that is logged"
    found = found or [name for name in roles.with_unit(dim.MASS) if not says(name, words.BATCH)]
    if len(found) != 1:
        return
    column = roles.free[found[0]]
    if _measures(column, *dim.FLOWS):
        roles.give("condensate", found, why)
        return
    steps = np.diff(column.values[np.isfinite(column.values)])
    reading = "cumulative" if (steps >= 0).sum() > _MOSTLY_RISING * len(steps) else "interval"
    roles.give("condensate", found, f'{why}; reading is "cumulative" or "interval"', reading=reading)


def give_flow(roles: Roles, role: str, side: str = "") -> None:
    """A flow with its unit; else a rotameter's scale, which needs its calibration."""
    if found := roles.with_unit(*dim.FLOWS, named=side):
        roles.give_one(role, found, BY_NAME if side else BY_UNIT)
        return
    named = words.both(side, words.FLOW)
    scales = roles.with_unit(dim.FRACTION, named=named)
    found = scales + roles.without_unit(named)
    tables = [t.path for t in roles.layout.survey.calibrations if any(_measures(c, *dim.FLOWS) for c in t.channels)]
    if tables or scales or any(says(name, words.SCALE) for name in found):
        why = f"{BY_NAME}; calibration is a table of reading and flow"
        roles.give_one(role, found, why, calibration=tables[0] if len(tables) == 1 else FILL_IN)
    else:
        roles.give_one(role, found, BY_NAME)
