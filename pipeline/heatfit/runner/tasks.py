"""The work that can be sent to another process: reducing one study, and drawing one figure."""

import hashlib
import os
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import UUID, uuid4

from heatfit.ingest.files import file_digest, out_of_memory, watching_reads
from heatfit.messages import InputError, internal_error
from heatfit.runner.cache import Manifest, Settings, code_digest, digest, read_manifest
from heatfit.runner.summary import StudySummary

if TYPE_CHECKING:
    from heatfit.report.document import Report
    from heatfit.report.figures.plots import Look, Plot
    from heatfit.studies.common.reduction import StudyResult

Drawing = tuple["Plot", bool, tuple[str, ...], "Look"]
"""A figure, whether its data are simulated, the formats wanted, and the study's look."""
DrawAll = Callable[[Sequence[Drawing]], Iterator[dict[str, bytes]]]
"""Returns before the figures are done, so that the tables can be written meanwhile."""
Progress = Callable[[str], None]

# An executor may run threads, but matplotlib's settings are global and pydantic builds its models on first use.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Job:
    name: str
    study: Path
    folder: Path
    settings: Settings
    force: bool
    ticket: UUID = field(default_factory=uuid4)
    """Dask would answer a second call with the same arguments from memory, although the files may have changed."""


@dataclass(frozen=True)
class Reduced:
    report: "Report"
    results: bytes
    inputs: Mapping[str, str | None]
    summary: StudySummary


def as_failure(error: Exception) -> InputError:
    """What a study's reader is told. A fault of ours must neither stop the archive nor leave old results standing."""
    if isinstance(error, MemoryError):
        traceback.clear_frames(error.__traceback__)  # they hold what filled the memory
        return out_of_memory()
    return error if isinstance(error, InputError) else internal_error(error)


def reduce_job(job: Job, progress: Progress = lambda step: None) -> Reduced:
    from heatfit.studies.common.reduction import failed_study, reduce_study

    with _ONE_AT_A_TIME, watching_reads() as read:
        try:
            result = reduce_study(job.study, progress=lambda step: progress(f"{job.name}: {step}"))
        except Exception as error:
            result = failed_study(job.study, as_failure(error))
    root = job.study.parent
    inputs = {str(path.relative_to(root) if path.is_relative_to(root) else path): each for path, each in read.items()}
    try:
        return _reduced(job, result, inputs)
    except Exception as error:
        return _failed(job, error, inputs)


def _failed(job: Job, error: Exception, inputs: Mapping[str, str | None]) -> Reduced:
    from heatfit.studies.common.reduction import failed_study

    with _ONE_AT_A_TIME:
        result = failed_study(job.study, as_failure(error))
    return _reduced(job, result, inputs)


def _reduced(job: Job, result: "StudyResult", inputs: Mapping[str, str | None]) -> Reduced:
    from heatfit.report.notation import Translator, in_notation
    from heatfit.report.unit_systems import in_units

    report = in_notation(in_units(result.report, job.settings.units), job.settings.notation)
    headlines = tuple(report.content.headlines)
    published = Translator(report.notation, report.symbols).rewrite(result.published)
    summary = StudySummary(
        result.title, report.simulated, headlines, tuple(report.warnings), tuple(report.left_out), published
    )
    return Reduced(report, result.to_json().encode(), inputs, summary)


def draw_job(drawing: Drawing) -> dict[str, bytes]:
    with _ONE_AT_A_TIME:
        from heatfit.report.figures.drawing import draw

        try:
            return draw(*drawing)
        except Exception as error:  # one that the parent cannot unpickle would break the whole pool
            raise as_failure(error) from None


def _fingerprint(value: Any) -> bytes:
    if is_dataclass(value):
        value = [type(value).__name__, *vars(value).values()]
    if isinstance(value, list | tuple):
        return hashlib.sha256(b"".join(map(_fingerprint, value))).digest()
    content = repr(value.shape).encode() + value.tobytes() if hasattr(value, "tobytes") else repr(value).encode()
    return hashlib.sha256(type(value).__name__.encode() + content).digest()


def _drawn_before(job: Job, name: str, mark: str, earlier: Manifest | None) -> bytes | None:
    unchanged = (
        earlier and earlier.drawings.get(name) == mark and file_digest(job.folder / name) == earlier.files.get(name)
    )
    return (job.folder / name).read_bytes() if unchanged else None


def _origin(job: Job) -> str:
    try:
        return os.path.relpath(job.study.resolve(), job.folder.resolve())
    except ValueError:  # on another drive
        return str(job.study.resolve())


def assemble(job: Job, reduced: Reduced, draw_all: DrawAll) -> tuple[Manifest, dict[str, bytes]]:
    """A study's files, or those of a failed study if its report cannot be made."""
    try:
        return _assembled(job, reduced, draw_all)
    except BrokenExecutor:
        raise
    except Exception as error:
        return _assembled(job, _failed(job, error, reduced.inputs), draw_all)


def _assembled(job: Job, reduced: Reduced, draw_all: DrawAll) -> tuple[Manifest, dict[str, bytes]]:
    """A figure that would come out as it is on disk is not drawn again."""
    from heatfit.report.files import figure_files, table_files
    from heatfit.report.page.html import report_page, with_figures

    report = reduced.report
    earlier = None if job.force else read_manifest(job.folder)
    stems = report.file_stems()
    formats = ("png", *(each for each in job.settings.formats if each in ("svg", "pdf")))
    plots = report.content.plots() if job.settings.figures else []
    marks, images, wanted = dict[str, str](), dict[str, dict[str, bytes]](), []
    for plot in plots:
        mark = _fingerprint((plot.columns, plot.wide, report.simulated, report.look, code_digest())).hex()
        names = {extension: f"figures/{stems[plot.name]}.{extension}" for extension in formats}
        marks |= dict.fromkeys(names.values(), mark)
        images[plot.name] = {
            e: image for e, name in names.items() if (image := _drawn_before(job, name, mark, earlier))
        }
        if missing := tuple(extension for extension in formats if extension not in images[plot.name]):
            wanted.append((plot, report.simulated, missing, report.look))
    coming = draw_all(wanted)
    files = table_files(report, job.settings.formats) | {"results.json": reduced.results}
    page = report_page(report, list(images), job.settings.formats)
    for (plot, *_), drawn in zip(wanted, coming, strict=True):
        images[plot.name] |= drawn
    files |= figure_files(report, images, job.settings.formats)
    files["report.html"] = with_figures(page, [drawn["png"] for drawn in images.values()])
    # Such a failure may not come again, so the study is never taken as up to date.
    crashed = any(notice.code in ("internal_error", "out_of_memory") for notice in (*report.left_out, *report.warnings))
    key = "" if crashed else job.settings.key(job.study)
    digests = {name: digest(files[name]) for name in sorted(files)}
    return Manifest(key, _origin(job), reduced.inputs, digests, marks, reduced.summary), files
