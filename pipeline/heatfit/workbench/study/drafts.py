"""The page's first draft of a study, and the changes that take further files into one."""

import glob
import tomllib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from heatfit.ingest.folder import Folder
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.signals.specs import FileSpec
from heatfit.ingest.study_file import FORMAT
from heatfit.ingest.table import matching
from heatfit.messages import InputError
from heatfit.studies.authoring.drafting import draft_text
from heatfit.studies.common.page.guide import columns_of, table_at, value_at
from heatfit.workbench.form.study_form import StudyForm, needless_gaps, with_key
from heatfit.workbench.study.edits import Changes, changed, is_unfilled
from heatfit.workbench.study.files import DataFile, sheet_entries

EMPTY_STUDY = f"format = {FORMAT}\n"
_HEADING = "# A draft. Replace each"


def stated_options(data: dict[str, Any]) -> dict[str, Any]:
    stated = table_at(data, "points" if "points" in data else "read")
    return {key: value for key, value in stated.items() if key in ReadOptions.model_fields and not is_unfilled(value)}


def reading_options(data: dict[str, Any]) -> ReadOptions:
    try:
        return ReadOptions.model_validate(stated_options({"read": data.get("read")}))
    except ValueError:  # the result says what is wrong with them
        return ReadOptions()


def drafted(directory: Path, kind: str | None, options: dict[str, Any]) -> str:
    """Draft the study as `heatfit init` does, but keep the reading options that the user has chosen."""
    lines = draft_text(directory, kind, reading_options({"read": options})).splitlines(keepends=True)
    text = "".join(line for line in lines if not line.startswith(_HEADING))
    text = changed(text, needless_gaps(tomllib.loads(text)))
    for name, value in options.items():
        form = StudyForm(tomllib.loads(text))
        text = changed(text, form.changes_for((*form.reading_key, name), value))
    return text


def fits_the_study(file: DataFile, form: StudyForm) -> bool:
    """Whether a file has a column that one of the study's channels names."""
    names = [name for role in form.roles for name in columns_of(value_at(form.data, role.key))]
    columns = file.table.columns if file.table else ()
    return bool(columns) and any("*" in name or matching(columns, name) for name in names)


def with_files(files: Sequence[DataFile], form: StudyForm, taken: Sequence[str]) -> Changes:
    """Return the changes that make runs of these files, or make the one file the table of points."""
    data = form.data
    if form.has_table:
        path = files[0].spec.path
        return {("points", "path") if isinstance(data["points"], dict) else ("points",): path}
    if "find_runs" in data and all(fits_the_study(file, form) for file in files):
        patterns = value_at(data, ("find_runs", "logs")) or []
        patterns = patterns if isinstance(patterns, list) else [patterns]
        return with_key(data, ("find_runs", "logs"), [*patterns, *(glob.escape(file.spec.path) for file in files)])
    entries = data.get("runs", [])
    if not isinstance(entries, list):
        raise InputError("bad_value", "", "A run sheet lists this study's runs. Add the file to that sheet.")
    changes: dict[Any, Any] = {}
    for index, file in enumerate(files, len(entries)):
        name = PurePosixPath(file.spec.path).stem
        changes["runs", index] = {"id": file.spec.path if name in taken else name, "logs": [file.spec.path]}
    return changes


def with_run_sheet(sheet: FileSpec, form: StudyForm, folder: Folder) -> list[Changes]:
    """The sheet replaces all other runs. The series that it names replace the study's, unless those are the same."""
    names = dict.fromkeys(entry["series"] for entry in sheet_entries(sheet, folder) if "series" in entry)
    series = table_at(form.data, "series")
    changes: dict[Any, Any] = {("runs",): sheet.path}
    changes |= {("series", name): {} for name in names if name not in series}
    changes |= {("series", name): None for name in series if names and name not in names}
    return [{("runs",): None, ("find_runs",): None, ("points",): None}, changes]
