"""Stretches of a log in which the batch does not follow its service: a shut valve, a lifted probe, a reaction.

The window tells how fast the batch moves for a given driving force. Each step of the log is held against that, with
room for all that the energy balance explains: noise, a delay, an offset, a loss and a changing k.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from heatfit.arrays import Array, Mask, running_integral, stretches
from heatfit.fit.noise import FEW_READINGS, reading_noise, robust_deviation

USUAL_ROOM = 22.0  # °C

_CHUNKS = 24  # into which the window is cut to learn its law
_CHUNK_SCATTER = 0.05  # of a chunk's temperature change, beyond which it counts less
# Of the rate's level, slope and curvature, relative to the rate; and the kelvins that other heat flows may be worth.
_USUAL_SPREADS = (0.3, 0.5, 0.2, 3.0)
_SOURCE_SPREADS = (10.0, 0.5, 0.2, 100.0)
_LARGE_SOURCE = 10.0  # K of driving force
_RATE_TOLERANCE = 0.3
_SPARSE_TOLERANCE = 0.7  # a few readings give only a rough law
_OFFSET_TOLERANCE = 1.5  # K
_LOSS_TOLERANCE = 0.05  # of kF
_NOISE_TOLERANCE = 5.0  # standard deviations
_SPANS = (1, 4, 16)  # steps; a slow event shows only over several
_FEWEST_SPANS = 10  # from which their noise can be measured
DELAY = 0.25  # of the batch's time constant: the longest by which wall and probe may trail the service


class Cause(Enum):
    STALL = auto()
    """The batch moves less than the service drives it."""
    GAIN = auto()
    """It warms by more than the service can explain."""
    LOSS = auto()
    JUMP = auto()
    """It leaves its course and comes back."""


@dataclass(frozen=True)
class Event:
    first: int
    last: int
    """The readings between which it lies."""
    cause: Cause


@dataclass(frozen=True)
class Events:
    events: tuple[Event, ...]
    time_constant: float
    """Of the batch, in s."""
    needs_source: bool = False
    """Whether the log is free of events only if a large, steady source or sink of heat is allowed for."""


def _expected_slope(
    time: Array, batch: Array, force: Array, basis: slice, noise: float, spreads: tuple[float, ...]
) -> tuple[Array, float]:
    """dt/dτ at every reading, by a robust fit of rate(t)·(T − t) + constant to the `basis`; and the typical rate."""
    low, high = np.quantile(batch[basis], [0.02, 0.98])
    place = np.clip(2 * (batch - low) / max(high - low, 1e-9) - 1, -1, 1)
    terms = np.column_stack([force, force * place, force * place**2, np.ones(len(time))])
    edges = np.unique(np.linspace(basis.start, basis.stop - 1, _CHUNKS + 1).astype(int))
    design = np.column_stack([np.diff(running_integral(term, time)[edges]) for term in terms.T])
    change, driven = np.diff(batch[edges]), design[:, 0]
    clear = np.abs(driven) > 0.1 * np.abs(driven).max()
    rate = float(np.median(change[clear] / driven[clear]))
    if not rate > 0:
        rate = float(np.abs(change).sum() / np.abs(driven).sum())
    scatter = np.hypot(_CHUNK_SCATTER * rate * driven, np.sqrt(2) * noise)
    priors = np.diag(1 / (rate * np.array(spreads)))
    values = first_guess = np.array([rate, 0, 0, 0])
    is_robust = spreads is _USUAL_SPREADS  # a source must explain all of the log, so nothing may count less there
    for _ in range(8 if is_robust else 1):  # Cauchy's weights; a fixed count does, since the tolerances are wide
        weights = 1 / np.hypot(scatter, change - design @ values if is_robust else 0.0)
        rows = np.vstack([design * weights[:, None], priors])
        values = np.linalg.lstsq(rows, np.concatenate([change * weights, priors @ first_guess]))[0]
    return terms @ values, float(values[0]) if values[0] > 0 else rate


def _noise_by_span(misses: Array, noise: float) -> dict[int, float]:
    """The noise of the temperature change over each span, measured there because slow noise shows only there."""
    found = {}
    for span in _SPANS:
        found[span] = np.sqrt(2) * noise
        if len(misses) >= _FEWEST_SPANS * span:
            sums = np.convolve(misses, np.ones(span), "valid")
            found[span] = max(found[span], robust_deviation(sums))
    return found


def _beyond(excess: Array, flagged: Mask, noises: dict[int, float]) -> Mask:
    """The steps over which `excess` adds up to more than the noise."""
    found = np.zeros(len(excess), bool)
    for span, noise in noises.items():
        if span <= len(excess):
            sums = np.convolve(np.where(flagged | found, 0.0, excess), np.ones(span), "valid")
            within = np.convolve(sums > _NOISE_TOLERANCE * noise, np.ones(span)) > 0
            found |= within & ((excess > 0) | (span > 1))
    return found


def _cause(change: Array, expected: Array, too_warm: Mask, too_cold: Mask, tolerance: float) -> Cause:
    surplus = change - expected
    gained, lost = surplus[too_warm].sum(), -surplus[too_cold].sum()
    if min(gained, lost) > 0.3 * max(gained, lost):
        return Cause.JUMP
    moved = change.sum() * np.sign(expected.sum())
    if -tolerance < moved < abs(expected.sum()):
        return Cause.STALL
    return Cause.GAIN if gained > lost else Cause.LOSS


def _events(time: Array, batch: Array, slope: Array, rate: float, noises: dict[int, float]) -> Events:
    delayed = np.interp(time - DELAY / rate, time, slope)
    drift = rate * (_OFFSET_TOLERANCE + _LOSS_TOLERANCE * np.abs(batch - USUAL_ROOM))
    room = drift + (_SPARSE_TOLERANCE if len(time) < FEW_READINGS else _RATE_TOLERANCE) * np.abs(slope)

    def by_step(slopes: Array) -> Array:
        return np.diff(running_integral(slopes, time))

    change = np.diff(batch)
    too_warm = _beyond(change - by_step(np.maximum(slope, delayed) + room), np.zeros(len(change), bool), noises)
    too_cold = _beyond(by_step(np.minimum(slope, delayed) - room) - change, too_warm, noises)
    flagged = too_warm | too_cold
    for calm in stretches(~flagged):  # a short calm belongs to the event around it
        between_two = calm.start > 0 and calm.stop < len(flagged)
        if between_two and time[calm.stop] - time[calm.start] < DELAY / rate:
            flagged[calm] = True
    expected, drifted = by_step(slope), by_step(drift)
    events = []
    for part in stretches(flagged):
        tolerance = float(drifted[part].sum()) + _NOISE_TOLERANCE * noises[1]
        cause = _cause(change[part], expected[part], too_warm[part], too_cold[part], tolerance)
        events.append(Event(part.start, part.stop, cause))
    return Events(tuple(events), 1 / rate)


def find_events(time: Array, batch: Array, service: Array, window: slice, last_digit: float) -> Events:
    """`last_digit` is that of the thermometer, whose steps remain however many readings were averaged."""
    noise = max(reading_noise(batch[window]), last_digit / np.sqrt(12))
    force = service - batch
    slope, rate = _expected_slope(time, batch, force, window, noise, _USUAL_SPREADS)
    noises = _noise_by_span(np.diff((batch - running_integral(slope, time))[window]), noise)
    found = _events(time, batch, slope, rate, noises)
    if not found.events:
        return found
    # A batch that comes to rest far from its service shows that only outside the window.
    slope, rate = _expected_slope(time, batch, force, slice(0, len(time)), noise, _SOURCE_SPREADS)
    with_source = _events(time, batch, slope, rate, noises)
    if with_source.events:
        return found
    return replace(with_source, needs_source=abs(float(np.median(slope / rate - force))) > _LARGE_SOURCE)
