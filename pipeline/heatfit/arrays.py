"""Array types, and small array helpers that every stage needs."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Values = Array | float
Limits = tuple[float | None, float | None]


def floats(values: Any) -> Array:
    return np.asarray(values, dtype=float)


def codes_of(labels: Iterable[Hashable]) -> Indices:
    """A number for each label, counted from 0 in the order in which they first appear."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], int)


def length_of(part: slice) -> int:
    return int(part.stop - part.start)


def within(outer: slice, inner: slice) -> slice:
    """`inner` counts from the start of `outer`."""
    return slice(outer.start + inner.start, outer.start + inner.stop)


def cut_at(edges: Iterable[int], count: int, shortest: int) -> list[slice]:
    """`count` rows in parts. An edge that would leave a part of fewer than `shortest` rows is skipped."""
    kept = [0]
    for edge in edges:
        if min(edge - kept[-1], count - edge) >= shortest:
            kept.append(int(edge))
    return [slice(start, stop) for start, stop in pairwise([*kept, count])]


def stretches(mask: Mask) -> list[slice]:
    """Each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return [slice(int(start), int(stop)) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def running_integral(values: Array, time: Array) -> Array:
    """The trapezoid integral from the first sample to each sample."""
    from scipy.integrate import cumulative_trapezoid

    return floats(cumulative_trapezoid(values, time, initial=0.0))


def time_mean(values: Array, time: Array) -> float:
    return float(np.trapezoid(values, time) / (time[-1] - time[0]))


def between(values: Array, limits: Limits) -> Mask:
    """None is an open end."""
    low, high = -np.inf if limits[0] is None else limits[0], np.inf if limits[1] is None else limits[1]
    return (values >= low) & (values <= high)


@dataclass(frozen=True)
class Columns:
    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, rows: slice | Mask | Indices) -> Self:
        return type(self)(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({field.name: getattr(self, field.name) for field in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            **{field.name: np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)}
        )
