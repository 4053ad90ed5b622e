"""From a study's folder to its result, for any kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatfit.campaign.context import StudyContext
from heatfit.fit.formulas.correlation import Correlation
from heatfit.ingest.folder import Folder, TableCache
from heatfit.ingest.stand_ins import stand_ins
from heatfit.ingest.study_file import FORMAT, StudyFile, merged, read_study_file
from heatfit.ledger import keeping_ledger, with_places
from heatfit.messages import InputError, Notice, naming, study_key, suggest
from heatfit.report.document import Chapter, Content, Report
from heatfit.report.figures.fonts import missing_letters
from heatfit.report.headlines import Comparison
from heatfit.report.json_text import json_text
from heatfit.report.notation import in_notation
from heatfit.report.page.notebook import Figure, frame_of, named, summary_html
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import DataTable, Field
from heatfit.studies import FILE_NAME, load_kind
from heatfit.studies.common.closing import with_closing_chapters
from heatfit.studies.common.dropped import dropped_uncertainties
from heatfit.studies.common.figure_options import look_of
from heatfit.studies.common.kind import Kind, StudySpec
from heatfit.studies.common.overview import Conclusion, judge
from heatfit.studies.common.overview_tables import overview_table, tests_table
from heatfit.studies.common.published import compare
from heatfit.studies.common.published_tables import comparison_blocks
from heatfit.studies.common.symbols import with_marked_prose
from heatfit.versions import versions

if TYPE_CHECKING:
    import pandas as pd

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class StudyResult:
    """A reduced study. `data` has the fields of results.json, with `Estimate` objects in place of their JSON."""

    title: str
    data: Mapping[str, Any] = field(repr=False)
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    published: tuple[Comparison, ...] = field(repr=False)
    _make_report: Callable[[], Report] = field(repr=False)
    details: Any = field(default=None, repr=False)
    """The kind's own typed result."""

    @cached_property
    def report(self) -> Report:
        """Built when a table, a figure or the page is first asked for."""
        return self._make_report()

    @cached_property
    def _shown(self) -> Report:
        return in_notation(self.report)

    def to_json(self) -> str:
        return json_text(self.data)

    @property
    def tables(self) -> list[str]:
        stems = self._shown.file_stems()
        return [stems[table.name] for table in self._shown.content.tables()]

    @property
    def figures(self) -> list[str]:
        stems = self._shown.file_stems()
        return [stems[plot.name] for plot in self._shown.content.plots()]

    def to_frame(self, name: str) -> "pd.DataFrame":
        return frame_of(named(name, self._shown.content.tables(), self._shown.file_stems()), self._shown.simulated)

    def figure(self, name: str) -> Figure:
        report = self._shown
        return Figure(named(name, report.content.plots(), report.file_stems()), report.simulated, report.look)

    def correlation(self, series: str | None = None) -> Correlation:
        """The series need not be named if there is only one."""
        found = load_kind(self.data["kind"]).correlations(self.details, self.data["source"] == "simulated")
        if series is None and len(found) == 1:
            return next(iter(found.values()))
        if series is None or series not in found:
            advice = suggest(series or "", found) if found else "This study gave none."
            raise InputError("bad_value", "series", f"Name a series that has a correlation. {advice}")
        return found[series]

    def _repr_html_(self) -> str:
        content = self._shown.content
        tables = [block for block in content.answer if isinstance(block, DataTable)]
        return summary_html(
            tables, [*self._shown.left_out, *self._shown.warnings], self._shown.simulated, content.headlines
        )


def _check_format(file: StudyFile) -> None:
    stated = file.data.get("format")
    if stated != FORMAT:
        newer = isinstance(stated, int) and stated > FORMAT
        remedy = "A newer heatfit wrote this file. Upgrade." if newer else f"Put format = {FORMAT} at the top."
        raise InputError("bad_format", file.place("format"), f"This heatfit reads format {FORMAT}. {remedy}")


def _compare_published(
    spec: StudySpec, fields: Mapping[str, Any], simulated: bool, context: StudyContext
) -> list[Comparison]:
    comparisons = []
    for index, entry in enumerate(spec.published):
        with context.attempt(context.file.place("published", index)):
            comparisons.append(compare(entry, fields, simulated))
    return comparisons


