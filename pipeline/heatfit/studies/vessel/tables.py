"""The tables of a vessel study."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from heatfit.report.tables import Cell, DataTable, Field, range_text
from heatfit.sentences import extent, say
from heatfit.studies.vessel.correlation import Correlation
from heatfit.studies.vessel.results import VesselResult
from heatfit.studies.vessel.run import RunResult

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
            *(100 * each.scatter, len(each.points), len(each.runs), each.method.value),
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
        rows.append(
            [each.series, each.method.value, each.centre, each.curve(each.centre), each.exponents["a"], tie, *outer]
        )
    caption = (
        "Y in the middle of the range of Re, where it is best known, and R, the resistance of wall and outer film."
    )
    return DataTable("centre", caption, fields, rows)


def runs_table(runs: Sequence[RunResult]) -> DataTable:
    fields = [
        *(Field("Run"), Field("Series"), Field("Mode"), Field("Speed", "rpm", 3)),
        *(Field("From", "s"), Field("To", "s"), Field("Batch from", "°C", 3), Field("Batch to", "°C", 3)),
        *(Field("k", COEFFICIENT_UNIT), Field("Heat balance", digits=3)),
        *(Field("k holds at", "°C", 3), Field("k of the line", COEFFICIENT_UNIT), Field("UA", "W/K"), Field("Note")),
    ]
    rows: list[list[Cell]] = [
        [
            *(run.id, run.input.series, run.readings.mode, 60 * run.speed, *run.readings.window),
            *run.readings.batch.mean()[[0, -1]].tolist(),
            *(run.corrected.k, run.heat_balance.value if run.heat_balance else None),
            *(run.corrected.temperature, run.line.k, run.corrected.conductance, run.input.spec.note),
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
        rows += [[name, run.id, run.line.readings.mode, *row] for run, row in zip(runs, table, strict=True)]
    return DataTable(
        "points", "Every point of the correlations. The flux is into the batch.", fields, rows, folded=True
    )


def corrections_table(runs: Sequence[RunResult]) -> DataTable:
    steps = ("Sensor offset", "Probe lag", "Losses and sources", "Wall's stored heat", "Rest")
    fields = [Field("Run"), Field("k of the line", COEFFICIENT_UNIT), *(Field(name, "%", 2) for name in steps)]
    rows: list[list[Cell]] = [
        [run.id, run.line.k.value, *(round(100 * share, 1) + 0.0 for share in astuple(found)), run.corrected.k.value]
        for run in runs
        if (found := run.corrected.corrections)
    ]
    caption = (
        "From the k of the ln-time line to the corrected k, one change after another. The rest arises because a line "
        "gives a mean over its window, and follows the noise in it."
    )
    return DataTable("corrections", caption, [*fields, Field("k", COEFFICIENT_UNIT)], rows)


def disturbances_table(result: VesselResult) -> DataTable:
    found = result.disturbances
    columns: dict[Field, Cell] = {
        Field("Loss to the room", "W/K"): found.heat_loss,
        Field("Room", "°C"): found.room_temperature,
        Field("Probe lag", "s"): found.probe_lag,
        Field("Service reads above batch", "K"): found.offset,
        Field("Wall heat capacity", "kJ/K"): found.wall_heat_capacity.scaled(1e-3)
        if found.wall_heat_capacity
        else None,
    }
    caption = "The rig, as the energy balance finds it. A value without an uncertainty was stated."
    return DataTable("disturbances", caption, list(columns), [list(columns.values())])


def _rig_column(result: VesselResult, name: str) -> dict[str, str]:
    study, runs = result.study, result.runs_of(name)
    series = study.series[name]
    stated = {key: value.text for key, value in [*study.vessel, *series] if hasattr(value, "text")}
    ends = [(run.input.rig, end) for run in runs for end in run.readings.batch.mean()[[0, -1]]]
    return {key.replace("_", " ").capitalize(): text for key, text in stated.items()} | {
        "Clearance to the wall": say("{clearance:.4g mm}", clearance=1000 * result.clearance(name)),
        **study.vessel.details,
        **series.details,
        "Liquid": ", ".join(dict.fromkeys(rig.liquid.name for rig, _ in ends)),
        "Batch mass": ", ".join(dict.fromkeys(rig.batch_constants.mass.quantity.text for rig, _ in ends)),
        "Speed": range_text([60 * run.speed for run in runs], 3) + " rpm",
        "Temperature in the windows": say("{span:3s °C}", span=extent([end for _, end in ends])),
        "Viscosity in the windows": say(
            "{span:3s mPa s}", span=extent([1000 * float(rig.liquid.viscosity(end)) for rig, end in ends])
        ),
    }


def rig_table(result: VesselResult) -> DataTable:
    columns = {name: _rig_column(result, name) for name in result.study.series}
    quantities = dict.fromkeys(key for column in columns.values() for key in column)
    rows = [[key, *(column.get(key, "–") for column in columns.values())] for key in quantities]
    return DataTable(
        "rig", "The vessel, its agitators and the ranges covered.", [Field("Quantity"), *map(Field, columns)], rows
    )
