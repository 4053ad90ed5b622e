"""Results in a notebook: figures and tables that show themselves, and tables as DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from heatfit.messages import InputError, Notice, suggest
from heatfit.report.figures.fonts import missing_letters, text_of
from heatfit.report.figures.plots import Look, Plot
from heatfit.report.headlines import Headline
from heatfit.report.tables.plotted import plotted_table
from heatfit.report.tables.table import DataTable, csv_bytes, flat

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd

Named = TypeVar("Named", Plot, DataTable)


@dataclass(frozen=True)
class Figure:
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False)
    _look: Look = field(default_factory=Look, repr=False)

    def _bytes(self, extension: str) -> bytes:
        if extension == "csv":
            return csv_bytes(plotted_table(self._plot), self._simulated)
        from heatfit.report.figures.drawing import draw

        return draw(self._plot, self._simulated, (extension,), self._look)[extension]

    @property
    def warnings(self) -> list[Notice]:
        """A warning if the figure has letters that no installed font can draw."""
        return missing_letters(text_of(self._plot), "the figure")

    def save(self, path: str | Path) -> None:
        path = Path(path)
        extension = path.suffix.lower().lstrip(".")
        if extension not in ("png", "svg", "pdf", "csv"):
            message = "A figure's name must end in .png, .svg or .pdf, or in .csv for its numbers."
            raise InputError("bad_value", str(path), message)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self._bytes(extension))

    def to_matplotlib(self) -> "matplotlib.figure.Figure":
        """A new figure at each call, which pyplot does not manage."""
        from heatfit.report.figures.drawing import as_matplotlib

        return as_matplotlib(self._plot, self._simulated, self._look)

    def to_frame(self) -> "pd.DataFrame":
        """The plotted numbers, one row to a point."""
        return frame_of(plotted_table(self._plot), self._simulated)

    def _repr_png_(self) -> bytes:
        return self._bytes("png")


def named(name: str, blocks: Sequence[Named], stems: Mapping[str, str]) -> Named:
    known = {stems[block.name]: block for block in blocks}
    if name not in known:
        raise InputError("bad_value", "", f'There is no "{name}". {suggest(name, known)}')
    return known[name]


def frame_of(table: DataTable, simulated: bool) -> "pd.DataFrame":
    import pandas as pd

    heading, *rows = flat(table, simulated)
    return pd.DataFrame(rows, columns=heading)


def summary_html(
    tables: Sequence[DataTable], notices: Sequence[Notice], simulated: bool, headlines: Sequence[Headline] = ()
) -> str:
    from heatfit.report.page.html import rendered

    return rendered("notebook.html", tables=tables, notices=notices, simulated=simulated, headlines=headlines)


class OneTable:
    """A result that is a single table and a figure."""

    warnings: tuple[Notice, ...]
    _plot: Plot
    _simulated: bool

    def _table(self) -> DataTable:
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        return frame_of(self._table(), self._simulated)

    def figure(self) -> Figure:
        return Figure(self._plot, self._simulated)

    def _repr_html_(self) -> str:
        return summary_html([self._table()], (*getattr(self, "left_out", ()), *self.warnings), self._simulated)
