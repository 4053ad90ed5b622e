"""Starting and ending worker processes. They ignore Ctrl-C, and their parent ends them at once."""

import multiprocessing
import signal
import sys
from collections.abc import Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, TypeVar

T = TypeVar("T")

GUARD_ADVICE = (
    'In a script, call heatfit.run under `if __name__ == "__main__":`, because each worker imports the script.'
)


@contextmanager
def _deaf() -> Iterator[None]:
    """Block Ctrl-C. A process started meanwhile inherits that, so its imports cannot be interrupted."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _DeafProcess(SpawnProcess):
    def start(self) -> None:
        with _deaf():
            super().start()


class DeafContext(SpawnContext):
    Process = _DeafProcess


def end_workers(pool: ProcessPoolExecutor) -> None:
    """Workers write no files, so nothing is lost. Before Python 3.14 a pool has no public way to do this."""
    inner: Any = pool
    processes, results = inner._processes, inner._result_queue
    pool.shutdown(wait=False, cancel_futures=True)
    for process in list(processes.values()):
        process.kill()
    results._writer.close()  # or the pool would wait for ever for the rest of a half-sent result


def first_done(futures: Collection[Future[T]]) -> set[Future[T]]:
    """Wait in short spells, because on Windows Ctrl-C cannot interrupt a wait that has no time limit."""
    while not (done := wait(futures, 0.2, FIRST_COMPLETED).done):
        pass
    return done


def stop_if_imported_by_worker() -> None:
    """A worker imports the calling script. A run outside its main guard would wait for ever for the parent's lock."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise SystemExit(GUARD_ADVICE)
