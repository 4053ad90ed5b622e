"""Spreading studies and figures over processes."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice
from multiprocessing.synchronize import Semaphore

from heatfit.messages import InputError, argument
from heatfit.runner.cache import Manifest
from heatfit.runner.processes import GUARD_ADVICE, DeafContext, end_workers, first_done, stop_if_imported_by_worker
from heatfit.runner.tasks import Drawing, Job, Progress, as_failure, assemble, draw_job, reduce_job

Files = tuple[Manifest, dict[str, bytes]]
Built = tuple[Job, Files | InputError]
"""The error stands for a study that could not even be given the report of its failure."""

_MOST_DRAWING_WORKERS = 7  # one study's figures do not repay starting more
_MOST_WINDOWS_WORKERS = 61


def _start_worker(started: Semaphore) -> None:
    """Ctrl-C is the parent's business, and a worker must not outlive a parent that was killed."""
    started.release()
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _warm_up() -> None:
    """A process's first figure also loads matplotlib, its fonts and its parser of formulas, and makes its sheet."""
    from heatfit.report.figures.plots import Axis, Look, Math, Panel, Plot

    if hasattr(os, "nice"):  # the reduction comes first, since all else waits for it
        os.nice(5)
    linear, log = Axis(Math(r"$\tau_\mathrm{w}^2$")), Axis("", log=True, limits=(1, 100))
    for name, columns in (
        ("run-", [[Panel(linear, linear, [])] * 2] * 2),
        ("with residuals", [[Panel(log, log, []), Panel(log, linear, [])]]),
        ("plain", [[Panel(log, log, [])]]),
    ):
        draw_job((Plot(name, "", columns), True, ("png",), Look()))
    gc.freeze()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    count = min(count, _MOST_WINDOWS_WORKERS) if os.name == "nt" else count
    stop_if_imported_by_worker()
    context = DeafContext()
    started = context.Semaphore(0)
    pool = ProcessPoolExecutor(count, context, _start_worker, (started,))
    try:
        yield pool
    except BrokenExecutor:
        advice = f"Try {argument('jobs', '1')}."
        message = f"A worker process died, perhaps for want of memory. Finished studies are kept. {advice}"
        if not started.acquire(block=False):
            message = (
                f"The worker processes could not start. {GUARD_ADVICE} If it is there, use {argument('jobs', '1')}."
            )
        raise InputError("worker_died", "", message) from None
    finally:
        end_workers(pool)  # left to themselves, they would finish warming up and then clear their memory


def _drawn_here(drawings: Sequence[Drawing]) -> Iterator[dict[str, bytes]]:
    return map(draw_job, drawings)


def _drawn_by(executor: Executor, drawings: Sequence[Drawing]) -> Iterator[dict[str, bytes]]:
    futures = [executor.submit(draw_job, drawing) for drawing in drawings]
    return (first_done([future]).pop().result() for future in futures)


def _drawn_together(executor: Executor, drawings: Sequence[Drawing]) -> Iterator[dict[str, bytes]]:
    """The workers start at the front. This process takes, from the back, those that they have not begun."""
    futures = [executor.submit(draw_job, drawing) for drawing in drawings]

    def in_order() -> Iterator[dict[str, bytes]]:
        own = {index: draw_job(drawings[index]) for index in reversed(range(len(futures))) if futures[index].cancel()}
        for index, future in enumerate(futures):
            yield own[index] if index in own else first_done([future]).pop().result()

    return in_order()


def _alone(build: Callable[[Job], Files], job: Job) -> Built:
    """Build one study, and return its error instead of raising it, unless a worker has died."""
    try:
        return job, build(job)
    except BrokenExecutor:
        raise
    except Exception as error:
        if isinstance(error, InputError) and error.code == "worker_died":
            raise
        return job, as_failure(error)


def _one_study(job: Job, jobs: int, progress: Progress) -> Files:
    """The workers get ready while this process reduces. They draw while it writes the tables, and then it joins in."""
    count = min(jobs, _MOST_DRAWING_WORKERS) if job.settings.figures else 1
    if count == 1:
        return assemble(job, reduce_job(job, progress), _drawn_here)
    with _processes(count - 1) as pool:
        for _ in range(count - 1):
            pool.submit(_warm_up)
        reduced = reduce_job(job, progress)
        progress(f"{job.name}: figures and report")
        return assemble(job, reduced, partial(_drawn_together, pool))


def _through(executor: Executor, todo: Sequence[Job], in_hand: int, progress: Progress) -> Iterator[Built]:
    """Build the studies on an executor, with at most `in_hand` of them in memory at a time."""

    def build(job: Job) -> Files:
        return assemble(job, executor.submit(reduce_job, job).result(), partial(_drawn_by, executor))

    waiting, running, threads = iter(todo), set[Future[Built]](), ThreadPoolExecutor(in_hand)
    try:
        while True:
            for job in islice(waiting, in_hand - len(running)):
                progress(f"{job.name}: reducing")
                running.add(threads.submit(_alone, build, job))
            if not running:
                return
            done = first_done(running)
            running -= done
            yield from (future.result() for future in done)
    finally:
        threads.shutdown(wait=False)


def built(
    todo: Sequence[Job], jobs: int, executor: Executor | None, progress: Progress
) -> Generator[Built, None, None]:
    """Yield each study's files as soon as it is finished."""
    if executor:
        yield from _through(executor, todo, jobs if jobs > 1 else os.cpu_count() or 1, progress)
    elif jobs > 1 and len(todo) > 1:
        with _processes(jobs) as pool:
            yield from _through(pool, todo, jobs + 1, progress)
    else:
        yield from (_alone(partial(_one_study, jobs=jobs, progress=progress), job) for job in todo)
