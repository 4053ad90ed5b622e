"""What is irregular about a time column: missing times, disorder, repeats, jumps, restarts and gaps."""

import numpy as np

from heatfit.arrays import Array, Indices, Mask
from heatfit.messages import Notice, counted, line_list

_DATED = 3e8  # seconds; a date counts from 1970, and no log has run for ten years
_MOST_JUMPS = 2  # a clock is seldom set back more often


def spread_repeats(seconds: Array) -> Array | None:
    """Space rows evenly within each tick of a clock too coarse for them, as a spreadsheet's 09:04 is; else None."""
    timed = np.isfinite(seconds)
    time = seconds if timed.all() else seconds[timed]
    if not (time[1:] == time[:-1]).any():
        return None
    starts = np.flatnonzero(np.diff(time, prepend=np.nan) != 0)
    counts = np.diff(starts, append=len(time))
    if len(starts) < 3 or (counts > 1).mean() < 0.5 or (np.diff(time) < 0).any():
        return None
    tick = np.median(np.diff(time[starts]))
    if tick not in (1.0, 60.0):
        return None
    # The first and last ticks are only partly covered, so they borrow their neighbour's pace.
    full = counts.copy()
    full[0], full[-1] = max(counts[:2]), max(counts[-2:])
    place = np.arange(len(time)) - np.repeat(starts, counts)
    place[: counts[0]] += full[0] - counts[0]
    spread = seconds.copy()
    spread[timed] = time + tick * place / np.repeat(full, counts)
    return spread


def time_notices(seconds: Array, lines: Indices, has_readings: Mask) -> list[Notice]:
    notices = []
    timed = np.isfinite(seconds)
    if (untimed := lines[~timed & has_readings]).size:
        message = f"{counted(untimed.size, 'row')} with a missing or impossible time cannot be used. Correct the time."
        notices.append(Notice("time_unreadable", line_list(untimed), message))
    time, lines = seconds[timed], lines[timed]
    if is_out_of_order(time):
        message = "The rows are out of order, and are used in the order of their dates and times. Check the clock."
        notices.append(Notice("clock_jump", line_list(lines[1:][np.diff(time) < 0]), message))
        order = np.argsort(time, kind="stable")
        time, lines = time[order], lines[order]
    steps = np.diff(time)
    if (steps < 0).sum() > (steps > 0).sum():
        notices.append(Notice("newest_first", "", "The rows run from the newest to the oldest, and are used by time."))
        steps = -steps
    if (back := np.flatnonzero(steps < 0)).size:
        restart = time[back[0] + 1] <= time[0] + np.median(np.abs(steps))
        what = "starts again" if restart else f"goes back by {-steps[back[0]]:g} s"
        message = f"The time {what}. Only the longest unbroken stretch is used; first_line and last_line pick another."
        notices.append(Notice("clock_restart" if restart else "clock_jump", line_list(lines[back + 1]), message))
    if (repeats := np.flatnonzero(steps == 0)).size:
        message = (
            f"{counted(repeats.size, 'row')} repeat the time of the row before. Readings at one time are averaged."
        )
        notices.append(Notice("time_repeated", line_list(lines[repeats + 1]), message))
    forward = steps[steps > 0]
    is_uneven = forward.size > 4 and forward.max() > 5 * forward.min()
    if is_uneven and (gaps := np.flatnonzero(steps > 5 * np.quantile(forward, 0.75))).size:
        message = (
            f"{counted(gaps.size, 'gap')} or forward jump of the clock, up to {steps.max():g} s where the usual step "
            f"is {np.median(forward):g} s. Check that the clock was not changed."
        )
        notices.append(Notice("time_gap", line_list(lines[gaps + 1]), message))
    return notices


def is_out_of_order(time: Array) -> bool:
    """Whether these times, none of them missing, are dates that make one unbroken log once they are sorted."""
    if not time.size or time[0] < _DATED or not (time[1:] < time[:-1]).any():
        return False
    steps = np.diff(time)
    against, along = sorted((np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)))
    if not against:
        return False
    if against > max(_MOST_JUMPS, along / 4):
        return True
    # Where sorting brings rows together, a clock that was set back leaves repeats, crowded rows or a gap.
    order = np.argsort(time, kind="stable")
    seams = np.diff(time[order])[np.abs(np.diff(order)) > 1]
    short, long = np.quantile(np.abs(steps), [0.1, 0.75], method="lower")
    return bool(((seams > 0.75 * short) & (seams <= 2 * long)).all())


def rows_in_use(seconds: Array) -> Mask | Indices:
    """The rows that have a time: sorted if they are merely out of order, and otherwise as the file has them."""
    timed = np.isfinite(seconds)
    time = seconds if timed.all() else seconds[timed]
    return np.flatnonzero(timed)[np.argsort(time, kind="stable")] if is_out_of_order(time) else timed
