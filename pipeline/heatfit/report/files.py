"""A report as the files of its folder."""

from collections.abc import Mapping, Sequence

from heatfit.report.document import Report
from heatfit.report.latex import latex_text
from heatfit.report.page import report_page
from heatfit.report.plotted import plotted_table
from heatfit.report.tables import csv_bytes
from heatfit.report.workbook import workbook_bytes


def report_files(report: Report, images: Mapping[str, Mapping[str, bytes]], formats: Sequence[str]) -> dict[str, bytes]:
    """`images` holds each figure that was drawn, in PNG for the page and in each of `formats`."""
    stems, tables = report.file_stems(), report.content.tables()
    pictures = [each for each in formats if each != "csv"]
    files = {f"figures/{stems[name]}.{each}": drawn[each] for name, drawn in images.items() for each in pictures}
    if "csv" in formats:
        for plot in report.content.plots():
            files[f"figures/{stems[plot.name]}.csv"] = csv_bytes(plotted_table(plot), report.simulated)
    for table in tables:
        files[f"tables/{stems[table.name]}.csv"] = csv_bytes(table, report.simulated)
        files[f"tables/{stems[table.name]}.tex"] = latex_text(table, stems[table.name], report.simulated).encode()
    files["tables.xlsx"] = workbook_bytes(report)
    return files | {"report.html": report_page(report, {name: drawn["png"] for name, drawn in images.items()})}
