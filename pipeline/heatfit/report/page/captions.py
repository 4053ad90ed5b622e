"""The numbers and the whole captions of a report's figures and tables, and the files that hold them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from heatfit.report.document import Report
from heatfit.report.figures.plots import Math, Plot
from heatfit.sentences import joined, spaced


@dataclass(frozen=True)
class Caption:
    number: str
    """Such as "Figure 3"."""
    text: str
    stem: str
    files: Sequence[tuple[str, str]]
    """The name of each format, and the file's path from the report."""


def _panels_text(plot: Plot) -> str:
    """Explain each panel after its letter. Panels that show the same share one sentence."""
    letters: dict[str, list[str]] = {}
    for letter, panel in plot.lettered.items():
        is_named = len(plot.lettered) > 1 and panel.title and not isinstance(panel.title, Math)
        if shows := panel.shows or (panel.title + "." if is_named and f"({letter})" not in plot.caption else ""):
            letters.setdefault(shows, []).append(letter)
    if len(plot.lettered) == 1:
        return spaced(*letters)
    return joined(" ", (f"({', '.join(own)}) " + shows for shows, own in letters.items()))


def captions(report: Report, drawn: Collection[str], formats: Sequence[str]) -> dict[str, Caption]:
    """Return the captions by name. Only the figures that are `drawn` are counted."""
    stems, found = report.file_stems(), {}
    explained: dict[str, str] = {}
    for count, plot in enumerate((plot for plot in report.content.plots() if plot.name in drawn), 1):
        number, panels, stem = f"Figure {count}", _panels_text(plot), stems[plot.name]
        first = explained.setdefault(panels, number)
        if first != number and panels and len(plot.lettered) > 1:
            panels = f"The panels are as in {first}."
        files = [(each.upper(), f"figures/{stem}.{each}") for each in formats]
        found[plot.name] = Caption(number, spaced(plot.caption, panels), stem, files)
    for count, table in enumerate(report.content.tables(), 1):
        stem = stems[table.name]
        files = [("CSV", f"tables/{stem}.csv"), ("LaTeX", f"tables/{stem}.tex"), ("Excel", "tables.xlsx")]
        found[table.name] = Caption(f"Table {count}", table.caption, stem, files)
    return found
