"""Steps in a log, and the settled part of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.noise import block_means, noise_level, without_spikes
from heatfit.fit.regression import slope_weights

FEWEST_READINGS = 8

_MOST_SAMPLES = 4000


@dataclass(frozen=True)
class Watched:
    """A quantity that must hold still: within `share` of its value, or `floor`, or its noise, whichever is most."""

    values: Array
    share: float = 0.0
    floor: float = 0.0

    def allowed(self, level: float) -> float:
        return max(self.share * abs(level), self.floor)


@dataclass(frozen=True)
class Step:
    whole: slice
    settled: slice
    is_steady: bool

    def window(self, time: Array) -> tuple[float, float]:
        return float(time[self.settled][0]), float(time[self.settled][-1])


def _drift(values: Array) -> float:
    """The change along the least-squares line, less what the noise could explain."""
    if len(values) < 3:
        return 0.0
    weights = slope_weights(np.linspace(0, 1, len(values)))
    return max(abs(float(weights @ values)) - 3 * noise_level(values) * float(np.linalg.norm(weights)), 0.0)


def _plateau_before(stop: int, settings: Sequence[Watched]) -> slice | None:
    start = 0
    for watched in settings:
        values = watched.values[:stop]
        level = float(np.median(values[-FEWEST_READINGS:]))
        band = max(watched.allowed(level), 6 * noise_level(values[-5 * FEWEST_READINGS :]))
        outside = np.flatnonzero(np.abs(without_spikes(values) - level) > band)
        start = max(start, outside[-1] + 1 if outside.size else 0)
        if stop - start < FEWEST_READINGS:
            return None
    # On its way to the next level, a quantity crosses the whole band; on a plateau it comes to rest.
    tails = [(watched, watched.values[(start + stop) // 2 : stop]) for watched in settings]
    return slice(start, stop) if all(_drift(tail) <= w.allowed(tail.mean()) / 3 for w, tail in tails) else None


def _is_passing(plateau: slice, following: slice, settings: Sequence[Watched]) -> bool:
    """A short pause on the way to a long plateau, or the last moments of the step before the log began."""
    if plateau.stop - plateau.start >= (following.stop - following.start) / 4:
        return False
    for watched in settings:
        level = float(watched.values[following].mean())
        change = abs(level - watched.values[plateau].mean())
        jump = np.abs(np.diff(watched.values[plateau.stop - 1 : following.start + 1])).max()
        if plateau.start > 0 and change > watched.allowed(level) and jump > change / 2:
            return False  # someone turned a knob
    return True


def _plateaus(settings: Sequence[Watched]) -> list[slice]:
    found: list[slice] = []
    stop = len(settings[0].values)
    while stop >= FEWEST_READINGS:
        plateau = _plateau_before(stop, settings)
        if plateau and not (found and _is_passing(plateau, found[-1], settings)):
            found.append(plateau)
        stop = plateau.start if plateau else stop - 1
    return found[::-1]


def _last_third(whole: slice) -> slice:
    """Without the very end, where the next step may already be starting."""
    count = whole.stop - whole.start
    return slice(whole.stop - count // 20 - max(3, count // 3), whole.stop - count // 20)


def _with_wander(watched: Watched, plateaus: Sequence[slice]) -> Watched:
    """Noise that wanders slowly looks like drift, so the floor rises with what the steps show of it."""
    wander = []
    for tail in (watched.values[_last_third(plateau)] for plateau in plateaus):
        place = np.linspace(-1, 1, len(tail))
        spread = np.std(tail - place * (slope_weights(place) @ tail))
        wander.append(np.sqrt(max(spread**2 - noise_level(watched.values) ** 2, 0.0)))
    most = 10 * watched.allowed(float(np.median(watched.values)))  # more than that is no noise
    return replace(watched, floor=max(watched.floor, min(12 * float(np.median(wander)), most))) if wander else watched


def _settled_part(whole: slice, responses: Sequence[Watched]) -> Step:
    count, tail = whole.stop - whole.start, _last_third(whole)
    start, is_steady = 0, True
    for watched in responses:
        values, width = without_spikes(watched.values[whole.start : tail.stop]), max(1, count // 10)
        level = float(values[-max(3, count // 4) :].mean())
        smooth = np.convolve(values, np.full(width, 1 / width), "valid")
        band = max(watched.allowed(level) / 8, 3 * noise_level(watched.values[whole]) / np.sqrt(width))
        outside = np.flatnonzero(np.abs(smooth - level) > band)
        start = max(start, int(outside[-1]) + width if outside.size else 0)
        is_steady &= _drift(watched.values[tail]) <= watched.allowed(level)
    start = min(whole.start + start + (count - start) // 5, tail.stop - max(3, count // 4))
    return Step(whole, slice(max(start, whole.start), tail.stop), is_steady)


def _split_at_restarts(whole: slice, responses: Sequence[Watched]) -> list[slice]:
    """After one turn of a valve the responses only slow down. If they speed up again, there was another."""
    count = whole.stop - whole.start
    width, motion = max(3, count // 100), np.zeros(count)
    for watched in responses if count > 4 * FEWEST_READINGS else ():
        values = without_spikes(watched.values[whole])
        means = np.convolve(values, np.full(width, 1 / width), "valid")
        least = max(2 * watched.allowed(float(values.mean())), 8 * noise_level(watched.values[whole]))
        motion[2 * width - 1 :] = np.maximum(motion[2 * width - 1 :], np.abs(means[width:] - means[:-width]) / least)
    edges = [0]
    for row in np.flatnonzero(motion > 1):
        calm = motion[max(row - 4 * width, 0) : max(row - 2 * width, 1)].max() < motion[row] / 3
        if calm and row - edges[-1] > 6 * width and count - row > FEWEST_READINGS:
            edges.append(int(row) - width)
    return [slice(whole.start + start, whole.start + stop) for start, stop in pairwise([*edges, count])]


def find_steps(settings: Sequence[Watched], responses: Sequence[Watched], unlogged: bool = False) -> list[Step]:
    """A step lasts while all `settings` hold still. It has settled once all `responses` do too.

    `unlogged` says that there are further settings, whose changes show only in the responses.
    """
    count = len(settings[0].values)
    if count < FEWEST_READINGS:  # a few typed readings of one steady state
        same = all(np.ptp(w.values) <= 4 * w.allowed(w.values.mean()) for w in [*settings, *responses])
        return [Step(slice(0, count), slice(0, count), same)]
    size = -(-count // _MOST_SAMPLES)
    coarse = [Watched(block_means(watched.values, size), watched.share, watched.floor) for watched in settings]
    plateaus = [slice(size * part.start, min(size * part.stop, count)) for part in _plateaus(coarse)]
    plateaus = [part for each in plateaus for part in _split_at_restarts(each, responses)] if unlogged else plateaus
    responses = [_with_wander(watched, plateaus) for watched in responses]
    return [_settled_part(plateau, responses) for plateau in plateaus]
