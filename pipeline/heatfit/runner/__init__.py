"""Finds studies, reduces those that changed, and writes their results."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from pathlib import Path

from heatfit.messages import InputError, Notice, internal_error
from heatfit.report.page.html import index_page
from heatfit.runner import output
from heatfit.runner.cache import Manifest, Settings, read_manifest
from heatfit.runner.discovery import find_studies
from heatfit.runner.summary import RunSummary, StudySummary

__all__ = ["RunSummary", "StudySummary", "run"]


def _failure_of(write: Callable[[], object], page: Path) -> Notice | None:
    """Try to write a page, and return the reason if that fails, so that the other studies still go on."""
    try:
        write()
    except InputError as error:
        if error.code != "cannot_write":
            raise
        failure = error.notice
    except Exception as error:
        failure = internal_error(error).notice
    else:
        output.mark_current(page)
        return None
    output.mark_out_of_date(page, failure)
    return failure


def _written(
    name: str, study: Path, outcome: tuple[Manifest, dict[str, bytes]] | InputError, out: Path
) -> StudySummary:
    if isinstance(outcome, InputError):
        summary = StudySummary(name, False, (), (), (), ()).placed(name, out, False)
        output.mark_out_of_date(summary.report, outcome.notice)
        return summary.unwritten(outcome.notice)
    manifest, files = outcome
    summary = manifest.summary.placed(name, out, False)
    failure = _failure_of(lambda: output.write_folder(out / name, files, manifest, study), summary.report)
    return summary.unwritten(failure) if failure else summary


def run(
    directory: str | Path = "raw_data",
    out: str | Path = "results",
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    force: bool = False,
    figures: bool = True,
    formats: Sequence[str] = ("png",),
    units: str = "si",
    notation: str | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> RunSummary:
    """Reduce every study that has changed, and write the reports.

    Parameters
    ----------
    directory : str or Path
        Studies are looked for at or below it.
    out : str or Path
        Gets a folder for each study, and an index page.
    jobs : int
        The number of worker processes. Above 1, call this under `if __name__ == "__main__":`, because the workers
        import the calling script.
    executor : concurrent.futures.Executor, optional
        Takes the place of those workers; `jobs` is then the number of studies in hand at a time.
    force : bool
        Reduce unchanged studies too.
    figures : bool
        Whether to draw the figures.
    formats : sequence of str
        Of the figures: "png", "svg" or "pdf", and "csv" for the plotted numbers.
    units : str
        The reports' system of units: "si", "technical" or "us".
    notation : str, optional
        "k" for k, α, F, t and τ, or "U" for U, h, A, T and t. It overrides the study files' own choice.
    progress : callable
        Called with a line of text at each step.

    Returns
    -------
    RunSummary
        `ok`, the path of the `index`, and `studies`, each with `name`, `title`, `warnings`, `left_out`, `report` and
        `unchanged`. A study whose files cannot be replaced has `written` false and the reason in `left_out`; for the
        index the reason is `index_error`.

    Raises
    ------
    InputError
        If no study is found, or a setting or the destination cannot be used.

    Examples
    --------
    >>> _ = heatfit.copy_examples("studies")
    >>> heatfit.run("studies/tuma-1971", "results", figures=False).ok
    True
    >>> heatfit.run("studies/tuma-1971", "results", figures=False).studies[0].unchanged
    True
    """
    out, settings = Path(out), Settings.checked(figures, formats, units, notation)
    studies = find_studies(Path(directory))
    output.check_destination(out, studies)
    with output.locked(out, progress):
        studies = output.own_names(out, studies)
        output.check_destination(out, studies)
        found: dict[str, StudySummary] = {}
        for name, path in studies.items():
            with suppress(Exception):  # it is tried again, and reported, if the study has to be written
                output.recover(out / name)
            with suppress(Exception):  # a study that cannot be shown to be current is redone
                manifest = None if force else read_manifest(out / name)
                if manifest and manifest.is_current(path, out / name, settings):
                    found[name] = manifest.summary.placed(name, out, True)
                    output.mark_current(found[name].report)
        stale = {name: path for name, path in studies.items() if name not in found}
        if stale:
            from heatfit.runner.tasks import Job  # an unchanged re-run needs none of the numerical packages
            from heatfit.runner.workers import built

            todo = [Job(name, path.absolute(), out.absolute() / name, settings, force) for name, path in stale.items()]
            with closing(built(todo, jobs, executor, progress)) as finished:
                for job, outcome in finished:
                    found[job.name] = _written(job.name, job.study, outcome, out)
        summaries, index = tuple(found[name] for name in studies), out / "index.html"
        return RunSummary(
            summaries, index, _failure_of(lambda: output.write_index(index, index_page(summaries)), index)
        )
