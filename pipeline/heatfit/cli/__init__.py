"""The command line. It only parses and prints; the work is done by the public functions."""

import gc
import os
import sys
from typing import Any

from heatfit.cli.interrupt import INTERRUPTED, Interrupt


def __getattr__(name: str) -> Any:
    """`app` is imported late, so that `main` is ready for Ctrl-C before the slow imports."""
    if name != "app":
        raise AttributeError(f"module 'heatfit.cli' has no attribute {name!r}")
    from heatfit.cli.commands import app

    return app


def main() -> None:
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")  # the matrices are small, and the workers need the cores
    gc.set_threshold(50_000)  # the imports alone would set off hundreds of collections
    interrupt = Interrupt()
    try:
        interrupt.listen()
        from heatfit.cli.code_pages import spell_on_streams
        from heatfit.cli.commands import app

        spell_on_streams()
        app(prog_name="heatfit")
    except (KeyboardInterrupt, Exception):
        if not interrupt.pressed:  # else it is the interrupt, or what a library made of it
            raise
        sys.exit(INTERRUPTED)
    finally:
        interrupt.finish()
        gc.freeze()  # nor is there any point in a collection on the way out
