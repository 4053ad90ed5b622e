"""Printed numbers beside computed ones."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, model_validator

from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError, suggest
from heatfit.report.headlines import (
    AGREES,
    CLOSE_DEVIATION,
    DERIVED,
    DIFFERS,
    RECOVERED,
    UNCHECKED,
    Comparison,
    percent_text,
    signed_text,
)
from heatfit.schema import Section, optional, read_exponent
from heatfit.sentences import measure, number_text
from heatfit.units import Dimension, dimension_of, from_si, step_size
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity

ONLY_QUOTED = "only quoted"
_UNCHECKED_BECAUSE = {"inferred": "from an inferred input", "untested": "not tested by the simulation"}
_STEPS = {"%": "points", "degC": "K", "°C": "K", "degF": "°F", "°F": "°F"}


class Published(Section):
    result: str = optional("Result", "This dotted path in results.json leads to the computed number.", default="")
    printed: Annotated[str, BeforeValidator(str)] = optional(
        "Printed number", "The paper prints this number, with its unit.", default=""
    )
    unit: str = optional("Unit", "A result that has no printed number is shown in this unit.", default="")
    note: str = optional("Note", "This remark stands beside the comparison.", default="")
    basis: Literal["computed", "inferred", "quoted", "untested", "derived"] = optional(
        "Basis",
        "A number is computed, inferred if an input was taken from it, derived if it restates other printed numbers, "
        "quoted if nothing computes it, or untested if the simulated logs were not made from it.",
        default="computed",
    )
    group: str = optional("Group", "The entries of one group share a table.", default="")
    row: str = optional("Row", "This names the number in words, and its row in the group's table.", default="")
    column: str = optional("Column", "The number stands in this column of the group's table.", default="")
    heading: str = optional(
        "Heading", "This stands above the names of the rows; one entry of a group gives it.", default=""
    )
    caption: str = optional(
        "Caption", "This is the caption of the group's table; one entry of a group gives it.", default=""
    )
    assumed: str = optional(
        "Assumed input", "The result rests on this input, which the paper does not print.", default=""
    )
    reason: str = optional("Reason", "This sentence says why the printed and the computed number differ.", default="")
    matters: bool | None = optional(
        "Matters", "This decides whether a difference leads the index, in place of its size."
    )

    @model_validator(mode="after")
    def _complete(self) -> "Published":
        if self.basis == "quoted" and not (self.printed and (self.result or self.row)):
            raise InputError("missing_key", "", "A quoted number needs printed, and a row that names it.")
        if self.basis != "quoted" and not self.result:
            raise InputError("missing_key", "", 'Give result, a path into results.json, or basis = "quoted".')
        if not (self.printed or self.column):
            raise InputError("missing_key", "", "Give printed. Only a cell with a row and a column can do without.")
        if self.column and not self.row:
            raise InputError("missing_key", "", "A column needs a row. Add row, in words.")
        if self.unit and self.printed:
            raise InputError("bad_value", "", 'The unit belongs in printed, as in "42 min". Remove unit.')
        return self


def look_up(data: Any, path: str) -> Estimate:
    """Follow a dotted path. In a list, a step is an entry's id or its position."""
    rest = path
    while rest:
        if isinstance(data, list | tuple | np.ndarray):
            data = {item.get("id", str(i)) if isinstance(item, dict) else str(i): item for i, item in enumerate(data)}
        keys = list(data) if isinstance(data, Mapping) else []
        step = max((key for key in keys if f"{rest}.".startswith(f"{key}.")), key=len, default=None)
        if step is None:
            raise InputError("unknown_result", "", f'There is no result "{path}". {suggest(rest.split(".")[0], keys)}')
        data, rest = data[step], rest[len(step) + 1 :]
    if not isinstance(data, Estimate | float | int):
        raise InputError("unknown_result", "", f'"{path}" is not a number. Name a field of results.json that is one.')
    return data if isinstance(data, Estimate) else Estimate.exact(data)


def in_unit(computed: Estimate, unit: str) -> Estimate:
    if not unit:
        return computed
    known = [value for value in vars(dim).values() if isinstance(value, Dimension)]
    dimension = dim.TEMPERATURE_DIFFERENCE if unit == "K" else dimension_of(unit, *known)
    return computed.scaled(1 / step_size(unit, dimension), from_si(0.0, unit, dimension))


def _difference(computed: float, printed: float, unit: str) -> str:
    """A ratio of two temperatures depends on the scale, and a percentage of a percentage misleads."""
    if unit in _STEPS:
        return f"{signed_text(computed - printed)} {_STEPS[unit]}"
    return percent_text(computed / printed - 1) if printed else ""


def _text(computed: Estimate, unit: str) -> str:
    return f"{computed if computed.u else number_text(computed.value)} {unit}".strip()


def compare(entry: Published, data: Mapping[str, Any], simulated: bool) -> Comparison:
    """A number agrees if it rounds to the printed one, or if its 95 % interval reaches a number that does."""
    told = {key: getattr(entry, key) for key in ("note", "group", "row", "column", "reason", "assumed", "matters")}
    unchecked = Comparison(entry.result, entry.printed, ONLY_QUOTED, None, UNCHECKED, **told)
    if entry.basis == "quoted":
        return unchecked
    estimate = look_up(data, entry.result)
    if not entry.printed:
        shown = in_unit(estimate, entry.unit)
        return replace(unchecked, computed=measure(shown if shown.u else shown.value, entry.unit, "4s"))
    fraction = re.fullmatch(r"\d+/\d+", entry.printed)
    parts = (read_exponent(entry.printed) or 0.0, "") if fraction else split_quantity(entry.printed)
    if parts is None:
        raise InputError("bad_value", "", f'printed = "{entry.printed}" is no number. Write it as "42 min" or "2/3".')
    printed, unit = parts
    computed = in_unit(estimate, unit)
    digits = re.match(r"[+-]?[\d.]+(?:[eE][+-]?\d+)?", entry.printed.replace(",", ".").replace("−", "-").strip())
    rounding = 1e-9 if fraction or not digits else 0.5001 * 10.0 ** int(Decimal(digits[0]).as_tuple().exponent)
    reached = computed.ci95[0] - rounding <= printed <= computed.ci95[1] + rounding
    agreement = RECOVERED if simulated and computed.u else AGREES
    verdict = agreement if reached else DIFFERS
    text = _text(computed, unit)
    if entry.basis in _UNCHECKED_BECAUSE:
        text, verdict = f"{text}, {_UNCHECKED_BECAUSE[entry.basis]}", UNCHECKED
    elif entry.basis == "derived":
        verdict = DERIVED
    deviation = computed.value / printed - 1 if printed else None
    close = verdict == DIFFERS and unit not in _STEPS and abs(computed.value - printed) < CLOSE_DEVIATION * abs(printed)
    difference = _difference(computed.value, printed, unit)
    return replace(unchecked, computed=text, deviation=deviation, verdict=verdict, difference=difference, close=close)
