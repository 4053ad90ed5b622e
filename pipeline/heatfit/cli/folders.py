"""The commands that work on study folders."""

import os
import sys
import webbrowser
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer
from typer import Argument, Option

import heatfit
from heatfit.cli.output import print_aside, print_line, refusing_bad_input, showing_progress
from heatfit.cli.run_summary import print_summary
from heatfit.messages import InputError, suggest
from heatfit.studies import KINDS

_PAGE_PACKAGES = ("htpy", "tomlkit", "tornado")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(
    directory: Annotated[Path, Argument(metavar="[DIR]", help="A study, or a folder of studies.")] = Path("raw_data"),
    out: Annotated[Path, Option(metavar="DIR", help="Where the results go.")] = Path("results"),
    jobs: Annotated[int | None, Option(min=1, metavar="N", help="Processes to use; by default one per core.")] = None,
    force: Annotated[bool, Option("--force", help="Redo also what has not changed.")] = False,
    formats: Annotated[str, Option(metavar="LIST", help="The figures' formats: png, svg, pdf or csv.")] = "png",
    units: Annotated[str, Option(metavar="SYSTEM", help="The report's units: si, technical or us.")] = "si",
    notation: Annotated[
        str | None, Option(metavar="k|U", help="Symbols: k, α, F, t, τ, or U, h, A, T, t. By default each study's own.")
    ] = None,
    figures: Annotated[bool, Option(" /--no-figures", help="Skip the figures.", show_default=False)] = True,
) -> None:
    """Reduce every study at or below DIR and write the reports."""
    from heatfit.runner.cache import Settings

    try:
        Settings.checked(figures, formats, units, notation)
    except InputError as error:
        raise typer.BadParameter(error.message, param_hint=f"--{error.where}") from None
    with refusing_bad_input(), showing_progress() as progress:
        summary = heatfit.run(
            directory,
            out,
            jobs=jobs or _cores(),
            force=force,
            figures=figures,
            formats=formats,
            units=units,
            notation=notation,
            progress=progress,
        )
    print_summary(summary)
    if not summary.ok:
        raise typer.Exit(1)


def init(
    directory: Annotated[Path, Argument(metavar="DIR", help="The folder that holds the logs.")],
    kind: Annotated[str | None, Option(help="The kind of study, such as vessel; else it is guessed.")] = None,
) -> None:
    """Draft a commented study.toml from the logs in DIR."""
    if kind is not None and kind not in KINDS:
        raise typer.BadParameter(suggest(kind, KINDS), param_hint="--kind")
    with refusing_bad_input():
        path = heatfit.draft_study(directory, kind)
    print_line(f'Wrote {path}. Replace each "FILL IN" and check each "guess", then: heatfit run {directory}')


def example(directory: Annotated[Path, Argument(metavar="DIR", help="Where the copies go.")]) -> None:
    """Copy the bundled studies to DIR."""
    with refusing_bad_input():
        for folder in heatfit.copy_examples(directory):
            print_line(str(folder))
    print_line(f"Reduce them with: heatfit run {directory}")


def simulate(
    recipe: Annotated[Path, Argument(help="A TOML file of constants, as simulation.toml in the bundled studies.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where the logs and their study.toml go.")],
    seed: Annotated[int | None, Option(min=0, help="In place of the recipe's seed.")] = None,
) -> None:
    """Write a simulated campaign from stated constants and a seed."""
    with refusing_bad_input():
        print_line(f"Wrote the simulated study {heatfit.simulate(recipe, out, seed)}")


def open_page(
    directory: Annotated[
        Path | None, Argument(metavar="[DIR]", help="A folder, with or without logs. By default the page asks.")
    ] = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="By default a free one.", show_default=False)] = 0,
    browser: Annotated[bool, Option(" /--no-browser", help="Only print the address.", show_default=False)] = True,
) -> None:
    """Set up a study in the browser, from its files to its figures."""

    def announce(address: str) -> None:
        print_line(address)
        sys.stdout.flush()
        print_aside("The page is at that address. Ctrl-C ends it; unsaved edits come back the next time.")
        if browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt), refusing_bad_input():
        if not all(map(find_spec, _PAGE_PACKAGES)):
            message = f'The page needs the extra "ui". Install it with: pip install {" ".join(_PAGE_PACKAGES)}'
            raise InputError("missing_extra", "", message)
        from heatfit.workbench.server import serve

        serve(directory, port, announce)
