"""What leaves the page: a chart, the tables and the report. Each waits for the confirmed result."""

import re
from concurrent.futures import Future

from heatfit import runner
from heatfit.messages import InputError
from heatfit.report.tables.workbook import workbook_bytes
from heatfit.workbench.page import Page
from heatfit.workbench.screens.frame import require_no_refusals
from heatfit.workbench.screens.result_chart import chosen_chart
from heatfit.workbench.study.session import Session
from heatfit.workbench.view import Screen

RESULTS = "results"
_NO_RESULT = "There is no result to take away yet. Complete the study first."


def _session(page: Page) -> Session:
    if page.session is None:
        raise InputError("no_points", "", _NO_RESULT)
    require_no_refusals(Screen(page.session, page.view))
    return page.session


def download(page: Page, ending: str) -> "Future[tuple[str, bytes]]":
    """Give the name and the content of the chart that is shown, or of the workbook."""
    session = _session(page)

    def make() -> tuple[str, bytes]:
        from heatfit.report.figures.drawing import draw

        screen = Screen(session, page.view)
        report, plot = screen.shown.report, chosen_chart(screen)
        if not screen.is_current or screen.outcome.is_first_look:
            raise InputError("bad_value", "", "The study was edited meanwhile. Try again.")
        if report and ending == "xlsx":
            stem = re.sub(r"[^\w-]+", "-", session.directory.name)
            return f"{stem}-tables.xlsx", workbook_bytes(report)
        if not (report and plot):
            raise InputError("no_points", "", _NO_RESULT)
        return f"{report.file_stems()[plot.name]}.{ending}", draw(plot, report.simulated, [ending], report.look)[ending]

    return session.afterwards(make)


def report(page: Page) -> "Future[str]":
    """Save the study and write its report as `heatfit run` does. Give the report's path within the folder."""
    session = _session(page)
    session.study.save()

    def write() -> str:
        style, out = session.style, session.directory / RESULTS
        summary = runner.run(session.study.path, out, units=style.system, notation=style.notation).studies[0]
        if not summary.written:  # the report on disk is an old one
            reason = summary.left_out[0]
            raise InputError(reason.code, reason.where, reason.message)
        return summary.report.relative_to(session.directory).as_posix()

    return session.afterwards(write)
