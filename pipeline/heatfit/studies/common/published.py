"""Printed numbers beside computed ones."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError, suggest
from heatfit.report.headlines import AGREES, DIFFERS, RECOVERED, UNCHECKED, Comparison
from heatfit.report.tables import DataTable, Field
from heatfit.schema import Section, read_exponent
from heatfit.sentences import number_text
from heatfit.units import Dimension, dimension_of, from_si, step_size
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity


class Published(Section):
    result: str
    printed: Annotated[str, BeforeValidator(str)]
    note: str = ""
    basis: Literal["computed", "inferred", "quoted"] = "computed"
    """Inferred, if an input was taken from this very number; quoted, if there is nothing to compute it from."""
    group: str = ""


def _look_up(data: Any, path: str) -> Estimate | float:
    """Follow a dotted path. In a list, a step is an entry's id or its position."""
    rest = path
    while rest:
        if isinstance(data, list | tuple):
            data = {item.get("id", str(i)) if isinstance(item, dict) else str(i): item for i, item in enumerate(data)}
        keys = list(data) if isinstance(data, Mapping) else []
        step = max((key for key in keys if f"{rest}.".startswith(f"{key}.")), key=len, default=None)
        if step is None:
            raise InputError("unknown_result", "", f'There is no result "{path}". {suggest(rest.split(".")[0], keys)}')
        data, rest = data[step], rest[len(step) + 1 :]
    if not isinstance(data, Estimate | float | int):
        raise InputError("unknown_result", "", f'"{path}" is not a number. Name a field of results.json that is one.')
    return data


def _in_unit(computed: Estimate, unit: str) -> Estimate:
    if not unit:
        return computed
    known = [value for value in vars(dim).values() if isinstance(value, Dimension)]
    dimension = dim.TEMPERATURE_DIFFERENCE if unit == "K" else dimension_of(unit, *known)
    return computed.scaled(1 / step_size(unit, dimension), from_si(0.0, unit, dimension))


def compare(entry: Published, data: Mapping[str, Any], simulated: bool) -> Comparison:
    """A number agrees if it rounds to the printed one, or if its 95 % interval reaches a number that does."""
    if entry.basis == "quoted":
        return Comparison(entry.result, entry.printed, "only quoted", None, UNCHECKED, entry.note, entry.group)
    found = _look_up(data, entry.result)
    fraction = re.fullmatch(r"\d+/\d+", entry.printed)
    parts = (read_exponent(entry.printed) or 0.0, "") if fraction else split_quantity(entry.printed)
    if parts is None:
        raise InputError("bad_value", "", f'printed = "{entry.printed}" is no number. Write it as "42 min" or "2/3".')
    printed, unit = parts
    computed = _in_unit(found if isinstance(found, Estimate) else Estimate.exact(found), unit)
    digits = re.match(r"[+-]?[\d.]+(?:[eE][+-]?\d+)?", entry.printed.replace(",", ".").replace("−", "-").strip())
    rounding = 1e-9 if fraction or not digits else 0.5001 * 10.0 ** int(Decimal(digits[0]).as_tuple().exponent)
    reached = computed.ci95[0] - rounding <= printed <= computed.ci95[1] + rounding
    verdict = DIFFERS if not reached else RECOVERED if simulated and computed.u else AGREES
    text = f"{computed if computed.u else number_text(computed.value)} {unit}".strip()
    if entry.basis == "inferred":
        text, verdict = f"{text}, from an inferred input", UNCHECKED
    deviation = computed.value / printed - 1 if printed else None
    return Comparison(entry.result, entry.printed, text, deviation, verdict, entry.note, entry.group)


def comparison_table(group: str, comparisons: Sequence[Comparison]) -> DataTable:
    fields = [Field("Result"), Field("Printed"), Field("Computed"), Field("Deviation", "%", 2), Field("Verdict")]
    rows = [
        [
            c.result,
            c.printed,
            c.computed,
            None if c.deviation is None else round(100 * c.deviation, 2),
            c.verdict,
            c.note,
        ]
        for c in comparisons
        if c.group == group
    ]
    return DataTable(
        f"published-{group}".rstrip("-"), "Printed numbers beside the computed ones.", [*fields, Field("Note")], rows
    )