def _judge_conclusions(
    spec: StudySpec, fields: Mapping[str, Any], simulated: bool, context: StudyContext
) -> dict[int, Conclusion]:
    conclusions = {}
    for index, item in enumerate(spec.overview):
        if item.tests:
            with context.attempt(context.file.place("overview", index)):
                conclusions[index] = judge(item, fields, simulated)
    return conclusions


def _tell_exclusions(context: StudyContext) -> None:
    for index, (exclusion, met) in enumerate(context.exclusions.items()):
        if met:
            context.warn("excluded", exclusion.subject, f"Excluded in the study file: {exclusion.reason}")
        else:
            message = f"Nothing was excluded, because the study has no {exclusion.subject}. Check the names."
            context.left_out.append(Notice("bad_value", context.file.place("exclude", index), message))


def _inputs(folder: Folder) -> list[dict[str, str]]:
    return [
        {"path": path, "sha256": digest} | ({"given_as": "DataFrame"} if folder.stand_in(path) else {})
        for path, digest in sorted(folder.hashes.items())
    ]


def _names(content: Content) -> list[str]:
    return [block.name for block in content.blocks() if hasattr(block, "name")]


def _whole_content(
    spec: StudySpec,
    comparisons: Sequence[Comparison],
    conclusions: Mapping[int, Conclusion],
    inputs: Sequence[Mapping[str, str]],
    simulated: bool,
    own: Callable[[], Content],
) -> Content:
    """The kind's own chapters, after a paper's overview. Its numbers follow the first, and the inputs the last."""
    content = own()
    chapters = list(content.evidence)
    printed = comparison_blocks(spec.published, comparisons)
    if conclusions:
        printed.insert(0, tests_table(conclusions.values()))
    if printed:
        chapters.insert(1, Chapter("Printed and computed", printed))
    given = " (given as a DataFrame)"
    rows = [(each["path"] + (given if "given_as" in each else ""), each["sha256"]) for each in inputs]
    hashes = DataTable("inputs", "The files that were read.", [Field("File"), Field("SHA-256")], rows, folded=True)
    content = replace(content, evidence=[*chapters, Chapter("Inputs", [hashes])])
    if not spec.overview:
        return content
    overview = overview_table(spec.overview, conclusions, comparisons, _names(content), simulated)
    return replace(content, opening=[overview])


def _check_labels(spec: StudySpec, content: Content, context: StudyContext) -> None:
    names = _names(content)
    asked = [(label, context.file.place("labels", label)) for label in spec.labels]
    for index, item in enumerate(spec.overview):
        asked += [(name, context.file.place("overview", index, "ours")) for name in item.ours]
    for name, place in asked:
        if name not in names:
            context.warn("unknown_label", place, f'There is no figure or table "{name}". {suggest(name, names)}')


def _assemble(
    spec: StudySpec,
    fields: Mapping[str, Any],
    own_content: Callable[[], Content],
    details: object,
    context: StudyContext,
    symbols: Sequence[Symbol] = (),
    content_for: Callable[[str], Content] | None = None,
) -> StudyResult:
    """`fields` are the kind's own in results.json."""
    simulated = spec.source == "simulated" or context.simulated or context.folder.simulated
    look = look_of(spec.figures, context)
    comparisons = _compare_published(spec, fields, simulated, context)
    conclusions = _judge_conclusions(spec, fields, simulated, context)
    _tell_exclusions(context)
    inputs = _inputs(context.folder)
    whole = partial(_whole_content, spec, comparisons, conclusions, inputs, simulated)
    content = cache(partial(whole, own_content))
    if (spec.labels or spec.overview) and not context.left_out:  # both ask for figures and tables by name
        _check_labels(spec, content(), context)
    warnings, left_out = tuple(dict.fromkeys(context.warnings)), tuple(dict.fromkeys(context.left_out))
    title = spec.title or context.file.path.resolve().parent.name
    data = {
        "format": RESULTS_FORMAT,
        "kind": spec.kind or None,
        "title": title,
        "source": "simulated" if simulated else "measured",
        **fields,
        "published": [vars(each) for each in comparisons],
        "conclusions": [asdict(each) for each in conclusions.values()],
        "warnings": left_out + warnings,
        "left_out": left_out,
        "inputs": inputs,
        "versions": versions(),
    }

    def report(system: str = "si") -> Report:
        shown = content() if system == "si" or not content_for else whole(partial(content_for, system))
        made = Report(
            title,
            simulated,
            shown.in_order_of(list(spec.labels)),
            left_out,
            warnings,
            versions(),
            description=spec.description,
            labels=spec.labels,
            notation=spec.notation,
            symbols=symbols,
            look=look,
            for_system=content_for and report,
        )
        return with_closing_chapters(made)

    return StudyResult(title, data, warnings, left_out, tuple(comparisons), report, details)


