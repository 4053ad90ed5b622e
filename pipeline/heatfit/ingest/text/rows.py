"""Rows that do not line up with the header, or that were cut short."""

import re
from collections import Counter

from heatfit.ingest.options import option
from heatfit.ingest.text.cells import CellKind, kind, kinds
from heatfit.ingest.text.delimited import cell_spans
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.text.layout import GridLayout
from heatfit.messages import InputError, Notice, counted, line_list

DITTO = {'"', "〃", "ditto"}


def _last_number(row: Row) -> int:
    backwards = kinds(row)[::-1]
    return len(backwards) - backwards.index(CellKind.NUMBER) if CellKind.NUMBER in backwards else 0


def _decimals(cell: str) -> int:
    match = re.search(r"[.,](\d*)", cell)
    return len(match[1]) if match else -1


def _last_cell_is_torn(rows: list[Row]) -> bool:
    """Whether a file without a final line end stops inside its last number."""
    cell, column = rows[-1][-1], len(rows[-1]) - 1
    before = [row[column] for row in rows[-31:-1] if column < len(row) and kind(row[column]) == CellKind.NUMBER]
    if len(before) < 10 or not cell or len(cell) >= min(map(len, before)):
        return False
    digits = [len(re.split("[.,]", text)[0]) for text in (cell, *before)]
    fixed_decimals = len(set(map(_decimals, before))) == 1 and _decimals(cell) < _decimals(before[0])
    return fixed_decimals or (_decimals(cell) < 0 and digits[0] < min(digits[1:]))


def _placed(row: Row, text: str, spans: list[tuple[int, int]]) -> Row:
    """Put the cells of a short blank-separated row under the full row's, or return it as it is if they fit nowhere."""
    hits = [
        [i for i, (left, right) in enumerate(spans) if start < right and left < stop]
        for start, stop in cell_spans(text)
    ]
    places = [hit[0] for hit in hits if len(hit) == 1]
    gaps = re.search(r"\s\s|\t", text)  # with single blanks throughout, a cell's place means nothing
    if len(set(places)) < len(row) or not gaps:
        return row
    return [row[places.index(column)] if column in places else "" for column in range(len(spans))]


def _without_dittos(rows: list[Row], lines: list[int], notices: list[Notice]) -> None:
    marked = [index for index in range(1, len(rows)) if not DITTO.isdisjoint(rows[index])]
    for index in marked:
        above = rows[index - 1]
        rows[index] = [above[i] if cell in DITTO and i < len(above) else cell for i, cell in enumerate(rows[index])]
    if marked:
        message = "Ditto marks were given the value above them."
        notices.append(Notice("label_carried_down", line_list(lines[index] for index in marked), message))


def aligned_rows(grid: Grid, layout: GridLayout) -> tuple[list[Row], list[int], list[Notice]]:
    """The body's rows and their line numbers, without rows whose cells cannot be matched to columns."""
    rows = [grid.rows[index] for index in layout.body]
    lines = [grid.lines[index] for index in layout.body]
    notices: list[Notice] = []
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    if grid.ends_mid_line and layout.body[-1] == len(grid.rows) - 1 and len(rows) > 2:
        shortest = min(map(len, rows[-31:-1]))
        if len(rows[-1]) < shortest or _last_cell_is_torn(rows):
            message = "The file ends in the middle of this line, which was left out."
            notices.append(Notice("torn_line", f"line {lines.pop()}", message))
            rows.pop()
    named = max((column + 1 for column, heading in enumerate(layout.headings) if heading.text), default=0)
    header_width = max((len(grid.rows[index]) for index in layout.header), default=0) if not grid.spaced_text else 0
    room = max(named, header_width) if layout.named else usual
    spaced = grid.spaced_text is not None
    if grid.spaced_text:
        full = next((index for index, row in enumerate(rows) if _last_number(row) == room), None)
        if full is not None:
            texts, usual = [grid.spaced_text[index] for index in layout.body], room
            spans = cell_spans(texts[full])
            rows = [
                row if len(row) >= room else _placed(row, text, spans) for row, text in zip(rows, texts, strict=False)
            ]
    misfits = [
        index
        for index, row in enumerate(rows)
        if (len(row) > room and _last_number(row) > room) or (spaced and len(row) < usual)
    ]
    if len(misfits) > len(rows) / 4:
        raise InputError(
            "ragged_rows",
            f"line {lines[misfits[0]]}",
            f"{counted(len(rows[misfits[0]]), 'cell')} stand under {counted(room, 'name')}, so readings cannot be "
            f"matched to columns. If commas are both delimiter and decimal mark, export again with semicolons. "
            f"Otherwise set {option('delimiter')} or {option('names')}.",
        )
    if misfits:
        message = f"Left out {counted(len(misfits), 'row')} whose cells do not line up with the columns."
        notices.append(Notice("ragged_rows", line_list(lines[index] for index in misfits), message))
        kept = sorted(set(range(len(rows))) - set(misfits))
        rows, lines = [rows[index] for index in kept], [lines[index] for index in kept]
    _without_dittos(rows, lines, notices)
    needed = Counter(map(_last_number, rows[:: len(rows) // 1000 + 1])).most_common(1)[0][0]
    if short := [line for row, line in zip(rows, lines, strict=True) if len(row) < needed]:
        message = f"{counted(len(short), 'row')} ended early. The last columns were taken as missing there."
        notices.append(Notice("short_rows", line_list(short), message))
    return rows, lines, notices
