"""From a study's folder to its result, for any kind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from heatfit.ingest.folder import Folder
from heatfit.messages import InputError, Notice, suggest
from heatfit.physics.water import STANDARD_ATMOSPHERE
from heatfit.report.document import Chapter, Content, Report
from heatfit.report.headlines import Comparison
from heatfit.report.json_text import json_text
from heatfit.report.tables import DataTable, Field
from heatfit.studies import FILE_NAME, load_kind
from heatfit.studies.kind import Outcome, StudySpec, Work
from heatfit.studies.published import compare, comparison_table
from heatfit.studies.study_file import FORMAT, StudyFile, read_study_file
from heatfit.versions import versions

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class StudyResult:
    """A reduced study. `data` has the fields of results.json, with `Estimate` objects in place of their JSON."""

    title: str
    data: Mapping[str, Any] = field(repr=False)
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    published: tuple[Comparison, ...] = field(repr=False)
    report: Report = field(repr=False)
    details: Any = field(default=None, repr=False)

    def to_json(self) -> str:
        return json_text(self.data)


def _check_format(file: StudyFile) -> None:
    stated = file.data.get("format")
    if stated != FORMAT:
        newer = isinstance(stated, int) and stated > FORMAT
        remedy = "A newer heatfit wrote this file. Upgrade." if newer else f"Put format = {FORMAT} at the top."
        raise InputError("bad_format", file.place("format"), f"This heatfit reads format {FORMAT}. {remedy}")


def _assemble(name: str, spec: StudySpec, outcome: Outcome, work: Work) -> StudyResult:
    simulated = spec.source == "simulated" or work.simulated or work.folder.simulated
    comparisons = []
    for index, entry in enumerate(spec.published):
        with work.attempt(work.file.place("published", index)):
            comparisons.append(compare(entry, outcome.data, simulated))
    for index, (exclusion, met) in enumerate(work.exclusions.items()):
        if met:
            work.warn("excluded", exclusion.subject, f"Excluded in the study file: {exclusion.reason}")
        else:
            message = f"Nothing was excluded, because the study has no {exclusion.subject}. Check the names."
            work.left_out.append(Notice("bad_value", work.file.place("exclude", index), message))
    inputs = sorted(work.folder.hashes.items())
    printed = [comparison_table(group, comparisons) for group in dict.fromkeys(each.group for each in comparisons)]
    extra = [Chapter("Printed and computed", printed)] if printed else []
    hashes = DataTable("inputs", "The files that were read.", [Field("File"), Field("SHA-256")], inputs, folded=True)
    content = replace(
        outcome.content,
        evidence=[*outcome.content.evidence[:1], *extra, *outcome.content.evidence[1:], Chapter("Inputs", [hashes])],
    )
    names = [block.name for block in content.blocks() if hasattr(block, "name")]
    for label in spec.labels if not work.left_out else ():
        if label not in names:
            message = f'There is no figure or table "{label}". {suggest(label, names)}'
            work.warn("unknown_label", work.file.place("labels", label), message)
    warnings, left_out = tuple(dict.fromkeys(work.warnings)), tuple(dict.fromkeys(work.left_out))
    title = spec.title or name
    data = {
        "format": RESULTS_FORMAT,
        "kind": spec.kind or None,
        "title": title,
        "source": "simulated" if simulated else "measured",
        **outcome.data,
        "published": [vars(each) for each in comparisons],
        "warnings": left_out + warnings,
        "left_out": left_out,
        "inputs": [{"path": path, "sha256": digest} for path, digest in inputs],
        "versions": versions(),
    }
    report = Report(title, simulated, content, left_out, warnings, versions(), spec.description, spec.labels)
    return StudyResult(title, data, warnings, left_out, tuple(comparisons), report, outcome.details)


def study_path(path: str | Path) -> Path:
    return Path(path) if Path(path).is_file() else Path(path) / FILE_NAME


def reduce_study(path: str | Path, progress: Callable[[str], None] = lambda step: None) -> StudyResult:
    """Reduce the study in a folder, writing nothing.

    Raises `InputError` if the study file is unusable. A run, series or case that is unusable is listed in `left_out`.
    """
    file = read_study_file(study_path(path))
    _check_format(file)
    try:
        kind = load_kind(file.data.get("kind"))
    except InputError as error:
        raise InputError(error.code, file.place("kind"), error.message) from None
    spec = file.validate(kind.spec, file.data)
    ambient = spec.ambient_pressure.value if spec.ambient_pressure else STANDARD_ATMOSPHERE
    work = Work(file, Folder(file.path.parent, spec.read, ambient), progress, dict.fromkeys(spec.exclude, False))
    work.folder.record(file.path.name)
    return _assemble(file.path.resolve().parent.name, spec, kind.reduce(spec, work), work)


def failed_study(path: Path, error: InputError) -> StudyResult:
    """What is written in place of a study's results, so that old ones never look current."""
    try:
        file = read_study_file(study_path(path))
    except InputError:
        file = StudyFile(study_path(path), "", {})
    source: Any = "simulated" if file.data.get("source") == "simulated" else "measured"
    title = str(file.data.get("title", ""))
    spec = StudySpec(format=FORMAT, kind=str(file.data.get("kind", "")), title=title, source=source)
    work = Work(file, Folder(file.path.parent), left_out=[error.notice])
    if file.text:
        work.folder.record(file.path.name)
    return _assemble(file.path.resolve().parent.name, spec, Outcome({}, Content()), work)
