"""Stated uncertainties that no calculation used."""

from collections.abc import Iterator, Mapping
from typing import Any

from heatfit.campaign.context import StudyContext
from heatfit.ledger import Ledger, offset_statement
from heatfit.messages import Notice
from heatfit.units.quantity import has_uncertainty, split_quantity

Key = tuple[str | int, ...]

_FREE_TEXT = ("title", "description", "note", "reason", "details", "labels", "published", "id")


def _offset_statements(channel: Mapping[str, Any]) -> list[str]:
    sensors = channel.get("columns") or channel.get("column") or channel.get("value")
    return [
        offset_statement(str(each), channel["uncertainty"])
        for each in (sensors if isinstance(sensors, list) else [sensors])
    ]


def _is_zero(text: str) -> bool:
    return not (split_quantity(text.lstrip("±+/- ")) or (0.0, ""))[0]


def _statements(data: Any, key: Key) -> Iterator[tuple[Key, str, list[str]]]:
    """Each stated uncertainty: its key, its text, and the entries of which the ledger must have one."""
    if isinstance(data, str) and has_uncertainty(data):
        yield key, data, [data.strip()]
    elif isinstance(data, list):
        for index, item in enumerate(data):
            yield from _statements(item, (*key, index))
    elif isinstance(data, Mapping):
        for name, value in data.items():
            if name == "uncertainty" and isinstance(value, Mapping):  # of a liquid's properties, by their names
                yield from (((*key, name, each), text, [each]) for each, text in value.items() if not _is_zero(text))
            elif name == "uncertainty" and isinstance(value, str):
                if not _is_zero(value):
                    yield (*key, name), value, _offset_statements(data)
            elif name not in _FREE_TEXT:
                yield from _statements(value, (*key, name))


def dropped_uncertainties(ledger: Ledger, context: StudyContext) -> list[Notice]:
    """What a failed run or case stated was dropped with it, which has been said."""
    if context.left_out:
        return []
    found = [
        (context.file.place(*key), text, entries)
        for key, text, entries in _statements(context.file.data, ())
        if key[:2] not in context.skipped
    ]
    for place, entry in context.sheet_entries:
        found += [(place, text, entries) for _, text, entries in _statements(entry, ())]
    return [
        Notice(
            "uncertainty_ignored",
            place,
            f'The uncertainty in "{text}" is in no interval, because no calculation here varies it. To see what it '
            "does, reduce the study at both ends of its range.",
        )
        for place, text, entries in found
        if not any(map(ledger.has, entries))
    ]
