"""The tables of printed and computed numbers: as a list, and in the paper's own rows and columns."""

import re
from collections.abc import Sequence

from heatfit.report.document import Block
from heatfit.report.headlines import DIFFERS, RECOVERED, UNCHECKED, Comparison
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import joined, spaced
from heatfit.studies.common.published import ONLY_QUOTED, Published

_CAPTION = "Printed numbers beside the computed ones."
_MARKS = {  # in Latin-1, which pdflatex has
    "*": "rests on an assumption",
    "§": "not checkable, so no test of the paper",
    "¶": "recovered from logs that were simulated from it",
}


def table_name(group: str) -> str:
    return f"published-{group}".rstrip("-")


def _list(name: str, caption: str, comparisons: Sequence[Comparison], folded: bool) -> DataTable:
    fields = [Field("Result"), Field("Printed"), Field("Computed"), Field("Deviation", "%", 2), Field("Verdict")]
    rows: list[list[Cell]] = []
    for each in comparisons:
        deviation = None if each.deviation is None else round(100 * each.deviation, 2) + 0.0  # no negative zero
        rows.append([each.name, each.printed or None, each.computed, deviation, each.standing, each.remark])
    return DataTable(name, caption, [*fields, Field("Note")], rows, folded)


def _marks(each: Comparison) -> str:
    unchecked = each.verdict == UNCHECKED and bool(each.printed) and each.computed != ONLY_QUOTED
    applies = {"*": bool(each.assumed), "§": unchecked, "¶": each.verdict == RECOVERED}
    return "".join(mark for mark in _MARKS if applies[mark])


def _printed_cell(each: Comparison | None) -> Cell:
    if each is None or not each.printed:
        return None
    return f"{each.printed} {_marks(each)}".rstrip() if each.computed == ONLY_QUOTED else each.printed


def _computed_cell(each: Comparison | None, follows_report: bool) -> Cell:
    if each is None or each.computed == ONLY_QUOTED:
        return None
    if follows_report:
        return spaced(each.computed, _marks(each))
    value = re.sub(r", [a-z ]+$", "", each.computed)  # a mark stands for the words
    size = f"({each.difference})" if each.verdict == DIFFERS and each.difference else ""
    return " ".join(filter(None, (value, size, _marks(each))))


def _grid(name: str, caption: str, heading: str, comparisons: Sequence[Comparison]) -> DataTable:
    cells = {(each.row, each.column): each for each in comparisons}
    rows = list(dict.fromkeys(row for row, _ in cells))
    follows_report = not any(each.printed for each in comparisons)  # otherwise all keep the paper's units
    columns: list[tuple[str, Sequence[Cell]]] = [(heading, rows)]
    for column in dict.fromkeys(column for _, column in cells):
        found = [cells.get((row, column)) for row in rows]
        printed = [_printed_cell(each) for each in found]
        computed = [_computed_cell(each, follows_report) for each in found]
        if any(printed):
            columns.append((column + ", printed" if any(computed) else column, printed))
        if any(computed):
            columns.append((column + ", computed" if any(printed) else column, computed))
    used = "".join(map(_marks, comparisons))
    key = [f"{mark} {meaning}." for mark, meaning in _MARKS.items() if mark in used]
    if any(each.verdict == DIFFERS for each in comparisons):
        key.insert(0, "In brackets: by how much the computed number differs.")
    table = list(zip(*(values for _, values in columns), strict=True))
    return DataTable(name, spaced(caption, *key), [Field(title) for title, _ in columns], table)


def _footnotes(comparisons: Sequence[Comparison]) -> list[str]:
    assumed = joined("; ", dict.fromkeys(each.assumed for each in comparisons if each.assumed))
    reasons = joined(" ", dict.fromkeys(each.reason for each in comparisons if each.reason))
    return list(filter(None, (assumed and "* Assumed: " + assumed + ".", reasons)))


def _group_blocks(group: str, entries: Sequence[Published], comparisons: Sequence[Comparison]) -> list[Block]:
    name = table_name(group)
    caption = next((each.caption for each in entries if each.caption), _CAPTION)
    placed = [each for each in comparisons if each.column]
    if not placed:
        return [_list(name, caption, comparisons, folded=False)]
    heading = next((each.heading for each in entries if each.heading), "Result")
    blocks: list[Block] = [_grid(name, caption, heading, placed), *_footnotes(placed)]
    # The list stays open if it shows a number that the grid has no cell for.
    complete = len({(each.row, each.column) for each in placed}) == len(comparisons)
    if listed := [each for each in comparisons if each.printed or each.note or not complete]:
        blocks.append(_list(f"{name}-list", "Each number with its verdict and note.", listed, folded=complete))
    return blocks


def comparison_blocks(entries: Sequence[Published], comparisons: Sequence[Comparison]) -> list[Block]:
    blocks: list[Block] = []
    for group in dict.fromkeys(each.group for each in comparisons):
        own = [each for each in comparisons if each.group == group]
        blocks += _group_blocks(group, [each for each in entries if each.group == group], own)
    return blocks
