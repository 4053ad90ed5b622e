"""One result for programs that expect a Series, as release 0.1.0 gave, and for those that expect 0.2.0's array."""

from typing import Any

import numpy as np
import pandas as pd

from heatfit.messages import warn

_ARRAY_METHODS = ("flatten", "ravel", "reshape")


class PlacedSeries(pd.Series):
    """A Series that also answers `[0]`, `[-1]`, `[:, None]` and `reshape` as an array does.

    Examples
    --------
    >>> losses = PlacedSeries({"a": 1.0, "b": 2.0})
    >>> print(losses["a"], losses[-1])
    1.0 2.0
    """

    @property
    def _constructor(self) -> type["PlacedSeries"]:
        return PlacedSeries

    def __getattr__(self, name: str) -> Any:
        return getattr(self.to_numpy(), name) if name in _ARRAY_METHODS else super().__getattr__(name)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple) and self.index.nlevels == 1:
            return self.to_numpy()[key]
        numbers = np.asarray(key)
        if numbers.dtype.kind not in "iu" or np.any((numbers >= len(self)) | (numbers < -len(self))):
            return super().__getitem__(key)
        if not all(number in self.index for number in numbers.ravel().tolist()):
            if self.index.dtype.kind in "iu" and np.any(numbers >= 0):
                warn("This number is no label of the result, and was taken as a place. Say which with loc or iloc.")
            return self.iloc[key]
        if not np.array_equal(self.index[key], numbers):
            warn("This number was taken as a label of the result, not as a place. Say which with loc or iloc.")
        return super().__getitem__(key)

    def get(self, key: Any, default: Any = None) -> Any:
        """By label only, since an array has no such method."""
        return pd.Series(self).get(key, default)
