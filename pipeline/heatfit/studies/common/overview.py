"""A paper's figures, tables and conclusions, and the tests that judge a conclusion by the results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import model_validator

from heatfit.fit.estimate import Estimate
from heatfit.fit.formulas.formula import Formula
from heatfit.messages import InputError
from heatfit.report.headlines import RECOVERED
from heatfit.schema import Names, Section, optional, required
from heatfit.studies.common.published import in_unit, look_up

HOLDS, HOLDS_IN_PART, FAILS = "holds", "holds in part", "does not hold"
ASSUMED = "follows from our assumptions"
ABOUT = 0.1  # the share of a round number by which a result may miss it


class ConclusionTest(Section):
    """The result and each bound is a number in SI, a path into results.json, or a formula of paths in backticks."""

    row: str = required("Row", "This names the test in the table of conclusions.")
    result: str = required("Result", "This number in SI, path into results.json or formula of such paths is tested.")
    above: float | str | None = optional("Lower bound", "The result must lie above this number, path or formula.")
    below: float | str | None = optional("Upper bound", "The result must lie below this number, path or formula.")
    about: float | str | None = optional(
        "Round value", "The result must lie within a tenth of this number, path or formula."
    )
    unit: str = optional("Unit", "The result and its bounds are shown in this unit.", default="")

    @property
    def bounds(self) -> dict[str, float | str]:
        stated = {"above": self.above, "below": self.below, "about": self.about}
        return {relation: bound for relation, bound in stated.items() if bound is not None}

    @model_validator(mode="after")
    def _has_a_bound(self) -> "ConclusionTest":
        if not self.bounds:
            raise InputError("missing_key", "", "A test needs a bound. Give above, below or about.")
        return self


class PaperItem(Section):
    item: str = required("Item", "This names the paper's figure, table or conclusion.")
    says: str = optional("What it says", "This tells in a few words what the item shows or claims.", default="")
    ours: Names = optional(
        "Our figures and tables", "The figures and tables of these names answer to the item.", default=()
    )
    note: str = optional("Note", "This remark stands beside the item.", default="")
    tests: tuple[ConclusionTest, ...] = optional(
        "Tests", "These tests of the results give a conclusion its verdict.", default=()
    )
    independent: bool | None = optional(
        "Independent",
        "The inputs were chosen without regard to this conclusion; simulated ones were not, unless this says so.",
    )


@dataclass(frozen=True)
class Outcome:
    """The computed number and its bounds are in `unit`."""

    row: str
    computed: float
    bounds: Mapping[str, float]
    unit: str
    holds: bool


@dataclass(frozen=True)
class Conclusion:
    item: str
    says: str
    verdict: str
    tests: tuple[Outcome, ...]


def _value(stated: float | str, data: Mapping[str, Any]) -> float:
    if not isinstance(stated, str):
        return stated
    formula = Formula.parse(stated if "`" in stated else f"`{stated}`")
    value = float(formula({path: look_up(data, path).value for path in formula.names}))
    if not math.isfinite(value):
        raise InputError("bad_value", "", f'"{stated}" gives no number. Check it for a division by zero.')
    return value


def _meets(value: float, relation: str, bound: float) -> bool:
    if relation == "about":
        return abs(value - bound) <= ABOUT * abs(bound)
    return value > bound if relation == "above" else value < bound


def _outcome(test: ConclusionTest, data: Mapping[str, Any]) -> Outcome:
    def shown(number: float) -> float:
        return in_unit(Estimate.exact(number), test.unit).value

    value = _value(test.result, data)
    bounds = {relation: _value(bound, data) for relation, bound in test.bounds.items()}
    holds = all(_meets(value, relation, bound) for relation, bound in bounds.items())
    return Outcome(test.row, shown(value), {key: shown(bound) for key, bound in bounds.items()}, test.unit, holds)


def judge(item: PaperItem, data: Mapping[str, Any], simulated: bool) -> Conclusion:
    """A conclusion that went into the inputs is not confirmed when it comes back, and its verdict says so."""
    outcomes = tuple(_outcome(test, data) for test in item.tests)
    is_independent = not simulated if item.independent is None else item.independent
    if not any(each.holds for each in outcomes):
        verdict = FAILS
    elif not all(each.holds for each in outcomes):
        verdict = HOLDS_IN_PART
    elif is_independent:
        verdict = HOLDS
    else:
        verdict = RECOVERED if simulated else ASSUMED
    return Conclusion(item.item, item.says, verdict, outcomes)
