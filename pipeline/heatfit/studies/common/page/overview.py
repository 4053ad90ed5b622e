"""What a kind of study tells the workbench about its result, as plain values. Texts may be sentences."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.report.headlines import signed_text
from heatfit.report.tables.table import Field
from heatfit.sentences import extent, measure

Key = tuple[str | int, ...]

_ANY_RESULT = Field("Result")


@dataclass(frozen=True)
class Reduced:
    data: Mapping[str, Any]
    """These are the fields of results.json."""
    details: Any
    """This is the kind's own typed result."""
    stated: Mapping[str, Any]
    """These are the keys of the study file."""
    system: str
    """The system of units matters to a formula whose constants depend on it."""


@dataclass(frozen=True)
class Fact:
    label: str
    text: str


@dataclass(frozen=True)
class Row:
    """A run, a steady point or a row of a table."""

    id: str
    result: Estimate | float | None
    mode: str = ""
    """A word on it, such as heating, or the title of its law."""
    window: tuple[float, float] | None = None
    left_out: str = ""
    """The reason why it has no part in the fit."""
    facts: Sequence[Fact] = ()


@dataclass(frozen=True)
class Constant:
    name: str
    meaning: str
    estimate: Estimate
    key: Key | None = None
    """The key that fixes it. Without one it is always free."""
    is_free: bool = True
    usual: str = ""
    """The value at which it is fixed at first."""
    can_be_free: bool = True
    assumed: str = ""
    """What holds where the study states nothing, if that is not the estimate itself."""


@dataclass(frozen=True)
class Budget:
    label: str
    of: str
    estimate: Estimate


@dataclass(frozen=True)
class Advice:
    headline: str
    gain: str
    other: str = ""


@dataclass(frozen=True)
class Chart:
    label: str
    plot: str
    column: int = 0


@dataclass(frozen=True)
class Law:
    """A fitted formula."""

    title: str
    y: str
    formula: str
    """It is written as for `heatfit fit`, in the names of its inputs and its constants."""
    constants: Sequence[Constant]
    scope: str
    note: str = ""
    facts: Sequence[Fact] = ()
    budgets: Sequence[Budget] = ()
    advice: Advice | None = None
    charts: Sequence[Chart] = ()
    typeset: Sequence[tuple[str, str]] = ()
    """These pairs give mathtext for the names that need it."""


@dataclass(frozen=True)
class Overview:
    rows: Sequence[Row] = ()
    result: Field = _ANY_RESULT
    """This is what the rows' results are."""
    reached: Sequence[str] = ()
    """Each of the guide's stages has its result here, or an empty text."""
    laws: Sequence[Law] = ()
    charts: Sequence[Chart] = ()
    """These belong to no single law."""
    fitted: Sequence[Fact] = ()
    """These are the values found for keys that the study leaves out, by their last names."""
    fluid: Sequence[str] = ()
    """These are the fluid's properties at a typical temperature."""


def span_text(values: Iterable[Estimate | float | None], unit: str = "", form: str = "3s") -> str:
    """Write the range of those values that are known."""
    numbers = [each.value if isinstance(each, Estimate) else each for each in values if each is not None]
    known = [number for number in numbers if np.isfinite(number)]
    return measure(extent(known), unit, form) if known else ""


def relative_interval(estimate: Estimate) -> str:
    low, high = (signed_text(100 * (end / estimate.value - 1)) for end in estimate.ci95)
    return f"{low} % to {high} %"


def further_point(quantity: str, values: Iterable[float], unit: str = "") -> Advice:
    """An exponent gains most from the end of the range that lies further from the mean of the logarithms."""
    logarithms = np.log([value for value in values if value > 0])
    is_low = logarithms.mean() - logarithms.min() > logarithms.max() - logarithms.mean()
    end = measure(float(np.exp(logarithms.min() if is_low else logarithms.max())), unit, "2s")
    headline = quantity + " of " + end + (" or less" if is_low else " or more")
    return Advice(headline, "An exponent gains most from points far from the middle.")
