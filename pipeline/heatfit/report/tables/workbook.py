"""A report's tables as one workbook."""

import datetime
import io
from itertools import count
from typing import Any

from heatfit.report.document import Report
from heatfit.report.tables.table import flat

_LONGEST_NAME = 31
_CREATED = datetime.datetime(2000, 1, 1)  # a fixed date keeps the bytes the same from run to run


def _sheet_names(stems: list[str]) -> list[str]:
    taken = {"about": "about", "history": "history"}  # Excel keeps the second for itself
    for stem in stems:
        endings = ("" if number == 1 else f"-{number}" for number in count(1))
        name = next(n for e in endings if (n := stem[: _LONGEST_NAME - len(e)] + e).casefold() not in taken)
        taken[name.casefold()] = name
    return list(taken.values())[2:]


def workbook_bytes(report: Report) -> bytes:
    from xlsxwriter import Workbook

    content, tables, stems = io.BytesIO(), report.content.tables(), report.file_stems()
    names = _sheet_names([stems[table.name] for table in tables])
    about: list[Any] = [
        [report.title, "Simulated data" if report.simulated else ""],
        *([line.subject, line.result, line.detail] for line in report.content.headlines),
        *([notice.code, str(notice)] for notice in (*report.left_out, *report.warnings)),
        [],
        *([name, table.caption] for name, table in zip(names, tables, strict=True)),
    ]
    sheets = {"about": about, **{n: flat(table, report.simulated) for n, table in zip(names, tables, strict=True)}}
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, max(map(len, rows)), 40 if name == "about" else 14)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):  # never `write`, which takes "=A1" for a formula
                        sheet.write_string(row, column, cell, None if row else heading)
                    elif cell is not None:
                        sheet.write_number(row, column, cell)
    return content.getvalue()
