"""Results in a notebook: figures and tables that show themselves, and tables as DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from heatfit.messages import InputError, Notice, suggest
from heatfit.report.headlines import Headline
from heatfit.report.plots import Plot
from heatfit.report.tables import DataTable, flat

if TYPE_CHECKING:
    import pandas as pd

Named = TypeVar("Named", Plot, DataTable)


@dataclass(frozen=True)
class Figure:
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False)

    def save(self, path: str | Path) -> None:
        from heatfit.report.drawing import METADATA, draw

        path = Path(path)
        extension = path.suffix.lower().lstrip(".")
        if extension not in METADATA:
            raise InputError("bad_value", str(path), "A figure's name must end in .png, .svg or .pdf.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(draw(self._plot, self._simulated, (extension,))[extension])

    def _repr_png_(self) -> bytes:
        from heatfit.report.drawing import draw

        return draw(self._plot, self._simulated)["png"]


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
    from heatfit.report.page import rendered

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
