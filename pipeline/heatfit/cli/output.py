"""What the command line prints. Results go to standard output, everything else to standard error."""

import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from heatfit.cli.code_pages import spelled
from heatfit.ingest.files import out_of_memory
from heatfit.messages import InputError, Notice, naming
from heatfit.notice_groups import grouped, some_places


def _printable(text: str) -> str:
    """Blank out control characters, so that a name in a log cannot steer the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def print_line(text: str) -> None:
    print(spelled(_printable(text), sys.stdout.encoding))


def print_aside(text: str) -> None:
    print(spelled(_printable(text), sys.stderr.encoding), file=sys.stderr)


def print_json(data: Any) -> None:
    from heatfit.report.json_text import json_text

    sys.stdout.write(json_text(data))


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    rows = [[spelled(cell, sys.stdout.encoding) for cell in row] for row in rows]  # spelling changes the widths
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_line("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_notices(kind: str, notices: Iterable[Notice], prefix: str = "", most: int | None = None) -> None:
    """With `most`, only so many kinds are printed, and of each a few; a report has the rest."""
    groups = grouped(notices)
    for group in groups[:most]:
        for entry in group.shown if most else [*group.shown, *group.further]:
            print_aside(f"{kind}: {prefix}{entry} [{entry.code}]")
        if most and group.further:
            places = list(dict.fromkeys(place for entry in group.further for place in entry.places))
            print_aside(
                f"{kind}: {prefix}The report has more of this kind: {some_places(places)} [{group.shown[0].code}]"
            )
    if most and len(groups) > most:
        codes = ", ".join(group.shown[0].code for group in groups[most:])
        print_aside(f"{kind}: {prefix}The report has more: {codes}.")


def _flag(name: str, value: str) -> str:
    return f"--{name.replace('_', '-')} {'' if value == 'true' else value}".rstrip()


@contextmanager
def refusing_bad_input(as_json: bool = False) -> Iterator[None]:
    try:
        with naming(options=_flag, arguments=_flag):
            yield
    except BrokenPipeError:
        raise
    except (InputError, OSError, MemoryError) as error:
        if isinstance(error, MemoryError):
            traceback.clear_frames(error.__traceback__)  # they hold what filled the memory
            notice = out_of_memory().notice
        elif isinstance(error, OSError):
            advice = "Check the path, its permissions and the free space."
            notice = Notice("cannot_write", str(error.filename or ""), f"{error.strerror or error}. {advice}")
        else:
            notice = error.notice
        print_notices("error", [notice])
        if as_json:
            print_json({"error": notice, "warnings": [notice]})
        raise typer.Exit(1) from None


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal; elsewhere a line for each study and then at most one a second."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("") as status:
            yield lambda step: status.update(Text(_printable(step)))
        return
    last_time = 0.0
    last_study = ""

    def show(step: str) -> None:
        nonlocal last_time, last_study
        study = step.split(":")[0]
        if time.monotonic() - last_time > 1 or study != last_study:
            last_time = time.monotonic()
            last_study = study
            print_aside(f"{step} ...")

    yield show
