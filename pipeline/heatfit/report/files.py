"""A report's tables and figures as the files of its folder."""

from collections.abc import Mapping, Sequence

from heatfit.report.document import Report
from heatfit.report.tables.latex import latex_text
from heatfit.report.tables.plotted import plotted_table
from heatfit.report.tables.table import csv_bytes
from heatfit.report.tables.workbook import workbook_bytes


def table_files(report: Report, formats: Sequence[str]) -> dict[str, bytes]:
    """Return the files of all tables and, if "csv" is among the `formats`, the numbers that each figure shows."""
    stems, files = report.file_stems(), {}
    if "csv" in formats:
        for plot in report.content.plots():
            files[f"figures/{stems[plot.name]}.csv"] = csv_bytes(plotted_table(plot), report.simulated)
    for table in report.content.tables():
        files[f"tables/{stems[table.name]}.csv"] = csv_bytes(table, report.simulated)
        files[f"tables/{stems[table.name]}.tex"] = latex_text(table, stems[table.name], report.simulated).encode()
    return files | {"tables.xlsx": workbook_bytes(report)}


def figure_files(report: Report, images: Mapping[str, Mapping[str, bytes]], formats: Sequence[str]) -> dict[str, bytes]:
    """`images` holds each figure that was drawn, by its name and its format."""
    stems, pictures = report.file_stems(), [each for each in formats if each != "csv"]
    return {f"figures/{stems[name]}.{each}": drawn[each] for name, drawn in images.items() for each in pictures}
