"""What `fit_table` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.fit.formulas.correlation import Correlation
from heatfit.fit.formulas.judging import Deviations
from heatfit.messages import InputError, Notice, suggest
from heatfit.quick.refit.groups import GroupDifference
from heatfit.report.figures.plots import Plot
from heatfit.report.page.notebook import Figure, OneTable, summary_html
from heatfit.report.tables.table import Cell, DataTable, Field


def percent_text(share: float, digits: int = 2, sign: str = "") -> str:
    """Write a share in percent, without an exponent even if it is large: 120 %."""
    return f"{float(f'{100 * share:.{digits}g}'):{sign}.9g} %" if math.isfinite(share) else "–"


@dataclass(frozen=True)
class GroupFit:
    group: str | None
    points: int
    coefficient: Estimate | None
    """None for a formula of the user's, whose constants are in `parameters`."""
    exponents: dict[str, Estimate | None]
    scatter: float
    """The root mean square of measured over fitted y, minus one, where the fitted y is not zero."""
    formula: str
    parameters: dict[str, Estimate]
    runs: int | None
    deviations: Deviations
    ranges: Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class ComparedForm:
    form: str
    constants: int
    """How many were fitted, in all groups."""
    fitted_miss: float
    left_out_miss: float
    """Root mean squares, in ln y or in y as the fit was."""
    as_good: bool
    """It predicts as well as the best, within chance."""
    preferred: bool
    """Of those, it has the fewest constants."""


@dataclass(frozen=True)
class FitResult(OneTable):
    fits: tuple[GroupFit, ...]
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    """The groups that could not be fitted."""
    space: str
    differences: tuple[GroupDifference, ...]
    comparison: tuple[ComparedForm, ...]
    _correlations: Mapping[str | None, Correlation] = field(repr=False)
    _plots: Mapping[str, Plot] = field(repr=False)
    _simulated: bool = field(repr=False)

    @property
    def data(self) -> dict[str, Any]:
        return {
            "fits": [vars(fit) for fit in self.fits],
            "space": self.space,
            "source": "simulated" if self._simulated else "measured",
            "differences": self.differences,
            "comparison": self.comparison,
            "warnings": self.left_out + self.warnings,
        }

    def correlation(self, group: str | None = None) -> Correlation:
        if group is None and len(self._correlations) == 1:
            return next(iter(self._correlations.values()))
        if group not in self._correlations:
            advice = suggest(group or "", [str(label) for label in self._correlations])
            raise InputError("bad_value", "group", f"Name one that was fitted. {advice}")
        return self._correlations[group]

    def figure(self, name: str = "both") -> Figure:
        if name not in self._plots:
            raise InputError("bad_value", "name", f'There is no figure "{name}". {suggest(name, self._plots)}')
        return Figure(self._plots[name], self._simulated)

    def constants(self, fit: GroupFit) -> Mapping[str, Estimate | None]:
        if fit.coefficient is None:
            return fit.parameters
        return {"Coefficient": fit.coefficient} | {f"Exponent of {name}": each for name, each in fit.exponents.items()}

    def _table(self) -> DataTable:
        fields = [*map(Field, ["Group", "Points", *self.constants(self.fits[0])])]
        shares = ("Scatter", "Mean deviation", "Largest deviation", "Within 10 %", "Within 20 %", "Within 30 %")
        rows: list[list[Cell]] = []
        for fit in self.fits:
            own = fit.deviations
            percents = [
                100 * each for each in (fit.scatter, own.mean, own.largest, own.within_10, own.within_20, own.within_30)
            ]
            rows.append([fit.group, fit.points, *self.constants(fit).values(), *percents])
        return DataTable("fits", self.fits[0].formula, [*fields, *(Field(name, "%", 3) for name in shares)], rows)

    def miss_text(self, miss: float) -> str:
        return percent_text(miss, 3) if self.space == "log" else f"{miss:.3g}"

    def comparison_rows(self) -> list[list[str]]:
        rows = [["form", "constants", "miss of fitted points", "miss of left-out points", ""]]
        for each in self.comparison:
            verdict = "as good" if each.as_good else "worse"
            misses = map(self.miss_text, (each.fitted_miss, each.left_out_miss))
            rows.append([each.form, str(each.constants), *misses, "preferred" if each.preferred else verdict])
        return rows

    def difference_sentences(self) -> list[str]:
        sentences = []
        for each in self.differences:
            verdict = "differ" if each.differ else "do not clearly differ"
            is_exponent = each.parameters[0] in self.fits[0].exponents
            subject = f"the exponent of {each.parameters[0]}" if is_exponent else ", ".join(each.parameters)
            sentences.append(f"The groups {verdict} in {subject} (p = {each.p:.2g}).")
        return sentences

    def _repr_html_(self) -> str:
        tables = [self._table()]
        if self.differences:
            tables.append(
                DataTable("differences", "", [Field("Groups")], [[each] for each in self.difference_sentences()])
            )
        if self.comparison:
            heading, *rows = self.comparison_rows()
            tables.append(DataTable("comparison", "The forms on the same points.", [*map(Field, heading)], rows))
        return summary_html(tables, (*self.left_out, *self.warnings), self._simulated)
