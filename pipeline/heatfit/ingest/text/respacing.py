"""Cutting a header line into names where the rows' delimiter does not do it."""

import re
from itertools import pairwise

from heatfit.ingest.text.grid import Row
from heatfit.ingest.text.headers import BRACKETED, names_time, split_heading, states_unit

_TITLE_WORDS = {"and", "vs", "vs.", "versus", "of", "log", "data", "series"}
_COMMENT_MARK = re.compile(r"^\s*(?:[#%]+|//|\w+:(?=\s))")


def respace(text: str, width: int) -> Row | None:
    """Cut a header line over blank-separated columns into `width` names, or None if no rule gives that many."""
    text = _COMMENT_MARK.sub("", text).strip()
    bracket = BRACKETED.pattern
    words = re.findall(rf'"[^"]*"|(?:{bracket}|\S)+', text)
    with_units = re.findall(rf'"[^"]*"|(?:{bracket}|\S)+(?: (?:{bracket}|°[CF]))?', text)
    merged = re.findall(rf"(?i)date\s+time\b|(?:{bracket}|\S)+(?: (?:{bracket}))?", text)
    for names in (re.split(r"\s{2,}|\t", text), words, with_units, merged):
        if len(names) == width:
            return [name.strip('"') for name in names]
    return None


def cut_at_edges(text: str, spans: list[tuple[int, int]]) -> Row | None:
    """Names in fixed widths: each ends where its column of readings ends, or each starts where that starts."""
    text = _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), text.expandtabs())
    words = [word.span() for word in re.finditer(r"\S+", text)]
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    if set(ends) <= {end for _, end in words} and ends[-1] == words[-1][1]:
        cuts = [0, *ends]
    elif set(starts[1:]) <= {start for start, _ in words} and text[: starts[1]].strip():
        cuts = [0, *starts[1:], len(text)]
    else:
        return None
    return [text[left:right].strip() for left, right in pairwise(cuts)]


def _are_names(cells: Row, key: int) -> bool:
    """A title may happen to have one word to a column, but hardly a time over the time, or symbols like T_in."""
    if all(map(states_unit, cells)):
        return True
    if any(map(BRACKETED.fullmatch, cells)):
        return False
    symbols = sum(bool(re.search(r"[^\W\d][_\d]", cell) or split_heading(cell).unit) for cell in cells)
    is_time = names_time(cells[key]) and not any(cell.casefold() in _TITLE_WORDS for cell in cells)
    return is_time or 2 * symbols > len(cells)


def recut(text: str, width: int, key: int) -> Row | None:
    """A header that came out as one cell, since its names are parted by another mark than the readings."""
    cuts = [[cell.strip() for cell in text.split(mark)] for mark in "\t;,"]
    cells = next((cut for cut in cuts if len(cut) == width), None) or respace(text, width)
    return cells if cells and _are_names(cells, key) else None
