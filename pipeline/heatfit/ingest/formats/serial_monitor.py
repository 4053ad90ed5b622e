"""What a serial monitor captures: lines behind the monitor's own timestamp, or values with their labels."""

import re
from collections import Counter
from dataclasses import replace

from heatfit.ingest.files import MOST_COLUMNS
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.cells import CellKind, kind
from heatfit.ingest.text.delimited import check_line_lengths, split_text, too_many_columns
from heatfit.ingest.text.grid import Grid
from heatfit.ingest.time.stamps import DATE
from heatfit.messages import Notice, counted, line_list
from heatfit.units import is_unit

_STAMP = rf"(?:{DATE}[ T])?\d+:\d\d:\d\d(?:[.,:]\d+)?"
_PREFIX = re.compile(rf"\[({_STAMP})\] ?|({_STAMP}) -?> ?")
_LABELLED = re.compile(
    r"(?P<label>[^\W\d][^:=,;|\t]{0,40}?)\s*[:=]\s*"
    r"(?P<value>\d+:\d\d(?::\d\d)?(?:\.\d+)?|[-+]?(?:\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|nan\b|inf\b)|ovf\b|err(?:or)?\b)"
    r"(?: ?(?P<unit>[^\s\d:=,;|][^\s:=,;|]*)(?=[\s,;|]|$)(?!\s*[:=]| \d+\s*[:=]))?",
    re.IGNORECASE,
)
_TIME = "Monitor time"


def _split(line: str) -> tuple[str, str]:
    match = _PREFIX.match(line)
    return (match[1] or match[2], line[match.end() :]) if match else ("", line)


def _pairs(text: str) -> list[tuple[str, str]]:
    """Each label with its value; none unless they make up the line."""
    matches = list(_LABELLED.finditer(text[:5000]))
    if not matches or re.search(r"\d", _LABELLED.sub("", text[:5000])):
        return []
    return [
        (m["label"], f"{m['value']} {m['unit']}" if m["unit"] and is_unit(m["unit"]) else m["value"]) for m in matches
    ]


def _mostly_labelled(lines: list[str]) -> bool:
    """The same labels again and again, unlike a preamble of settings."""
    labels = Counter(pairs[0][0] for line in lines if (pairs := _pairs(_split(line)[1])))
    with_digits = sum(bool(re.search(r"\d", line)) for line in lines)
    return 2 * sum(count for count in labels.values() if count > 1) > with_digits


def _sample(text: str) -> list[str]:
    return [line for line in text[:20_000].split("\n") if line.strip()][:200]


def recognises(text: str) -> bool:
    lines = _sample(text)
    return 2 * sum(bool(_PREFIX.match(line)) for line in lines) > len(lines) or _mostly_labelled(lines)


def _labelled_grid(stamps: list[str], texts: list[str]) -> Grid:
    """A row ends where a label comes round again, so one reading may be spread over several lines."""
    parsed = [_pairs(text) for text in texts]
    counts = Counter(label for pairs in parsed for label, _ in pairs)
    labels = [label for label, count in counts.items() if count > 1]
    if len(labels) > MOST_COLUMNS:
        raise too_many_columns(
            next(line for line, pairs in enumerate(parsed, 1) if labels[MOST_COLUMNS] in dict(pairs))
        )
    records: list[dict[str, str]] = []
    lines, skipped = [], []
    for line, (stamp, text, pairs) in enumerate(zip(stamps, texts, parsed, strict=True), 1):
        known = {label: value for label, value in pairs if counts[label] > 1}
        if re.search(r"\d", text) and (not known or len(known) < len(pairs)):
            skipped.append(line)
        elif known:
            if not records or known.keys() & records[-1].keys() or labels[0] in known:
                records.append({_TIME: stamp})
                lines.append(line)
            records[-1] |= known
    names = [_TIME, *labels] if any(stamps) else labels
    rows = [names, *([record.get(name, "") for name in names] for record in records)]
    message = f"Left out {counted(len(skipped), 'line')} that held no complete labelled reading."
    notices = (Notice("lines_skipped", line_list(skipped), message),) if skipped else ()
    return Grid(rows, [0, *lines], header_rows=1, notices=notices, ends_mid_line=lines[-1:] == [len(texts)])


def read(text: str, options: ReadOptions) -> Grid:
    lines = text.split("\n")
    check_line_lengths(lines)
    stamps, texts = map(list, zip(*map(_split, lines), strict=True))
    if _mostly_labelled(_sample(text)):
        return replace(_labelled_grid(stamps, texts), details={"format": "serial monitor, labelled values"})
    grid = split_text("\n".join(texts), options.delimiter)
    rows = []
    for line, row in zip(grid.lines, grid.rows, strict=True):
        has_numbers = any(kind(cell) in (CellKind.NUMBER, CellKind.MARKER) for cell in row)
        rows.append([stamps[line - 1] if has_numbers else _TIME, *row] if any(row) else row)
    return replace(grid, rows=rows, details=grid.details | {"format": "serial monitor"}, spaced_text=None)
