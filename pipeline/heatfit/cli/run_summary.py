"""What `heatfit run` prints: the whole answer of one study, or a line for each of several."""

from typing import TYPE_CHECKING

from heatfit.cli.output import print_line, print_notices, print_rows
from heatfit.notice_groups import matters

if TYPE_CHECKING:
    from heatfit.runner.summary import RunSummary, StudySummary

_MOST_WARNINGS = 8


def _print_answer(study: "StudySummary") -> None:
    print_line(f"\n{study.title}" + (" (simulated data)" if study.simulated else ""))
    rows = [row for line in study.headlines for row in ([line.subject, line.result], ["", line.detail]) if row[1]]
    print_rows([["", *row] for row in rows or [["No result.", ""]]])
    if study.written:
        print_line(f"Report: {study.report}" + (" (unchanged)" if study.unchanged else ""))


def _row(study: "StudySummary") -> list[str]:
    result = "No result"
    if study.headlines:
        first, *others = study.headlines
        result = f"{first.subject}: {first.result}" + (f", and {len(others)} more" if others else "")
    notes = ["simulated data"] if study.simulated else []
    notes += ["unchanged"] if study.unchanged else []
    return [study.name, str(len(study.warnings)), str(len(study.left_out)), ", ".join(notes), result]


def print_summary(summary: "RunSummary") -> None:
    """Of several studies, only the warnings that put a result in doubt are printed; their reports have the others."""
    is_one = len(summary.studies) == 1
    for study in summary.studies:
        warnings = [each for each in study.warnings if is_one or matters(each)]
        print_notices("warning", warnings, f"{study.name}: ", _MOST_WARNINGS)
        print_notices("error", study.left_out, f"{study.name}: ")
    if is_one:
        _print_answer(summary.studies[0])
    else:
        print_line("")
        print_rows([["Study", "Warnings", "Errors", "Note", "Result"], *map(_row, summary.studies)])
    if summary.index_error:
        print_notices("error", [summary.index_error])
    elif not is_one:
        print_line(f"\nIndex: {summary.index}")
