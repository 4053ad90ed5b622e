"""Stated uncertainties that no calculation used."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from heatfit.campaign.context import StudyContext
from heatfit.ledger import Place
from heatfit.messages import Notice
from heatfit.units.quantity import has_uncertainty, split_quantity

_FREE_TEXT = ("title", "description", "note", "reason", "details", "labels", "published", "overview", "id")


def _is_zero(text: str) -> bool:
    return not (split_quantity(text.lstrip("±+/- ")) or (0.0, ""))[0]


def _statements(data: Any, key: Place) -> Iterator[tuple[Place, str]]:
    """Each stated uncertainty, with its key."""
    if isinstance(data, str):
        # The key `uncertainty` holds an amount, or a table of them for a liquid's properties.
        if has_uncertainty(data) or ("uncertainty" in key[-2:] and not _is_zero(data)):
            yield key, data
    elif isinstance(data, list | tuple):
        for index, item in enumerate(data):
            yield from _statements(item, (*key, index))
    elif isinstance(data, Mapping):
        for name, value in data.items():
            if name not in _FREE_TEXT:
                yield from _statements(value, (*key, name))


def dropped_uncertainties(carried: Collection[Place], context: StudyContext) -> list[Notice]:
    """If a run or a case failed, its statements were dropped with it, and that has been said already."""
    if context.left_out:
        return []
    dropped = [
        (context.file.place(*key), text)
        for key, text in _statements(context.file.data, ())
        if key not in carried and key[:2] not in context.skipped
    ]
    dropped += [
        (f"{row}, {'.'.join(map(str, key))}", text)
        for row, entry in context.sheet_entries
        for key, text in _statements(entry, ())
        if (row, *key) not in carried
    ]
    return [
        Notice(
            "uncertainty_ignored",
            place,
            f'The uncertainty in "{text}" is in no interval, because no calculation here varies it. To see what it '
            "does, reduce the study at both ends of its range.",
        )
        for place, text in dropped
    ]
