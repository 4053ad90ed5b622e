"""A run's setting, read from its name, from the lines above its log's header, or from a column."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

import numpy as np

from heatfit.campaign.finding.spec import Source
from heatfit.ingest.signals.scale import require_clear_scale
from heatfit.ingest.table import Table
from heatfit.messages import InputError, quoted
from heatfit.units import is_unit

Recogniser = Callable[[str], set[str]]
"""The values of one setting that a text states."""

_NUMBER = r"(?<![\d.,])(\d+(?:[.,]\d+)?)"
_SPEED = re.compile(rf"(?i){_NUMBER}[\s_-]?(?:r\.?p\.?m|upm|[ru][/-]min|tr/min|1/min|min-1)(?![a-z])")
_SPEED_AFTER = re.compile(rf"(?i)(?<![a-z])rpm\W{{0,3}}_?{_NUMBER}")
_COUNTED_BEFORE = re.compile(r"(?i)[a-mo-z]\d+[\s_-]rpm|run[\s_-]?\d+[\s_-]rpm|rpm\d")
_COUNTER = re.compile(r"(?i)(?:run|test|trial|versuch|messung|essai|ensayo|exp|no|nr|day|#)[\s._#-]*\d+")
_SOMETHING_ELSE = re.compile(r"(?i)pump|pompe|bomba|\bfan\b|l[üu]e?fter|\bmax|(?<![/-])\bmin|limit|range")
_LIMIT = r"(?i)(?:(?<![a-z])(?:than|under|below|over|above|up[\s_-]to)|[<>≤≥])[\s_=-]*"
_MOST_SPREAD = 0.1  # of a column's median, within which its middle half must lie to be one setting


def speeds_in(text: str) -> set[str]:
    """In "run3_rpm_60" the speed follows its unit, and in "60_rpm_2" it does not."""
    before, after = _SPEED.findall(text), _SPEED_AFTER.findall(text)
    numbers = after if after and (not before or _COUNTED_BEFORE.search(text)) else before
    return {f"{number} rpm" for number in numbers}


def names_among(names: Collection[str]) -> Recogniser:
    """Each as a word of its own, which digits and underscores may adjoin. Of "disc" and "disc turbine" the longer."""

    def found_in(text: str) -> set[str]:
        edge = {True: r"\d", False: r"[^\W\d_]"}
        found = {
            name
            for name in names
            if re.search(f"(?i)(?<!{edge[name[:1].isdigit()]}){re.escape(name)}(?!{edge[name[-1:].isdigit()]})", text)
        }
        return {name for name in found if not any(name != other and name in other for other in found)}

    return found_in


def implied_series(names: Collection[str]) -> dict[str, Recogniser]:
    return {"series": names_among(names)} if len(names) > 1 else {}


def only_value(recognise: Recogniser, texts: Sequence[str]) -> str | None:
    """Return the value in the first text that states any, if it states just one."""
    values = next(filter(None, map(recognise, texts)), set())
    return values.pop() if len(values) == 1 else None


def refuse_limit(value: str, texts: Sequence[str]) -> None:
    """The name "v less than 1" does not say that v is 1."""
    number = re.match(_NUMBER, value)
    if number and (limits := [text for text in texts if re.search(rf"{_LIMIT}{re.escape(number[0])}(?!\d)", text)]):
        message = f'The name "{limits[0]}" gives {value} only as a limit. State the value under [[runs]].'
        raise InputError("bad_value", "", message)


def stating_line(recognise: Recogniser, lines: Sequence[str]) -> str | None:
    """The line of a header that states a setting, if all that do so agree."""
    stating = [line for line in lines if recognise(line) and not _SOMETHING_ELSE.search(line)]
    values = {value for line in stating for value in recognise(line)}
    return stating[0] if len(values) == 1 else None


def _with_unit(unit: str | None, text: str) -> set[str]:
    if unit is None:
        found = re.findall(rf"{_NUMBER}[ _]?([^\W\d_][^\s_,;()-]*|%|°[CF])", text)
        return speeds_in(text) | {
            f"{number} {own}" for number, own in found if is_unit(own) and not speeds_in(f"1 {own}")
        }
    if unit.casefold() == "rpm":
        return speeds_in(text)
    return {f"{number} {unit}" for number in re.findall(rf"(?i){_NUMBER}[ _-]?{re.escape(unit)}(?![a-z])", text)}


def _bare(unit: str, text: str) -> set[str]:
    """Find the numbers without a unit, apart from one that counts the runs."""
    return {f"{number} {unit}" for number in re.findall(_NUMBER, _COUNTER.sub(" ", text))}


def _from_name(source: Source, texts: Sequence[str]) -> str:
    value = only_value(partial(_with_unit, source.unit), texts)
    if value := value or (source.unit and only_value(partial(_bare, source.unit), texts)):
        refuse_limit(value, texts)
        return value
    what = f'number, or one before "{source.unit}"' if source.unit else "number with a unit"
    advice = "Rename it, or state the value under [[runs]]." if source.unit else 'Add its unit, as in unit = "rpm".'
    raise InputError("bad_value", "", f"The name {quoted(texts)} does not hold exactly one {what}. {advice}")


def _from_header(source: Source, table: Table) -> str:
    """The name must be the whole label: "Speed" is not "Max. speed"."""
    label = rf"(?i)(?:^[#\s]*|[\t;,]\s*){re.escape(source.name or '')}(?:\s*[(\[](.+?)[)\]])?"
    for line in reversed(table.preamble):
        if match := re.search(label + r"(?:\s*[:=\t]\s*| +(?=\d))(\S.*)", line):
            value = match[2].split("\t")
            unit = source.unit or match[1] or next(filter(is_unit, value[1:2]), "")
            return f"{value[0]} {unit}" if unit and re.fullmatch(r"[\d.,+-]+", value[0]) else value[0]
    message = (
        f'No line above the readings states "{source.name}" for all of this run. Give its whole label, or state the '
        "value under [[runs]]."
    )
    raise InputError("missing_key", table.path, message)


def _from_column(source: Source, table: Table) -> str:
    column = table.column(source.name or "")
    if not source.unit:
        require_clear_scale(table, column)
    unit, where = source.unit or column.unit, f'{table.path}, column "{column.name}"'
    if column.role == "readings" and unit and np.isfinite(column.values).any():
        low, middle, high = np.nanquantile(column.values, [0.25, 0.5, 0.75])
        if high - low <= _MOST_SPREAD * abs(middle):
            return f"{middle:.12g} {unit}"
    elif len(labels := set(column.labels()[0]) - {""}) == 1:
        return labels.pop()
    raise InputError("bad_value", where, "It does not hold one value in this run. Name it as a channel, or under by.")


def read_setting(source: Source, texts: Sequence[str], table: Table) -> str:
    """`texts` name the run, the most particular first. `table` is the run's own part of its log."""
    if source.place == "name":
        return _from_name(source, texts)
    return _from_header(source, table) if source.place == "header" else _from_column(source, table)
