"""A report in the reader's notation, with the meaning of its symbols."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from heatfit.messages import Notice
from heatfit.report.authorship import NAMING_COLUMNS, bundled_prose, users_text
from heatfit.report.document import Chapter, Report
from heatfit.report.headlines import Comparison
from heatfit.report.rewriting import Rewriter
from heatfit.report.spelling import Speller
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import Cell, DataTable, Field

_SYMBOL_COLUMNS = frozenset({"Result", "Constant", "Quantity"})


class Translator(Rewriter):
    """From the k notation into the U notation. `given` is what a user wrote."""

    def __init__(self, symbols: Sequence[Symbol], given: Iterable[str] = ()) -> None:
        self.speller = Speller(symbols, given)
        self._done: dict[tuple[type, str], str] = {}  # every run repeats the same labels

    def text(self, text: str) -> str:
        key = (type(text), text)
        if key not in self._done:
            self._done[key] = self.speller.spelled(text)
        return text if self._done[key] == text else self._done[key]

    def label(self, text: str) -> str:
        return text if text in self.speller.names else self.text(text)

    def formula(self, text: str) -> str:
        return self.speller.spelled(text, is_formula=True)

    def cell(self, cell: Cell, field: Field) -> Cell:
        if not isinstance(cell, str) or field.name in NAMING_COLUMNS:
            return cell
        return self.text(cell) if field.name in _SYMBOL_COLUMNS else self.label(cell)

    def notice(self, notice: Notice) -> Notice:
        """Its place is a file, a key or a name, and the reason for an exclusion is the user's."""
        return notice if notice.code == "excluded" else replace(notice, message=self.text(notice.message))


def _spelled_out(written: str) -> str:
    """So that a search of a report in the U notation finds nothing of the other."""
    return written.replace("α", "alpha").replace("kF", "k·F")


def _symbols_table(symbols: Sequence[Symbol], notation: str) -> DataTable:
    rows: dict[str, list[Cell]] = {}
    for each in symbols:
        if notation == "U":
            shown, other = each.english or each.written, _spelled_out(each.written) if each.english else ""
        else:
            shown, other = each.written, each.english or ""
        rows.setdefault(shown, [shown, each.meaning, other])
    fields = [Field("Symbol"), Field("Meaning"), Field(f"In the {'k' if notation == 'U' else 'U'} notation")]
    return DataTable("symbols", "The symbols of this report.", fields, list(rows.values()))


def _translator(report: Report) -> Translator:
    return Translator(report.symbols, users_text(report) - bundled_prose())


def in_notation(report: Report, notation: str | None = None) -> Report:
    """None leaves the choice to the study file."""
    notation = notation or report.notation
    if notation == "U":
        to = _translator(report)
        labels = {name: to.label(label) for name, label in report.labels.items()}
        shown = replace(to.report(report), description=to.label(report.description), labels=labels)
    else:
        to, shown = Translator(report.symbols, users_text(report)), report
        to.report(report)  # only to learn which symbols occur
    used = [each for each in report.symbols if each in to.speller.found]
    chapters = [Chapter("Symbols", [_symbols_table(used, notation)])] if used else []
    return replace(
        shown, content=replace(shown.content, evidence=[*shown.content.evidence, *chapters]), notation=notation
    )


def comparisons_in_notation(
    comparisons: Sequence[Comparison], report: Report, notation: str | None = None
) -> tuple[Comparison, ...]:
    """For the index. `report` is the one that they belong to, before its translation."""
    if (notation or report.notation) != "U":
        return tuple(comparisons)
    to = _translator(report)
    return tuple(to.worded(each, are_labels=True) for each in comparisons)
