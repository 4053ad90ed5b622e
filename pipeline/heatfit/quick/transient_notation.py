"""One log's result in the U notation."""

from collections.abc import Iterable
from dataclasses import replace

from heatfit.quick.transient import TransientResult
from heatfit.report.notation import Translator
from heatfit.studies.vessel.report.symbols import SYMBOLS

Rows = list[tuple[str, str]]


def in_u_notation(result: TransientResult, rows: Rows, columns: Iterable[str]) -> tuple[TransientResult, Rows]:
    """Its figure and warnings, and the rows that are printed. The names of `columns` stay as they are."""
    to = Translator(SYMBOLS, columns)
    shown = replace(result, warnings=tuple(map(to.notice, result.warnings)), _plot=to.plot(result._plot))
    return shown, [(to.text(name), to.text(value)) for name, value in rows]
