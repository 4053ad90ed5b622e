"""A report in the reader's notation, with the meaning of its symbols."""

from heatfit.report.document import Report


def in_notation(report: Report, notation: str | None = None) -> Report:
    """None leaves the choice to the study file."""
    return report
