"""Finds studies, reduces them and writes their results."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from heatfit.messages import InputError, Notice
from heatfit.report.document import Headline
from heatfit.report.files import report_files
from heatfit.report.page import IndexEntry, index_page
from heatfit.runner.discovery import find_studies
from heatfit.runner.output import check_destination, write_folder, write_index
from heatfit.studies.reduction import failed_study, reduce_study


@dataclass(frozen=True)
class StudySummary:
    name: str
    """The study's path below the output folder."""
    title: str
    simulated: bool
    headlines: tuple[Headline, ...]
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    report: Path


@dataclass(frozen=True)
class RunSummary:
    studies: tuple[StudySummary, ...]
    index: Path

    @property
    def ok(self) -> bool:
        """False if some input could not be used."""
        return not any(study.left_out for study in self.studies)


def run(
    directory: str | Path = "raw_data",
    out: str | Path = "results",
    *,
    jobs: int = 1,
    figures: bool = True,
    progress: Callable[[str], None] = lambda step: None,
) -> RunSummary:
    """Reduce every study at or below `directory`, and write the reports into `out`.

    With `jobs` above 1, call this under `if __name__ == "__main__":`, because the workers import the calling script.
    """
    out = Path(out)
    studies = find_studies(Path(directory))
    check_destination(out, studies)
    summaries = []
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) if jobs > 1 and figures else None
    with pool or nullcontext():
        for name, path in studies.items():
            try:
                result = reduce_study(path, lambda step, name=name: progress(f"{name}: {step}"))  # type: ignore[misc]
            except InputError as error:
                result = failed_study(path, error)
            progress(f"{name}: figures and report")
            report = result.report
            write_folder(out / name, report_files(report, figures, pool) | {"results.json": result.to_json().encode()})
            headlines, page = tuple(report.content.headlines), out / name / "report.html"
            summaries.append(
                StudySummary(name, result.title, report.simulated, headlines, result.warnings, result.left_out, page)
            )
    entries = [
        IndexEntry(s.name, s.title, s.simulated, s.headlines, len(s.warnings), len(s.left_out)) for s in summaries
    ]
    return RunSummary(tuple(summaries), write_index(out, index_page(entries)))
