"""The table that opens the report on a paper, and the numbers behind its verdicts."""

from collections.abc import Collection, Mapping, Sequence

from heatfit.report.headlines import RECOVERED, Comparison, tally
from heatfit.report.tables.table import Cell, DataTable, Field, Links, WithUnit
from heatfit.sentences import joined, measure, spaced
from heatfit.studies.common.overview import ABOUT, ASSUMED, FAILS, HOLDS, HOLDS_IN_PART, Conclusion, PaperItem
from heatfit.studies.common.published_tables import table_name

TESTS_TABLE = "conclusions"

_REGENERATED = "regenerated"
_MEANINGS = {
    _REGENERATED: "What is regenerated has not been compared with the paper's own.",
    RECOVERED: "What is recovered from simulation went into the logs, so it tests heatfit and confirms nothing.",
    ASSUMED: "What follows from our assumptions confirms nothing.",
}


def _untested_verdict(item: PaperItem, comparisons: Sequence[Comparison], names: Collection[str]) -> str:
    if item.tests or any(name not in names for name in item.ours):
        return "no result; see the warnings"
    if not item.ours:
        return "left out"
    return tally([each for each in comparisons if table_name(each.group) in item.ours]) or _REGENERATED


def overview_table(
    items: Sequence[PaperItem],
    conclusions: Mapping[int, Conclusion],
    comparisons: Sequence[Comparison],
    names: Collection[str],
    simulated: bool,
) -> DataTable:
    """`conclusions` are keyed by their item's place, and `names` are those of the report's figures and tables."""
    rows: list[list[Cell]] = []
    verdicts = []
    for place, item in enumerate(items):
        ours = [name for name in item.ours if name in names]
        if place in conclusions:
            verdicts.append(conclusions[place].verdict)
            ours.append(TESTS_TABLE)
        else:
            verdicts.append(_untested_verdict(item, comparisons, names))
        rows.append([item.item, item.says, Links.to(ours) or None, verdicts[-1], item.note])
    meanings = [meaning for word, meaning in _MEANINGS.items() if any(word in verdict for verdict in verdicts)]
    if simulated and any(verdict in (HOLDS, HOLDS_IN_PART, FAILS) for verdict in verdicts):
        meanings.append("Without measured readings, the other verdicts test only the paper's consistency.")
    caption = spaced("The paper's figures, tables and conclusions beside ours.", *meanings)
    fields = [Field(name) for name in ("Item", "Subject", "Here", "Verdict", "Note")]
    return DataTable("overview", caption, fields, rows)


def tests_table(conclusions: Collection[Conclusion]) -> DataTable:
    rows: list[list[Cell]] = []
    for conclusion in conclusions:
        for test in conclusion.tests:
            bounds = [f"{relation} " + measure(bound, test.unit, "3s") for relation, bound in test.bounds.items()]
            computed = WithUnit(test.computed, test.unit)
            rows.append([conclusion.item, test.row, computed, joined(" and ", bounds), "yes" if test.holds else "no"])
    fields = [Field("Item"), Field("Quantity"), Field("Computed", digits=3), Field("Should be"), Field("Holds")]
    caption = f'The tests behind the verdicts on the conclusions. "About" allows {100 * ABOUT:g} % of the number.'
    return DataTable(TESTS_TABLE, caption, fields, rows)
