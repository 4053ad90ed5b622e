"""The tables of a boiling study."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import joined, say, symbols
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation, exponent_by_pressure
from heatfit.studies.boiling.correlation.published import MethodRank, Reference
from heatfit.studies.boiling.correlation.ratios import Ratio
from heatfit.studies.boiling.points.regimes import SortedPoints
from heatfit.studies.common.formulas import PowerLaw
from heatfit.units.systems import change_of

ALPHA = Field(symbols("α"), "W/(m² K)", 3)
FLUX = Field("Flux", "W/m²", 3)
PRESSURE = Field("Pressure", "bar", 3)
SUPERHEAT = Field("Superheat", "K", 3)
SATURATION = Field("Saturation", "°C", 3)


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def power_law(correlation: BoilingCorrelation, title: str, system: str) -> PowerLaw:
    """A is α where q and p are one, so it depends on their units."""
    alpha, flux, pressure = (change_of(field.unit, system) for field in (ALPHA, FLUX, PRESSURE))
    coefficient = correlation.alpha(1 / flux.factor, BAR / pressure.factor).scaled(alpha.factor)
    powers = {name: found for name, letter in (("q", "n"), ("p", "m")) if (found := correlation.exponent(letter))}
    return PowerLaw(title, "alpha", coefficient, powers, {"alpha": alpha.unit, "q": flux.unit, "p": pressure.unit})


def correlations_table(correlations: Mapping[str, BoilingCorrelation], system: str) -> DataTable:
    fields = [Field("Series"), Field("A"), *(Field(name, is_exponent=True) for name in "nm")]
    fields += [Field("A for p/p_c", title=say("A for `p/p_c`")), Field("A for kcal and ata", in_files_only=True)]
    fields += [Field(say("Scatter of `α`"), "%", 2), Field(say("Scatter of `θ`"), "K", 2), Field("Points")]
    rows: list[list[Cell]] = []
    for name, each in correlations.items():
        law = power_law(each, name, system)
        reduced = each.reduced_coefficient
        if reduced:
            n = law.powers.get("q", Estimate.exact(0)).value
            reduced = reduced.scaled(change_of(ALPHA.unit, system).factor / change_of(FLUX.unit, system).factor ** n)
        constants = [law.coefficient, *map(each.exponent, "nm"), reduced, each.technical_coefficient]
        rows.append([name, *constants, 100 * each.scatter, each.superheat_scatter, len(each.series.fitted)])
    units = joined(", ", map(law.named, law.units))
    caption = say("The constants, each ± its standard uncertainty. A is for {units}.", units=units)
    return DataTable("correlations", caption, fields, rows)


def exponents_table(correlations: Mapping[str, BoilingCorrelation]) -> DataTable:
    rows: list[list[Cell]] = [
        [name, level.pressure / BAR, level.saturation, level.n]
        for name, each in correlations.items()
        for level in exponent_by_pressure(each.series)
    ]
    caption = "n at each pressure alone; its uncertainty covers the scatter of those points only."
    return DataTable("n-by-pressure", caption, [Field("Series"), PRESSURE, SATURATION, Field(symbols("n"))], rows)


def ranking_table(name: str, title: str, ranks: Sequence[MethodRank]) -> DataTable:
    fields = [Field("Correlation"), Field("Bias", "%", 2), Field("Mean deviation", "%", 2)]
    fields += [Field("Within 30 %", "%", 3), Field("Points out of range"), Field("Note")]
    rows: list[list[Cell]] = [
        [METHODS[r.id].title, *map(_percent, (r.bias, r.mean_deviation, r.within_30)), r.out_of_range, r.note]
        for r in ranks
    ]
    caption = f"{title}: published correlations against the points, the closest first."
    return DataTable(f"ranking-{name}", caption, fields, rows)


def reference_table(values: Mapping[str, Mapping[str, tuple[float, str]]], reference: Reference) -> DataTable:
    rows: list[list[Cell]] = [
        [series, METHODS[name].title, alpha, note]
        for series, found in values.items()
        for name, (alpha, note) in found.items()
    ]
    caption = say(
        "Each published correlation at {flux:g W/m²} and {pressure:.3g bar}.",
        flux=reference.flux,
        pressure=reference.pressure / BAR,
    )
    return DataTable(
        "at-reference", caption, [Field("Series"), Field("Correlation"), ALPHA, Field("Note")], rows, folded=True
    )


def ratios_table(name: str, caption: str, ratios: Sequence[Ratio]) -> DataTable:
    rows: list[list[Cell]] = [[each.series, each.over, each.saturation, each.flux, each.ratio] for each in ratios]
    fields = [Field(say("`α` of")), Field(say("Over `α` of")), SATURATION, FLUX, Field("Ratio", digits=3)]
    return DataTable(name, caption, fields, rows, folded=len(rows) > 12)


def limits_table(all_series: Iterable[SortedPoints]) -> DataTable | None:
    rows: list[list[Cell]] = []
    for series in all_series:
        points = series.points
        for row in series.onsets:
            numbers = [points.pressure[row] / BAR, points.superheat[row], points.flux[row]]
            limit = "End of boiling" if series.direction[row] < 0 else "Onset"
            rows.append([series.name, series.run_of(row), limit, *numbers, None, None])
        for crisis in series.crises:
            numbers = [crisis.pressure / BAR, crisis.superheat, crisis.flux]
            rows.append([series.name, crisis.run, "Crisis", *numbers, crisis.flux_beyond, crisis.zuber])
    fields = [Field("Series"), Field("Run"), Field("Limit"), PRESSURE, SUPERHEAT, FLUX]
    fields += [Field("Next flux", FLUX.unit, 3, "Flux of the next point"), Field("Zuber's flux", FLUX.unit, 3)]
    caption = "The limits of nucleate boiling: the highest point of natural convection, and the last before the crisis."
    return DataTable("limits", caption, fields, rows) if rows else None


def points_table(all_series: Iterable[SortedPoints]) -> DataTable:
    fields = [Field("Series"), Field("Run"), FLUX, Field("Surface", "°C"), SATURATION, SUPERHEAT, ALPHA]
    fields += [PRESSURE, Field("Flux was", title="Course of the flux"), Field("Left out because"), Field("Point")]
    rows: list[list[Cell]] = []
    for series in all_series:
        p = series.points
        numbers = np.column_stack([p.flux, p.surface, p.saturation, p.superheat, p.alpha, p.pressure / BAR]).tolist()
        for row, point in enumerate(series.read):
            described = [series.direction_of(row), series.reason[row].value, point.id]
            rows.append([series.name, series.run_of(row), *numbers[row], *described])
    return DataTable("points", "Every point, and why any was left out of the fit.", fields, rows, folded=len(rows) > 12)