def study_path(path: str | Path) -> Path:
    return Path(path) if Path(path).is_file() else Path(path) / FILE_NAME


@naming(options=study_key)
def reduce_study(
    path: str | Path,
    *,
    changes: Mapping[str, Any] | None = None,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> StudyResult:
    """Reduce the study in a folder, writing nothing.

    Parameters
    ----------
    path : str or Path
        The study's folder, or its study file.
    changes : mapping, optional
        Keys that take the place of the study file's, such as {"fit": {"e": "free"}}.
    tables : mapping, optional
        DataFrames that stand in for the files of these names, such as {"logs/H01.csv": frame}. The files need not
        exist. Each is marked in `data["inputs"]`, with a digest of its content.
    progress : callable, optional
        Is told each step as it begins.

    Returns
    -------
    StudyResult
        `data` has the fields of results.json, in SI with temperatures in °C. A run, series or case that is unusable is
        listed in `left_out`.

    Raises
    ------
    InputError
        If the study file itself is unusable, or if the study reads nothing by a name in `tables`.

    Examples
    --------
    The bundled double pipe was simulated with Nu = 0.024·Re^0.8·Pr^b:

    >>> _ = heatfit.copy_examples("studies")
    >>> result = heatfit.reduce_study("studies/double-pipe")
    >>> low, high = result.data["nusselt"]["C"].ci95
    >>> bool(low < 0.024 < high)
    True
    """
    file = read_study_file(study_path(path))
    return reduce_file(file, changes, tables, progress)


def kind_of(file: StudyFile) -> Kind[Any, Any]:
    _check_format(file)
    try:
        return load_kind(file.data.get("kind"))
    except InputError as error:
        raise InputError(error.code, file.place("kind"), error.message) from None


@naming(options=study_key)
def reduce_file(
    file: StudyFile,
    changes: Mapping[str, Any] | None = None,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
    progress: Callable[[str], None] = lambda step: None,
    cache: TableCache | None = None,
) -> StudyResult:
    """`reduce_study` for a file that has been read, or whose text is not saved yet."""
    file = replace(file, data=merged(file.data, changes or {}))
    kind = kind_of(file)
    spec = file.validate(kind.spec, with_places(file.data))
    if spec.marked_symbols:
        spec = with_marked_prose(spec)
    given = {} if tables is None else stand_ins(tables, file.path.parent)
    folder = Folder(file.path.parent, spec.read, spec.ambient_pressure, given, cache)
    context = StudyContext(file, folder, progress, dict.fromkeys(spec.exclude, False))
    context.folder.record(file.path.name)
    with keeping_ledger() as carried:
        result = kind.reduce(spec, context)
    for each in given.values():
        each.check_use(list(folder.hashes))
    context.warnings += dropped_uncertainties(carried, context)
    # The figures are described only when they are wanted, but their labels come from the study and its files' names.
    context.warnings += missing_letters(f"{file.data} {list(folder.hashes)}", "figures")
    fields = dict(kind.data(result))
    if changes:
        fields["changes"] = dict(changes)
    content_for = kind.content_for and partial(kind.content_for, result)
    return _assemble(spec, fields, partial(kind.content, result), result, context, kind.symbols, content_for)


def failed_study(path: Path, error: InputError) -> StudyResult:
    """What is written in place of a study's results, so that old ones never look current."""
    try:
        file = read_study_file(study_path(path))
    except InputError:
        file = StudyFile(study_path(path), "", {})
    source: Any = "simulated" if file.data.get("source") == "simulated" else "measured"
    title = str(file.data.get("title", ""))
    spec = StudySpec(format=FORMAT, kind=str(file.data.get("kind", "")), title=title, source=source)
    context = StudyContext(file, Folder(file.path.parent), left_out=[error.notice])
    if file.text:
        context.folder.record(file.path.name)
    return _assemble(spec, {}, Content, None, context)
