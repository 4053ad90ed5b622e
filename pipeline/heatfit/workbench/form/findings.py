"""Errors and warnings as the page words them: with a title, without the names of keys, the most harmful first."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from heatfit.messages import Notice
from heatfit.notice_groups import grouped, rank, some_places
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.study_form import StudyForm
from heatfit.workbench.form.titles import REMEDIES, TITLES

_PLACE = r"study\.toml(?:, lines? [\d, ]*\d)?(?:, (?P<key>[^:;\n]+))?"
_QUOTED = r'"[^"]*"'
_MOST_REMEDIES = 2


class Harm(IntEnum):
    LEFT_OUT = -1
    MAY_BE_WRONG = 0
    ASSUMED = 1
    NOTE = 2


@dataclass(frozen=True)
class Finding:
    code: str
    harm: Harm
    title: str
    where: str
    message: str
    runs: Sequence[str]
    """These are the runs or points that it names."""
    sensor: str
    fields: Sequence[FormField]
    """An entry in these fields may remedy it."""


def _dotted(field: FormField) -> str:
    return ".".join(step for step in field.key if isinstance(step, str))


def field_at(where: str, form: StudyForm) -> FormField | None:
    found = re.search(_PLACE, where)
    return next((each for each in form.fields.values() if found and _dotted(each) == found["key"]), None)


def _place(found: re.Match[str], form: StudyForm) -> str:
    if field := field_at(found[0], form):
        return field.label
    names = (found["key"] or "").split(".")
    if names[0] in ("find_runs", "runs", "exclude", ""):
        return "" if found["key"] else found[0]
    return " ".join(names).replace("_", " ").capitalize()


def plain_place(where: str, form: StudyForm) -> str:
    text = re.sub(_PLACE, lambda found: _place(found, form), where).strip(", ")
    text = re.sub(r"^\[+(\w+)\]+", lambda section: section[1].replace("_", " "), text)
    return re.sub(r"^[a-z]+(?=$|[ ,])", lambda word: word[0].capitalize(), text)


def plain_words(message: str, form: StudyForm) -> str:
    """Put each key's title in place of its name. What stands in quotes is the user's own, and stays."""
    titles = {each.name: each.title.removesuffix(" 1") for each in reversed(form.fields.values())}
    titles |= {"side_by_side": "Side by side", "cycles": "Cycles", "sheets": "Sheets", "points": "Rows"}

    def reworded(found: re.Match[str]) -> str:
        if found["quoted"]:
            return found[0]
        if found["place"]:
            return plain_place(found[0], form)
        if found["series"]:
            return f'series "{found["series"]}"'
        if name := found["assigned"]:
            if name not in titles:
                return found[0]
            if "FILE" in found["value"]:
                return f"“{titles[name]}”"
            value = {"true": "Yes", "false": "No"}.get(found["value"], found["value"].strip('"'))
            return f"“{titles[name]}: {value}”"
        if found["under"]:
            return ""
        if found["section"]:
            return "the layout of the runs" if "runs" in found[0] else f"the {found['section']}"
        return f"“{titles[found['name']]}”" if found["name"] in titles else found[0]

    pattern = (
        rf"(?P<place>{_PLACE})|(?P<assigned>\b[a-z_]+) = (?P<value>{_QUOTED}|true|false)|(?P<quoted>{_QUOTED})"
        r"|\[series\.(?P<series>[^\]]+)\]|(?P<under> under \[+[\w.]+\]+)|\[+(?P<section>[a-z_]{3,})(?:\.[^\]]+)?\]+"
        r"|(?P<name>\b[a-z]+(?:_[a-z0-9]+)+\b)"
    )
    return re.sub(pattern, reworded, message)


def _remedies(code: str, places: Sequence[str], message: str, form: StudyForm) -> list[FormField]:
    """Offer the field at which a notice points, then those that its code or its message names."""
    names = [*REMEDIES.get(code, ()), *re.findall(r"\b[a-z]+(?:_[a-z0-9]+)+\b", re.sub(_QUOTED, "", message))]
    found = [field for place in places if (field := field_at(place, form))]
    text = f"{' '.join(places)} {message}".casefold()
    for name in names:
        named = [each for each in form.fields.values() if each.name == name]
        owned = [each for each in named if each.place and each.place.casefold() in text]
        found += (owned or named)[:1]
    unique = {each.key: each for each in found if each.form is not Form.COLUMN}
    return list(unique.values())[:_MOST_REMEDIES]


def _findings(notices: Iterable[Notice], form: StudyForm, are_errors: bool) -> list[Finding]:
    found = []
    for group in grouped(notices):
        for each in (*group.shown, *group.further):
            sensor = re.search(r'sensor "([^"]+)"', each.where)
            runs = [named[1] for place in each.places if (named := re.match(r"(?:run|point) ([^,]+)", place))]
            places = list(filter(None, (plain_place(place, form) for place in each.places)))
            finding = Finding(
                each.code,
                Harm.LEFT_OUT if are_errors else Harm(rank(each.code)),
                TITLES.get(each.code) or each.code.replace("_", " ").capitalize(),
                some_places(places),
                plain_words(each.message, form),
                list(dict.fromkeys(runs)),
                sensor[1] if sensor else "",
                _remedies(each.code, each.places, each.message, form),
            )
            found.append(finding)
    return found


def findings(errors: Iterable[Notice], warnings: Iterable[Notice], form: StudyForm) -> list[Finding]:
    """The study's own exclusions are no findings, since the page lists them by themselves."""
    doubts = [each for each in warnings if each.code != "excluded"]
    return _findings(errors, form, are_errors=True) + _findings(doubts, form, are_errors=False)
