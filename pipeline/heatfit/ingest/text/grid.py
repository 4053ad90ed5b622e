"""A file as rows of text cells, before anything is known about their meaning."""

from dataclasses import dataclass, field

from heatfit.ingest.time.zones import WallClock
from heatfit.messages import Notice

Row = list[str]


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    lines: list[int]
    details: dict[str, str] = field(default_factory=dict)
    """What was detected, for `heatfit inspect`."""
    decimal: str | None = None
    """The decimal mark, where the format fixes it."""
    header_rows: int | None = None
    """How many rows at the top are names and units, where the format fixes it."""
    overloads: tuple[float, ...] = ()
    spaced_text: list[str] | None = None
    """Each row's text where blanks separate the columns, because names may hold blanks too."""
    ends_mid_line: bool = False
    notices: tuple[Notice, ...] = ()
    counters: tuple[int, ...] = ()
    """The positions of columns that count rows, and so may pass through the `overloads`."""
    clock: WallClock | None = None
    """When the elapsed time in the first column was zero, where the format records it."""


def number_cell(value: float, decimal: str | None = None) -> str:
    """A stored number as a cell that cannot be mistaken for thousands."""
    text = repr(value).removesuffix(".0")
    if "e" in text:
        return text
    return (text + "0" if text[-4:-3] == "." else text).replace(".", decimal or ".")
