"""The tables of a vessel study."""

from collections.abc import Mapping, Sequence

import numpy as np

from heatfit.report.tables import Cell, DataTable, Field, range_text
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.run import RunResult
from heatfit.studies.vessel.schema import VesselStudy

COEFFICIENT_UNIT = "W/(m² K)"


def correlations_table(correlations: Mapping[str, Correlation]) -> DataTable:
    fields = [
        *map(Field, ("Series", "C", "a", "b", "e")),
        *(Field(name, digits=3) for name in ("Re from", "Re to", "Pr from", "Pr to")),
        *(Field("Scatter", "%", 2), Field("Points"), Field("Runs"), Field("Method")),
    ]
    rows: list[list[Cell]] = [
        [
            name,
            each.coefficient,
            *each.exponents.values(),
            *(float(end(values)) for values in (each.points.reynolds, each.points.prandtl) for end in (np.min, np.max)),
            *(100 * each.scatter, len(each.points), len(each.runs), each.method),
        ]
        for name, each in correlations.items()
    ]
    caption = "The constants, each ± its standard uncertainty. An exponent without one was fixed."
    return DataTable("correlations", caption, fields, rows)


def centre_table(correlations: Sequence[Correlation]) -> DataTable:
    fields = [
        Field("Series"),
        Field("Method"),
        Field("Re", digits=3),
        Field("Y"),
        Field("a"),
        Field("Correlation of C and a", digits=4),
    ]
    fields += [Field(f"R in {mode}", "m² K/kW") for mode in ("heating", "cooling")]
    rows: list[list[Cell]] = []
    for each in correlations:
        deviations = np.sqrt(np.diag(each.covariance))
        tie = float(each.covariance[0, 1] / deviations[0] / deviations[1]) if "a" in each.free else None
        outer = [each.outer[mode].scaled(1000) if mode in each.outer else None for mode in ("heating", "cooling")]
        rows.append([each.series, each.method, each.centre, each.curve(each.centre), each.exponents["a"], tie, *outer])
    caption = (
        "Y in the middle of the range of Re, where it is best known, and R, the resistance of wall and outer film."
    )
    return DataTable("centre", caption, fields, rows)


def runs_table(runs: Sequence[RunResult]) -> DataTable:
    fields = [
        *(Field("Run"), Field("Series"), Field("Mode"), Field("Speed", "rpm", 3)),
        *(Field("From", "s"), Field("To", "s"), Field("Batch from", "°C", 3), Field("Batch to", "°C", 3)),
        *(Field("k", COEFFICIENT_UNIT), Field("Heat balance", digits=3), Field("Note")),
    ]
    rows: list[list[Cell]] = [
        [
            *(run.id, run.input.series, run.course.mode, 60 * run.speed, *run.course.window),
            *run.course.batch.mean()[[0, -1]].tolist(),
            *(run.k, run.heat_balance.value if run.heat_balance else None, run.input.spec.note),
        ]
        for run in runs
    ]
    shown = len(fields) - (not any(run.input.spec.note for run in runs))
    caption = "Each run's window and k. The heat balance is the service side's heat over that stored by batch and wall."
    return DataTable("runs", caption, fields[:shown], [row[:shown] for row in rows])


def points_table(correlations: Mapping[str, Correlation]) -> DataTable:
    fields = [
        *(Field("Series"), Field("Run"), Field("Mode"), Field("Time", "s")),
        *(Field("Batch", "°C"), Field("Inner wall", "°C"), Field("Flux", "W/m²"), Field("α", COEFFICIENT_UNIT)),
        *map(Field, ("Re", "Pr", "μ/μ_wall", "Nu", "Y")),
        Field("Deviation", "%", 2),
    ]
    rows: list[list[Cell]] = []
    for name, each in correlations.items():
        p = each.points
        numbers = [p.time, p.batch, p.surface, p.flux, p.alpha, p.reynolds, p.prandtl, p.viscosity_ratio, p.nusselt]
        table = np.column_stack([*numbers, each.reduced_nusselt, 100 * each.deviations]).tolist()
        runs = [each.runs[index] for index in each.run_of_point]
        rows += [[name, run.id, run.course.mode, *row] for run, row in zip(runs, table, strict=True)]
    return DataTable(
        "points", "Every point of the correlations. The flux is into the batch.", fields, rows, folded=True
    )


def clearance(study: VesselStudy, series: str) -> float:
    return (study.vessel.diameter.value - study.series[series].impeller_diameter.value) / 2


def _rig_column(study: VesselStudy, name: str, runs: Sequence[RunResult]) -> dict[str, str]:
    series = study.series[name]
    stated = {key: value.text for key, value in [*study.vessel, *series] if hasattr(value, "text")}
    ends = [(run.input.rig, end) for run in runs for end in run.course.batch.mean()[[0, -1]]]
    return {key.replace("_", " ").capitalize(): text for key, text in stated.items()} | {
        "Clearance to the wall": f"{1000 * clearance(study, name):.4g} mm",
        **study.vessel.details,
        **series.details,
        "Liquid": ", ".join(dict.fromkeys(rig.liquid.name for rig, _ in ends)),
        "Batch mass": ", ".join(dict.fromkeys(rig.charge.mass.quantity.text for rig, _ in ends)),
        "Speed": range_text([60 * run.speed for run in runs], 3) + " rpm",
        "Temperature in the windows": range_text([end for _, end in ends], 3) + " °C",
        "Viscosity in the windows": range_text([1000 * float(rig.liquid.viscosity(end)) for rig, end in ends], 3)
        + " mPa s",
    }


def rig_table(study: VesselStudy, runs: Sequence[RunResult]) -> DataTable:
    columns = {name: _rig_column(study, name, [r for r in runs if r.input.series == name]) for name in study.series}
    quantities = dict.fromkeys(key for column in columns.values() for key in column)
    rows = [[key, *(column.get(key, "–") for column in columns.values())] for key in quantities]
    return DataTable(
        "rig", "The vessel, its agitators and the ranges covered.", [Field("Quantity"), *map(Field, columns)], rows
    )
