"""Fixed-width text: cutting a header into names, and parting fields that touch, as in "-79.993-110.003"."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, kind
from heatfit.ingest.text.grid import Row
from heatfit.ingest.text.headers import BRACKETED, names_time, split_heading, states_unit

_TITLE_WORDS = {"and", "vs", "vs.", "versus", "of", "log", "data", "series"}
_COMMENT_MARK = re.compile(r"^\s*(?:[#%]+|//|\w+:(?=\s))")
_UNSIGNED = r"\d*\.\d+(?:[eE][-+]\d+)?"
_DECIMAL = re.compile(rf"[-+]?{_UNSIGNED}")
_SIGNED_RUN = re.compile(rf"[-+]?{_UNSIGNED}(?:[-+]{_UNSIGNED})+")
_TWO_POINTS = re.compile(r"\.\d[-+\deE]*\.\d")
_WORD = re.compile(r"\S+")
_PROBES = 200  # lines
Edges = tuple[int, ...]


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


def _ends(line: str) -> Edges:
    return tuple(word.end() for word in _WORD.finditer(line))


def _is_run(word: str) -> bool:
    return bool(_TWO_POINTS.search(word)) and kind(word) == CellKind.TEXT


def _is_row(line: str) -> bool:
    words = line.split()
    return 2 * sum(kind(word) in VALUE_KINDS or _is_run(word) for word in words) > len(words)


def _cuts(line: str, edges: Edges) -> list[int]:
    """The edges that stand within a word of this line, and leave only decimals of it."""
    found = []
    for word in _WORD.finditer(line):
        inner = [edge for edge in edges if word.start() < edge < word.end()]
        pieces = [line[left:right] for left, right in pairwise([word.start(), *inner, word.end()])]
        if inner and word.end() in edges and all(map(_DECIMAL.fullmatch, pieces)):
            found += inner
    return found


def _ends_at_signs(line: str) -> Edges:
    runs = [word for word in _WORD.finditer(line) if _SIGNED_RUN.fullmatch(word[0])]
    inner = [number.end() for run in runs for number in _DECIMAL.finditer(line, *run.span())]
    return tuple(sorted({*_ends(line), *inner}))


def _are_no_ranges(above: Sequence[str], row: str, width: int) -> bool:
    """Where every row touches, "20.5-21.5" is two fields only if the header has a name for each."""
    from_below_zero = any(word.startswith("-") and _is_run(word) for word in row.split())
    for line in above:
        if names := respace(line, width):
            set_apart = len(re.split(r"\s{2,}", line.strip()))
            with_units = all(split_heading(name).unit for name in names[1:])
            if with_units or set_apart == width or (from_below_zero and set_apart != len(row.split())):
                return True
    return from_below_zero and not above


def _field_edges(lines: Sequence[str], touching: Sequence[int]) -> Edges:
    """Where the fields end, from a row in which they stand apart or from the signs; empty without fixed widths."""
    probes = [lines[index] for index in touching[:: len(touching) // _PROBES + 1]]
    crowded = set(touching)
    others = [line for index, line in enumerate(lines) if index not in crowded]
    apart = Counter(_ends(line) for line in others[:: len(others) // _PROBES + 1] if _is_row(line))
    for edges, _ in apart.most_common(3):
        if 2 * sum(bool(_cuts(line, edges)) for line in probes) > len(probes):
            return edges
    ((edges, count),) = Counter(map(_ends_at_signs, probes)).most_common(1)
    row = next(line for line in probes if _ends_at_signs(line) == edges)
    above = [line for line in lines[: touching[0]] if any(map(str.isalpha, line)) and not _is_row(line)][-3:]
    return edges if 2 * count > len(probes) and _are_no_ranges(above, row, len(edges)) else ()


def _widened(line: str, edges: Edges, tight: set[int]) -> str:
    """Rows that do not touch are widened too, so that the columns stay in line."""
    ends = _ends(line)
    if not (_is_row(line) or set(edges) <= set(ends)):
        return line
    free = {edge for edge in tight if " " in line[edge - 1 : edge + 1]}
    cuts = sorted({*_cuts(line, edges), *free})
    return " ".join(line[left:right] for left, right in pairwise([0, *cuts, len(line)]))


def parted_fields(lines: list[str]) -> list[str] | None:
    """The lines with a blank between the fields that touch, or None if none do."""
    touching = [
        index
        for index, line in enumerate(lines)
        if _TWO_POINTS.search(line) and any(map(_is_run, line.split())) and _is_row(line)
    ]
    if not touching or not (edges := _field_edges(lines, touching)):
        return None
    tight = {cut for index in touching for cut in _cuts(lines[index], edges)}
    return [_widened(line, edges, tight) for line in lines] if tight else None
