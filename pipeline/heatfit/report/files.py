"""A report as the files of its folder."""

from concurrent.futures import Executor
from functools import partial
from pathlib import Path

from heatfit.messages import InputError
from heatfit.report.document import Report
from heatfit.report.page import report_page
from heatfit.report.plots import Plot
from heatfit.report.tables import DataTable, csv_bytes

FORMATS = ("png", "svg", "pdf")


def draw_plot(plot: Plot, simulated: bool, formats: tuple[str, ...]) -> dict[str, bytes]:
    from heatfit.report.drawing import draw  # matplotlib loads only in the process that draws

    return draw(plot, simulated, formats)


def report_files(report: Report, figures: bool, executor: Executor | None) -> dict[str, bytes]:
    stems = report.file_stems()
    plots = [block for block in report.content.blocks() if isinstance(block, Plot) and figures]
    task = partial(draw_plot, simulated=report.simulated, formats=("png",))
    drawn = (executor.map if executor else map)(task, plots)
    images = {plot.name: image["png"] for plot, image in zip(plots, drawn, strict=True)}
    files = {f"figures/{stems[name]}.png": image for name, image in images.items()}
    for block in report.content.blocks():
        if isinstance(block, DataTable):
            files[f"tables/{stems[block.name]}.csv"] = csv_bytes(block, report.simulated)
    return files | {"report.html": report_page(report, images).encode()}


def save_plot(plot: Plot, path: Path, simulated: bool = False) -> None:
    extension = path.suffix.lower().lstrip(".")
    if extension not in FORMATS:
        raise InputError("bad_value", str(path), "A figure's name must end in .png, .svg or .pdf.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(draw_plot(plot, simulated, (extension,))[extension])
