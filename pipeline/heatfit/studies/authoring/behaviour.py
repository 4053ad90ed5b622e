"""How a log's curves behave: which ones move, which agree, and which one follows another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Array, Indices, floats, running_integral

_MOST_RUNS = 12  # a long campaign tells no more than a dozen of its runs
_FEWEST_READINGS = 4
_MOST_BLOCKS = 120
_BLOCKS = 12  # to a heating; long enough for a block's change to stand clear of the noise
_ONE_WAY = 1.3  # crossings of the range, with what noise and a false start add
_MOVES = 1.0  # K; less is drift
_AGREES = 0.05  # of the range; two probes in one stirred liquid differ by less
_OFFSET = 0.5  # K, by which two thermocouples differ anyway
_FOLLOWS = 0.2  # the largest misfit of a batch to its service; a changing k, a lag and losses stay below it


@dataclass(frozen=True)
class ColumnCurve:
    """A column's readings in one run, in the order of time. Temperatures with a unit are in °C."""

    time: Array
    values: Array

    @property
    def range(self) -> float:
        low, high = np.percentile(self.values, [1, 99])
        return float(high - low)


Sample = Mapping[str, ColumnCurve]
"""One run's curves, by column."""


def _together(first: ColumnCurve, second: ColumnCurve) -> tuple[Array, Array, Array] | None:
    """The first curve's times within the second's, and both curves at them."""
    shared = (first.time >= second.time[0]) & (first.time <= second.time[-1])
    if shared.sum() < _FEWEST_READINGS:
        return None
    time = first.time[shared]
    return time, first.values[shared], floats(np.interp(time, second.time, second.values))


def _edges(count: int, blocks: int) -> Indices:
    return np.unique(np.linspace(0, count - 1, blocks + 1).astype(int))


def _crossings(values: Array) -> float:
    """How often a curve goes through its range: once in a heating, and twice in each cycle."""
    path = np.abs(np.diff(values[_edges(len(values), _MOST_BLOCKS)])).sum()
    return float(path / (np.ptp(values) or 1.0))


def _misfit(time: Array, follower: Array, leader: Array) -> float:
    """Fits the follower to a first-order lag. Each crossing gets its own rate, as a log may hold several speeds."""
    if np.ptp(follower) < _MOVES:
        return 1.0
    parts = int(np.clip(_crossings(follower), 1, _MOST_BLOCKS // _BLOCKS))
    edges = _edges(len(time), _BLOCKS * parts)
    changes = np.diff(follower[edges])
    drives = np.diff(running_integral(leader - follower, time)[edges])
    explained = 0.0
    for part in np.array_split(np.arange(len(changes)), max(len(changes) // _BLOCKS, 1)):
        if (product := changes[part] @ drives[part]) > 0:
            explained += float(product**2 / (drives[part] @ drives[part]))
    return float(1 - explained / (changes @ changes or 1.0))


def _gap_share(time: Array, first: Array, second: Array) -> float:
    return float(np.percentile(np.abs(first - second), 80) / (_OFFSET + _AGREES * max(np.ptp(first), np.ptp(second))))


@dataclass(frozen=True)
class Behaviour:
    """Each answer is the median over the runs that have the columns, so that one odd log does not decide."""

    samples: Sequence[Sample]
    is_timed: bool = True
    """False for a table of steady points, in which nothing follows anything."""

    def _having(self, *names: str) -> list[Sample]:
        found = [sample for sample in self.samples if all(name in sample for name in names)]
        return found[:: len(found) // _MOST_RUNS + 1]

    def _of_pair(self, measure: Callable[[Array, Array, Array], float], first: str, second: str) -> float:
        pairs = (_together(sample[first], sample[second]) for sample in self._having(first, second))
        values = [measure(*pair) for pair in pairs if pair]
        return float(np.median(values)) if values else np.nan

    def _of_one(self, measure: Callable[[ColumnCurve], float], name: str) -> float:
        values = [measure(sample[name]) for sample in self._having(name)]
        return float(np.median(values)) if values else np.nan

    def runs_with(self, *names: str) -> int:
        return sum(all(name in sample for name in names) for sample in self.samples)

    def level(self, name: str) -> float:
        return self._of_one(lambda curve: float(np.median(curve.values)), name)

    def range(self, name: str) -> float:
        return self._of_one(lambda curve: curve.range, name)

    def moves(self, name: str) -> bool:
        return self.is_timed and self.range(name) > _MOVES

    def goes_one_way(self, name: str) -> bool:
        return self.moves(name) and self._of_one(lambda curve: _crossings(curve.values), name) < _ONE_WAY

    def agree(self, first: str, second: str) -> bool:
        return self._of_pair(_gap_share, first, second) < 1

    def misfit(self, follower: str, leader: str) -> float:
        """The share of the follower's changes that d(follower)/dτ ∝ leader − follower leaves unexplained."""
        return self._of_pair(_misfit, follower, leader) if self.is_timed else np.nan

    def follows(self, follower: str, leader: str) -> bool:
        return self.misfit(follower, leader) < _FOLLOWS

    def alike(self, names: Sequence[str]) -> list[list[str]]:
        """The columns, in groups that read the same."""
        groups: list[list[str]] = []
        for name in names:
            if group := next((group for group in groups if self.agree(group[0], name)), None):
                group.append(name)
            else:
                groups.append([name])
        return groups
