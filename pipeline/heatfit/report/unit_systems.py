from heatfit.report.document import Report


def in_units(report: Report, system: str) -> Report:
    return report
