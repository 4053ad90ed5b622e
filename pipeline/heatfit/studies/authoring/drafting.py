"""Drafting a study file from a folder of logs."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS
from heatfit.ingest.study_file import FILL_IN, FORMAT
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError
from heatfit.studies import FILE_NAME, load_kind
from heatfit.studies.authoring.survey import Survey, survey_folder
from heatfit.units import Dimension, fits, is_unit, pressure_reference
from heatfit.units import dimensions as dim


def text(value: str | list[str]) -> str:
    """As a TOML string or list of strings, which JSON's are."""
    return json.dumps(value, ensure_ascii=False)


def comment(words: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in words)


def to_fill(key: str, hint: str) -> str:
    return f'{key} = "{FILL_IN}"  {comment(hint)}'


@dataclass
class Roles:
    """Hands out the logs' columns to channels, by their units and by the words in their names."""

    survey: Survey
    free: dict[str, Column] = field(init=False)

    def __post_init__(self) -> None:
        ignored = r"(?i)^(?:#|no\.?|nr\.?|index|scan|sample|record|alarm.*|comment)$"
        self.free = {name: column for name, column in self.survey.columns.items() if not re.match(ignored, name)}

    def candidates(self, words: str, *dimensions: Dimension, unitless: bool = True) -> list[Column]:
        """Free columns of one of these dimensions, or of no unit, whose name has one of the words."""

        def suits(unit: str | None) -> bool:
            return any(fits(unit, each) for each in dimensions) if unit and is_unit(unit) else unitless

        spaced = {name: re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", name) for name in self.free}
        return [c for name, c in self.free.items() if suits(c.unit) and re.search(words, spaced[name], re.IGNORECASE)]

    def line(self, role: str, columns: Sequence[Column], hint: str = "", **keys: str) -> list[str]:
        """The channel's line, or none without columns. Whatever the header leaves open is marked."""
        if not columns:
            return []
        for column in columns:
            self.free.pop(column.name, None)
        unit, hints = columns[0].unit, ["guess", hint]
        if not (unit and is_unit(unit)) and "calibration" not in keys:
            keys["unit"] = FILL_IN
            hints.append("the header states no unit")
        elif unit and fits(unit, dim.PRESSURE) and not pressure_reference(unit):
            keys["reading"] = FILL_IN
            hints.append('reading is "gauge" or "absolute"')
        elif unit and fits(unit, dim.VOLTAGE) and role != "voltage":
            keys |= {"thermocouple": FILL_IN, "cold_junction": FILL_IN}
            hints.append('the type, as "K", and a column or a value, as "0 degC"')
        names = text([column.name for column in columns] if len(columns) > 1 else columns[0].name)
        if keys:
            pairs = "".join(f", {key} = {text(value)}" for key, value in keys.items())
            names = f"{{ column{'s' * (len(columns) > 1)} = {names}{pairs} }}"
        return [f"{role} = {names}  {comment('; '.join(filter(None, hints)))}"]

    def unused(self) -> list[str]:
        return [comment(f"Not used: {', '.join(column.label for column in self.free.values())}")] if self.free else []


def condensate_line(roles: Roles) -> list[str]:
    found = roles.candidates(r"cond|kond|bucket|eimer|weigh|waage", *CONDENSATE_DIMENSIONS)
    found = (found or roles.candidates("", dim.MASS, unitless=False))[:1]
    if not found or any(fits(found[0].unit or "", dimension) for dimension in dim.FLOWS):
        return roles.line("condensate", found)
    rising = np.mean(np.diff(found[0].values) >= 0) > 0.7
    hint = 'reading is "cumulative" or "interval"'
    return roles.line("condensate", found, hint, reading="cumulative" if rising else "interval")


def flow_line(roles: Roles, role: str, side: str = "") -> list[str]:
    if found := roles.candidates(side, *dim.FLOWS, unitless=False)[:1]:
        return roles.line(role, found)
    found = roles.candidates(rf"^(?=.*(?:{side}))(?=.*(?:flow|rota|scale|skal|durchfl|div))", dim.FRACTION)[:1]
    tables = [
        t.path for t in roles.survey.calibrations if any(fits(c.unit or "", d) for c in t.channels for d in dim.FLOWS)
    ]
    hint = "calibration is a table of reading and flow"
    return roles.line(role, found, hint, calibration=tables[0] if len(tables) == 1 else FILL_IN)


def points_table(survey: Survey) -> Table | None:
    """The table of readings in a folder without logs."""
    table = None if survey.runs else next(iter(survey.other_tables + survey.calibrations), None)
    if not (survey.runs or table):
        raise InputError("missing_file", "", "No log and no table was found. `heatfit inspect FILE` says why.")
    return table


def run_lines(name: str, logs: Sequence[Table]) -> list[str]:
    return ["\n[[runs]]", f"id = {text(name)}", _logs_line(logs)]


def _logs_line(logs: Sequence[Table]) -> str:
    entries, hints = [], []
    for table in logs:
        doubt = table.axes[0].doubt if table.axes else None
        asked = {"time_unit_assumed": "time_unit", "ambiguous_date": "time_format"}.get(doubt.code if doubt else "")
        if key := asked if table.axes else "interval":
            entries.append(f'{{ path = {text(table.path)}, {key} = "{FILL_IN}" }}')
            hints.append(
                {"time_unit": '"s", "min" or "h"', "time_format": '"day-first" or "month-first"'}.get(key, '"2 s"')
            )
        else:
            entries.append(text(table.path))
    return f"logs = [{', '.join(entries)}]" + (f"  {comment('such as ' + hints[0])}" if hints else "")


def case_draft(hints: Mapping[str, str]) -> Callable[[Survey], str]:
    """For the kinds that read no logs."""
    return lambda survey: "\n".join(['\n[[cases]]\nid = "first"', *(to_fill(key, hint) for key, hint in hints.items())])


def draft_study(directory: str | Path, kind: str) -> Path:
    r"""Write a commented study.toml for the logs in a folder.

    Channels are guessed from the headers. What the logs cannot tell is marked, to be filled in before a run.

    Parameters
    ----------
    directory : str or Path
        The folder of the logs.
    kind : str
        "vessel", "boiling", "exchanger", "heating-time", "three-fluid" or "exergy". The last three need no logs.

    Returns
    -------
    Path
        The study file.

    Raises
    ------
    InputError
        If the folder is missing, lacks the logs that the kind needs, or has a study file already.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path("rig").mkdir()
    >>> _ = Path("rig/run1.csv").write_text("time [s],batch [degC],jacket [degC]\n0,20,90\n60,31,90\n120,40,90\n")
    >>> heatfit.draft_study("rig", "vessel").as_posix()
    'rig/study.toml'
    """
    directory = Path(directory)
    target = directory / FILE_NAME
    if not directory.is_dir():
        raise InputError("missing_file", str(directory), "There is no such folder. Name the one that holds the logs.")
    if target.exists():
        raise InputError("would_overwrite", str(target), "The study file exists. Rename it to get a new draft.")
    draft, survey = load_kind(kind).draft, survey_folder(directory)
    try:
        body = draft(survey)
    except InputError as error:
        unread = "".join(f"\n  {error}" for error in survey.unread[:5])
        raise InputError(error.code, str(directory), error.message + unread) from None
    head = [
        comment(f"A draft. Replace each {FILL_IN} with your value, and check each line marked as a guess."),
        comment('A quantity is text with its unit, and optionally its standard uncertainty: "290 +/- 1.5 kg".'),
        *(comment(f"Not read: {error}") for error in survey.unread[:20]),
        f"format = {FORMAT}",
        f"kind = {text(kind)}",
        f"title = {text(directory.resolve().name)}",
        *['source = "simulated"'] * any(table.simulated for logs in survey.runs.values() for table in logs),
    ]
    with target.open("x", encoding="utf-8") as file:
        file.write("\n".join(head) + "\n" + body + "\n")
    return target
