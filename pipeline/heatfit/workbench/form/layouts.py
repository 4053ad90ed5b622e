"""How the files divide into runs, and the changes that divide them otherwise."""

import glob
from collections.abc import Sequence
from enum import Enum
from typing import Any

from heatfit.ingest.table import Table, matching
from heatfit.messages import InputError
from heatfit.studies import load_kind
from heatfit.studies.authoring.splits import run_column
from heatfit.studies.common.page.guide import columns_of, table_at, value_at
from heatfit.studies.common.page.overview import Key
from heatfit.workbench.form.roles import starred_names, with_columns
from heatfit.workbench.form.run_entries import exclusions
from heatfit.workbench.form.study_form import StudyForm
from heatfit.workbench.study.drafts import stated_options
from heatfit.workbench.study.edits import Changes
from heatfit.workbench.study.files import DataFile
from heatfit.workbench.study.listing import Listing


class Layout(Enum):
    FILES = "Files"
    SHEETS = "Sheets"
    STACKED = "Stacked"
    SIDE_BY_SIDE = "Side by side"
    CYCLES = "Cycles"
    ROWS = "Rows"


_SWITCHES = {
    Layout.SIDE_BY_SIDE: "side_by_side",
    Layout.STACKED: "by",
    Layout.SHEETS: "sheets",
    Layout.CYCLES: "cycles",
}
MEANINGS = {
    Layout.FILES: "Each file is one run",
    Layout.SHEETS: "Each sheet of a workbook is one run",
    Layout.STACKED: "Runs stand below each other, parted by the column with the role Run label",
    Layout.SIDE_BY_SIDE: "Each group of columns is one run",
    Layout.CYCLES: "Each heating or cooling in a log is one run",
    Layout.ROWS: "Each row of the table is one point",
}


def layout_of(form: StudyForm) -> Layout:
    finding = table_at(form.data, "find_runs")
    usual = Layout.ROWS if form.has_table else Layout.FILES
    return next((layout for layout, key in _SWITCHES.items() if finding.get(key)), usual)


def offered_layouts(form: StudyForm, listing: Listing) -> list[Layout]:
    if not (form.kind and load_kind(form.kind).plan):
        return []
    lacking = set() if listing.finds_cycles else {Layout.CYCLES}
    if "points" not in load_kind(form.kind).spec.model_fields:
        lacking.add(Layout.ROWS)
    return [layout for layout in Layout if layout not in lacking]


def _label_column(table: Table) -> str:
    """Without a column of labels, the time's own column parts the runs where it starts again."""
    by_role = (column.name for role in ("text", "time") for column in table.columns if column.role == role)
    return run_column(table) or next(by_role, table.columns[0].name)


def _channel_names(form: StudyForm, table: Table, is_side_by_side: bool) -> Changes:
    starred = starred_names(table)
    if is_side_by_side and not starred:
        message = 'No groups of columns were found. Head each group with a label such as "Run 1" or "100 rpm".'
        raise InputError("bad_value", table.path, message)
    first_of = {name: column.name for column, name in reversed(starred.items())}
    changes: dict[Key, Any] = {}
    for role in form.roles:
        names = columns_of(value_at(form.data, role.key))
        if is_side_by_side:
            new = [next((starred[each] for each in matching(list(starred), name)), name) for name in names]
        else:
            new = [first_of.get(name, name) for name in names]
        if new != names:
            changes |= with_columns(form, role.key, list(dict.fromkeys(new)))
    return changes


def with_layout(layout: Layout, form: StudyForm, files: Sequence[DataFile], table: Table) -> list[Changes]:
    """The runs get other names, so their own entries and exclusions go. `table` is the file that the page shows."""
    data = form.data
    forgotten: dict[Key, Any] = {("runs",): None}
    forgotten |= {("exclude", index): None for index, each in reversed(exclusions(data).items()) if each.run}
    channels = _channel_names(form, table, layout is Layout.SIDE_BY_SIDE)
    if layout is Layout.ROWS:
        return [forgotten | {("find_runs",): None}, channels, {("points",): table.path}]
    changes: dict[Key, Any] = {}
    if "find_runs" not in data:
        paths = dict.fromkeys(glob.escape(file.spec.path) for file in files if file.is_data)
        changes["find_runs", "logs"] = list(paths) or [glob.escape(table.path)]
    changes |= {("find_runs", key): None for key in _SWITCHES.values()}
    if layout in _SWITCHES:
        changes["find_runs", _SWITCHES[layout]] = _label_column(table) if layout is Layout.STACKED else True
    changes |= {("read", key): value for key, value in stated_options(data).items()}
    return [forgotten | {("points",): None}, channels, changes]
