"""The command that opens the workbench."""

import sys
import webbrowser
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import Annotated

from typer import Argument, Option

from heatfit.cli.output import refusing_bad_input, say, tell
from heatfit.messages import InputError


def open_page(
    directory: Annotated[Path, Argument(metavar="[DIR]", help="A folder of logs, with or without a study.")] = Path(),
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="By default a free one.", show_default=False)] = 0,
    browser: Annotated[bool, Option(" /--no-browser", help="Only print the address.", show_default=False)] = True,
) -> None:
    """See the curves and set up the study in the browser."""

    def announce(address: str) -> None:
        say(address)
        sys.stdout.flush()
        tell("The page is at that address. Ctrl-C ends it, and drops what is not saved.")
        if browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt), refusing_bad_input():
        if not (find_spec("bokeh") and find_spec("tomlkit")):
            message = 'The page needs the extra "ui". Install it with: pip install bokeh tomlkit'
            raise InputError("missing_extra", "", message)
        from heatfit.workbench.server import serve

        serve(directory, port, announce)
