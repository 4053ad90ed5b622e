"""Notices as a reader wants them: what affects the result first, and what repeats only once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from heatfit.messages import Notice

# Every other code says that the result may be wrong, so a new one is never buried.
_ASSUMED = frozenset(
    (
        "a_assumed",
        "ambiguous_date",
        "ambiguous_number",
        "decimal_assumed",
        "exponent_assumed",
        "exponent_not_fitted",
        "flow_assumed",
        "header_assumed",
        "logged_on_change",
        "not_a_run",
        "not_used",
        "points_left_out",
        "pressure_assumed_absolute",
        "pressure_assumed_ambient",
        "property_range",
        "setting_from_header",
        "shear_factor_assumed",
        "taken_as_steady",
        "space_changed",
        "time_assumed",
        "time_unit_assumed",
        "uncertainty_relative",
        "unit_assumed",
    )
)
_ROUTINE = frozenset(
    (
        "bucket_emptied",
        "columns_skipped",
        "empty_cells",
        "excluded",
        "header_line_unused",
        "label_carried_down",
        "lines_skipped",
        "long_table",
        "missing_readings",
        "newest_first",
        "no_header",
        "other_table",
        "ragged_rows",
        "sensor_filled_in",
        "sensor_spikes",
        "sheet_chosen",
        "short_rows",
        "table_turned",
        "time_gap",
        "time_repeated",
        "time_spread",
        "torn_line",
        "unit_overridden",
        "unknown_label",
        "unknown_font",
    )
)
_MOST_PLACES = 4
_MOST_SHOWN = 3


@dataclass(frozen=True)
class Repeated:
    """One message, and every place that it was given for."""

    code: str
    places: Sequence[str]
    message: str

    @property
    def where(self) -> str:
        return "; ".join(self.places)

    def __str__(self) -> str:
        first = Notice(self.code, self.places[0] if self.places else "", self.message)
        return f"{first} Likewise: {some_places(self.places[1:])}." if self.places[1:] else str(first)


@dataclass(frozen=True)
class NoticeGroup:
    """The messages of one code."""

    shown: Sequence[Repeated]
    further: Sequence[Repeated]


def some_places(places: Sequence[str]) -> str:
    if len(places) <= _MOST_PLACES:
        return "; ".join(places)
    return f"{'; '.join(places[: _MOST_PLACES - 1])} and {len(places) - _MOST_PLACES + 1} more"


def rank(code: str) -> int:
    """Return 0 if the result may be wrong, 1 if something was assumed, and 2 for a note on the reading."""
    if code in _ROUTINE:
        return 2
    return 1 if code in _ASSUMED else 0


def matters(notice: Notice) -> bool:
    """Tell whether a notice says that the result may be wrong, and not only what was assumed or how a file was read."""
    return rank(notice.code) == 0


def grouped(notices: Iterable[Notice]) -> list[NoticeGroup]:
    """Group notices by code, the most serious first. Equally serious codes keep their order."""
    places: dict[str, dict[str, list[str]]] = {}
    for notice in notices:
        places.setdefault(notice.code, {}).setdefault(notice.message, []).append(notice.where)
    groups = []
    for code in sorted(places, key=rank):
        entries = [Repeated(code, list(filter(None, own)), message) for message, own in places[code].items()]
        count = len(entries)
        if count > _MOST_SHOWN:
            count = 1 if rank(code) else _MOST_SHOWN
        groups.append(NoticeGroup(entries[:count], entries[count:]))
    return groups
