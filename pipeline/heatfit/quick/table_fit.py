"""A power law through a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.fit.estimate import Estimate
from heatfit.fit.power_law import PowerLaw, Space, fit_power_law
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_log
from heatfit.ingest.table import Column, Table
from heatfit.messages import InputError, Notice, counted, line_list, quoted
from heatfit.report.notebook import OneTable
from heatfit.report.plots import Axis, Layer, Panel, Plot, Series, residual_panel
from heatfit.report.tables import Cell, DataTable, Field
from heatfit.schema import read_exponent


@dataclass(frozen=True)
class GroupFit:
    group: str | None
    points: int
    coefficient: Estimate
    exponents: dict[str, Estimate | None]
    scatter: float
    """The root mean square of measured over fitted y, minus one."""


@dataclass(frozen=True)
class FitResult(OneTable):
    fits: tuple[GroupFit, ...]
    warnings: tuple[Notice, ...]
    left_out: tuple[Notice, ...]
    """The groups that could not be fitted."""
    _plot: Plot = field(repr=False)
    _simulated: bool = field(repr=False, default=False)

    @property
    def data(self) -> dict[str, Any]:
        return {"fits": [vars(fit) for fit in self.fits], "warnings": self.left_out + self.warnings}

    def _table(self) -> DataTable:
        powers = [f"Exponent of {name}" for fit in self.fits[:1] for name in fit.exponents]
        fields = [*map(Field, ["Group", "Points", "Coefficient", *powers]), Field("Scatter", "%", 2)]
        rows: list[list[Cell]] = [
            [f.group, f.points, f.coefficient, *f.exponents.values(), 100 * f.scatter] for f in self.fits
        ]
        return DataTable("fits", "The power laws.", fields, rows)


def _usable_rows(table: Table, columns: Sequence[Column], notices: list[Notice]) -> Mask:
    values = np.column_stack([column.values for column in columns])
    usable: Mask = np.logical_and.reduce(values > 0, axis=1)
    if not usable.all():
        message = f"Left out {counted(int((~usable).sum()), 'row')} in which a value is missing, zero or negative."
        notices.append(Notice("points_left_out", line_list(table.lines[~usable]), message))
    return usable


def _like_labels(labels: Sequence[str], where: str) -> list[Notice]:
    spellings: dict[str, list[str]] = {}
    for label in dict.fromkeys(labels):
        spellings.setdefault("".join(label.casefold().split()), []).append(label)
    advice = "differ only in case or blanks, and were fitted apart. Spell them alike if they are one group."
    return [Notice("like_labels", where, f"{quoted(own)} {advice}") for own in spellings.values() if len(own) > 1]


def _groups(table: Table, by: str | None, usable: Mask, notices: list[Notice]) -> dict[str | None, Mask]:
    if by is None:
        return {None: usable}
    labels, carried = table.column(by).carried_down()
    notices += carried + _like_labels(labels, table.path)
    return {label: usable & (np.array(labels) == label) for label in dict.fromkeys(labels)}


def _layers(law: PowerLaw, y: Array, x: Mapping[str, Array], label: str, group: int) -> tuple[list[Layer], Layer]:
    """Against the first x, with the points moved to the middle of the other x so that one line serves."""
    first, *others = x
    moved = np.ones(len(y))
    for name in others:
        if exponent := law.exponents[name]:
            moved *= (np.exp(np.log(x[name]).mean()) / x[name]) ** exponent.value
    order = np.argsort(x[first])
    upper: list[Layer] = [
        Series(x[first], y * moved, label, "points", group),
        Series(x[first][order], (law.fitted * moved)[order], "", "thin", group),
    ]
    return upper, Series(x[first], 100 * (y / law.fitted - 1), "", "points", group)


def fit_table(
    table: str | Path,
    y: str,
    x: str | Sequence[str],
    *,
    fix: Mapping[str, float | str] | None = None,
    by: str | None = None,
    space: Space = "log",
    options: ReadOptions | None = None,
) -> FitResult:
    """Fit y = coefficient · x₁^p₁ · x₂^p₂ · … in the table's own units, taking the rows as independent points.

    Parameters
    ----------
    table : str or Path
        The file, with one row for each point.
    y : str
        The column to fit.
    x : str or sequence of str
        The columns whose exponents are wanted.
    fix : mapping, optional
        From a column to its exponent, as a number or a text such as "1/3".
    by : str, optional
        A column whose values split the rows into groups, each with a fit of its own.
    space : {"log", "linear"}
        Whether the misses of ln y or those of y are made small.
    options : ReadOptions, optional
        For a file whose layout is not recognised.

    Returns
    -------
    FitResult
        `fits` holds each group's `coefficient` and `exponents`.

    Raises
    ------
    InputError
        If no group can be fitted.

    Examples
    --------
    Simulated points on Nu = 0.023 Re^0.8:

    >>> reynolds = np.array([1e4, 2e4, 5e4, 1e5])
    >>> points = np.column_stack([reynolds, 0.023 * reynolds**0.8])
    >>> np.savetxt("points.csv", points, "%.3f", ",", header="Re,Nu", comments="")
    >>> (fit,) = heatfit.fit_table("points.csv", "Nu", "Re").fits
    >>> round(fit.coefficient.value, 4), round(fit.exponents["Re"].value, 3)
    (0.023, 0.8)
    """
    if space not in ("log", "linear"):
        raise InputError("bad_value", "space", 'Choose "log" or "linear".')
    read = read_log(table, options)
    exponents = {read.readings(name).name: read_exponent(value) for name, value in (fix or {}).items()}
    fixed = {name: value for name, value in exponents.items() if value is not None}
    ordinate = read.readings(y)
    columns = {c.name: c for c in map(read.readings, [*([x] if isinstance(x, str) else x), *(fix or {})])}
    if ordinate.name in columns or not columns:
        raise InputError("bad_value", read.path, "Name at least one x column, and one that is not y itself.")
    notices = [*read.notices, *(notice for column in (ordinate, *columns.values()) for notice in column.notices)]
    usable = _usable_rows(read, [ordinate, *columns.values()], notices)
    fits, left_out, upper, lower = list[GroupFit](), [], [], []
    for group, rows in _groups(read, by, usable, notices).items():
        where, values = "" if group is None else f'group "{group}"', ordinate.values[rows]
        abscissae = {name: column.values[rows] for name, column in columns.items()}
        try:
            law = fit_power_law(values, abscissae, fixed, space)
        except InputError as error:
            left_out.append(error.within(where).notice)
            continue
        for name in (name for name, exponent in law.exponents.items() if exponent is None):
            message = f'"{name}" does not vary, so it has no exponent; its factor is part of the coefficient.'
            notices.append(Notice("exponent_not_fitted", where, message))
        points, residuals = _layers(law, values, abscissae, group or "", len(fits))
        upper += points
        lower.append(residuals)
        scatter = float(np.sqrt(np.mean((values / law.fitted - 1) ** 2)))
        fits.append(GroupFit(group, len(values), law.coefficient, law.exponents, scatter))
    if not fits:
        raise InputError(left_out[0].code, read.placed(left_out)[0].where, left_out[0].message)
    first, *others = columns.values()
    across = Axis(first.name, first.unit or "", log=True)
    title = f"at the mean {', '.join(column.name for column in others)}" if others else ""
    main = Panel(across, Axis(ordinate.name, ordinate.unit or "", log=True), upper, title=title)
    plot = Plot("fit", "", [[main, residual_panel(across, lower)]])
    return FitResult(tuple(fits), tuple(read.placed(notices)), tuple(read.placed(left_out)), plot, read.simulated)
