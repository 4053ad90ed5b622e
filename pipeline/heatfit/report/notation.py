"""A report in the reader's notation, with the meaning of its symbols."""

import re
from collections.abc import Sequence
from dataclasses import replace

from heatfit.report.document import Chapter, Report, Rewriter
from heatfit.report.figures.plots import Math
from heatfit.report.symbols import Notation, Symbol
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import symbols, with_symbols


class Translator(Rewriter):
    """Writes the symbols that a sentence marks, and those between a label's dollar signs. Other text is left alone."""

    def __init__(self, notation: str, symbols: Sequence[Symbol]) -> None:
        self.notation = Notation(notation, symbols)

    def text(self, text: str) -> str:
        if isinstance(text, Math):
            return Math(re.sub(r"\$[^$]*\$", lambda formula: self.notation.write(formula[0], is_mathtext=True), text))
        return with_symbols(text, self.notation.write)


def _symbols_table(used: Sequence[Symbol], notation: str) -> DataTable:
    rows: dict[str, list[Cell]] = {}
    for each in used:
        if notation == "U" and each.english:
            # Spelled out, so that a search of the report finds nothing of the other notation.
            other = each.written.replace("α", "alpha").replace("λ", "lambda").replace("kF", "k·F")
            rows.setdefault(each.english, [symbols(each.english), each.meaning, symbols(other)])
        else:
            rows.setdefault(each.written, [symbols(each.written), each.meaning, symbols(each.english or "")])
    other_notation = Field(f"In the {'k' if notation == 'U' else 'U'} notation", in_files_only=True)
    fields = [Field("Symbol"), Field("Meaning"), other_notation]
    return DataTable("symbols", "The symbols of this report.", fields, list(rows.values()))


def in_notation(report: Report, notation: str | None = None) -> Report:
    """Translate a report and add its table of symbols. The notation defaults to the study file's."""
    notation = notation or report.notation
    translator = Translator(notation, report.symbols)
    shown: Report = replace(translator.rewrite(report), notation=notation)
    used = [each for each in report.symbols if each in translator.notation.used]
    if not used:
        return shown
    evidence = [*shown.content.evidence, Chapter("Symbols", [_symbols_table(used, notation)])]
    evidence.sort(key=lambda chapter: chapter.is_closing)
    return replace(shown, content=replace(shown.content, evidence=evidence))
