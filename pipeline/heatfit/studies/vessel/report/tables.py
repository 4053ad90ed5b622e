"""The tables of a vessel study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.physics.vessel.agitated import NusseltLaw
from heatfit.report.tables.table import Cell, DataTable, Field, range_text
from heatfit.schema import Section
from heatfit.sentences import extent, joined, measure, say, symbols
from heatfit.studies.common import summary
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.correlation.published import comparisons
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.inputs.sizes import FILLED_AT
from heatfit.studies.vessel.results import VesselResult
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate
from heatfit.units import Quantity
from heatfit.units.stated import stated_text

COEFFICIENT_UNIT = "W/(m² K)"


@dataclass(frozen=True)
class KOrUA:
    """What a report shows for each run: k, or UA where the area is not known."""

    has_area: bool

    @classmethod
    def of(cls, runs: Iterable[RunResult]) -> "KOrUA":
        return cls(all(run.has_area for run in runs))

    @property
    def symbol(self) -> str:
        return symbols("k" if self.has_area else "UA")

    @property
    def unit(self) -> str:
        return COEFFICIENT_UNIT if self.has_area else "W/K"

    @property
    def field(self) -> Field:
        return Field(self.symbol, self.unit)

    def text(self, value: Estimate) -> str:
        return measure(value, self.unit)

    def best(self, run: RunResult) -> Estimate:
        return run.corrected.k if self.has_area else run.corrected.conductance

    def uncorrected(self, run: RunResult) -> Estimate:
        return run.uncorrected.k if self.has_area else run.uncorrected_conductance


def correlations_table(correlations: Mapping[str, VesselCorrelation]) -> DataTable:
    fields = [
        *map(Field, ("Series", "C")),
        *(Field(name, is_exponent=True) for name in "abe"),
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
    caption = "The constants, each ± its standard uncertainty. An exponent without one was stated."
    return DataTable("correlations", caption, fields, rows)


def centre_table(correlations: Sequence[VesselCorrelation]) -> DataTable:
    fields = [
        Field("Series"),
        Field("Method"),
        Field(symbols("Re"), digits=3, title=say("`Re` at mid-range")),
        Field(symbols("Y"), title=say("`Y` at mid-range")),
        *(Field(say("`Y` at the {end} `Re`", end=end)) for end in ("lowest", "highest")),
        Field("a", is_exponent=True),
        Field(say("Correlation of `C` and a"), digits=3),
    ]
    fields += [Field(say("`R` in {mode}", mode=mode), "m² K/kW") for mode in ("heating", "cooling")]
    rows: list[list[Cell]] = []
    for each in correlations:
        deviations = np.sqrt(np.diag(each.covariance))
        tie = float(each.covariance[0, 1] / deviations[0] / deviations[1]) if "a" in each.free else None
        outer = [each.outer[mode].scaled(1000) if mode in each.outer else None for mode in ("heating", "cooling")]
        reynolds = (each.centre, each.points.reynolds.min(), each.points.reynolds.max())
        curve = [each.curve(float(value)) for value in reynolds]
        rows.append([each.series, each.method.value, each.centre, *curve, each.exponents["a"], tie, *outer])
    caption = say(
        "`Y` in the middle and at both ends of the range of `Re`, and `R`, the resistance of the wall and the outer "
        "film. Each has ± its standard uncertainty."
    )
    return DataTable("centre", caption, fields, rows)


def next_steps_table(result: VesselResult) -> DataTable:
    fields = [
        Field("Series"),
        Field("Step"),
        Field("Uncertainty of a", digits=2),
        Field(say("Uncertainty of `Y`"), "%", 2),
    ]
    rows: list[list[Cell]] = []
    for name, correlation in result.correlations.items():
        y = correlation.curve(correlation.centre)
        rows.append([name, "The study as it is.", correlation.exponents["a"].u or None, 100 * y.u / y.value])
        rows += [[name, step.message, step.a_u or None, 100 * step.y_share] for step in result.next_steps[name]]
    caption = "What to do next, best first, with the standard uncertainties that are expected after each step alone."
    return DataTable("next-steps", caption, fields, rows)


def opinions_table(result: VesselResult) -> DataTable:
    fields = [
        Field("Series"),
        Field("Reduction"),
        Field("a", digits=3),
        Field(symbols("Y"), digits=3),
        Field(say("`Y` differs by"), "%", 2),
    ]
    verdicts = {None: "not expected", False: "yes", True: "no"}
    rows: list[list[Cell]] = []
    for name, opinions in result.opinions.items():
        correlation = result.correlations[name]
        y = correlation.curve(correlation.centre).value
        rows.append([name, "The energy balance", correlation.values["a"], y, None, None])
        for each in opinions:
            change = round(100 * (each.y / y - 1), 1) + 0.0
            rows.append([name, each.title, each.a, each.y, change, verdicts[each.disagrees]])
    caption = say(
        "The same readings, reduced in other ways, with `Y` in the middle of the range. Wilson's plot of the "
        "uncorrected `k` is what a spreadsheet gives; it fixes `a`, and differs by what the corrections do. Where any "
        "other disagrees by more than chance explains, the intervals have been widened."
    )
    return DataTable("second-opinions", caption, [*fields, Field("Agrees")], rows)


def _stated_range(limits: tuple[float, float], law: NusseltLaw) -> str:
    if not np.isfinite(limits[1]):
        return "not stated"
    return range_text(limits) + (" (derived)" if law.ranges_are_derived else "")


def published_table(correlations: Mapping[str, VesselCorrelation]) -> DataTable:
    fields = [Field("Series"), Field("Correlation"), Field("Bias", "%", 2), Field("Mean deviation", "%", 2)]
    fields += [Field(say("Range of `Re`")), Field(say("Range of `Pr`")), Field("Points"), Field("Points out of range")]
    rows: list[list[Cell]] = []
    for name, correlation in correlations.items():
        for each in comparisons(correlation).values():
            deviations = (100 * each.bias, 100 * each.mean_deviation)
            ranges = [_stated_range(limits, each.law) for limits in (each.law.reynolds_range, each.law.prandtl_range)]
            rows.append([name, each.law.title, *deviations, *ranges, len(correlation.points), each.out_of_range])
    caption = (
        "Published over measured Nu, minus one, on the same length and at each point's own Re, Pr and viscosity "
        "ratio. The bias is its mean, and the mean deviation that of its size. A derived range is not printed "
        "in the paper; it follows from the speeds and viscosities that are."
    )
    return DataTable("literature-deviations", caption, fields, rows)


def _uncorrected_field(runs: Sequence[RunResult], shown: KOrUA) -> Field:
    are_lines = all(isinstance(run.uncorrected, LineEstimate) for run in runs)
    title = "Uncorrected " + shown.symbol
    return Field(shown.symbol + " of the line" if are_lines else title, shown.unit, 3, title)


def summary_table(runs: Sequence[RunResult]) -> list[DataTable]:
    shown = KOrUA.of(runs)
    labels: dict[Field, Sequence[Cell]] = {
        Field("Run"): [run.id for run in runs],
        Field("Series"): [run.input.series for run in runs],
        Field("Mode"): [run.readings.mode for run in runs],
        Field("Speed", "rpm", 3): [None if run.speed is None else 60 * run.speed for run in runs],
    }
    return summary.summary_table(labels, shown.field, [shown.best(run) for run in runs])


def runs_table(runs: Sequence[RunResult]) -> DataTable:
    shown = KOrUA(has_area=any(run.has_area for run in runs))
    columns: dict[Field, Sequence[Cell]] = {
        Field("Run"): [run.id for run in runs],
        Field("Series"): [run.input.series for run in runs],
        Field("Mode"): [run.readings.mode for run in runs],
        Field("Speed", "rpm", 3): [None if run.speed is None else 60 * run.speed for run in runs],
    }
    if any(run.uncorrected.window for run in runs):
        columns[Field("From", "s", 3)] = [run.uncorrected.window[0] if run.uncorrected.window else None for run in runs]
        columns[Field("To", "s", 3)] = [run.uncorrected.window[1] if run.uncorrected.window else None for run in runs]
    if not all(run.is_steady for run in runs):
        columns[Field("Batch from", "°C", 3)] = [float(run.readings.body.mean()[0]) for run in runs]
        columns[Field("Batch to", "°C", 3)] = [float(run.readings.body.mean()[-1]) for run in runs]
    columns[shown.field] = [shown.best(run) if run.has_area == shown.has_area else None for run in runs]
    if len(runs) > 1:
        columns[Field("Own uncertainty", "%", 2, "Run-to-run uncertainty")] = [100 * run.own_share.u for run in runs]
    columns[Field("Heat balance", digits=3)] = [run.heat_balance.value if run.heat_balance else None for run in runs]
    columns[Field(shown.symbol + " holds at", "°C", 3, "Batch temperature for " + shown.symbol)] = [
        run.corrected.temperature for run in runs
    ]
    columns[_uncorrected_field(runs, shown)] = [
        shown.uncorrected(run) if run.has_area == shown.has_area else None for run in runs
    ]
    columns[Field(symbols("UA"), "W/K")] = [run.corrected.conductance for run in runs]
    if any(run.input.rig.vessel.bottom for run in runs):
        columns[Field("Wetted area", "m²")] = [run.input.rig.sizes.area.quantity.value for run in runs]
    if any(run.coil for run in runs):
        columns[Field(say("`UA` of the coil"), "W/K")] = [run.coil for run in runs]
    if any(run.input.spec.note for run in runs):
        columns[Field("Note")] = [run.input.spec.note for run in runs]
    caption = say(
        "Each run's window and {symbol}. The heat balance is the service side's heat over that which batch and "
        "wall needed. To compare runs, use the run-to-run uncertainty, which leaves out what they have in common.",
        symbol=shown.symbol,
    )
    return DataTable("runs", caption, list(columns), list(zip(*columns.values(), strict=True)))


def points_table(correlations: Mapping[str, VesselCorrelation]) -> DataTable:
    fields = [
        *(Field("Series"), Field("Run"), Field("Mode"), Field("Time", "s")),
        *(
            Field("Batch", "°C"),
            Field("Inner wall", "°C"),
            Field("Flux", "W/m²"),
            Field(symbols("α"), COEFFICIENT_UNIT),
        ),
        *map(Field, ("Re", "Pr", symbols("μ/μ_wall"), "Nu", "Y")),
        Field("Deviation", "%", 2),
    ]
    rows: list[list[Cell]] = []
    for name, each in correlations.items():
        p = each.points
        numbers = [p.time, p.batch, p.surface, p.flux, p.alpha, p.reynolds, p.prandtl, p.viscosity_ratio, p.nusselt]
        table = np.column_stack([*numbers, each.reduced_nusselt, 100 * each.deviations]).tolist()
        for index, (time, *row) in zip(each.run_of_point, table, strict=True):
            run = each.runs[index]
            rows.append([name, run.id, run.readings.mode, None if run.is_steady else time, *row])
    return DataTable(
        "points", "Every point of the correlations. The flux is into the batch.", fields, rows, folded=True
    )


def corrections_table(runs: Sequence[RunResult]) -> DataTable:
    steps = {"offset": "Sensor offset", "probe_lag": "Probe lag", "side_heat": "Losses and sources"}
    steps |= {"wall": "Wall's stored heat", "vortex": "Vortex", "rest": "Rest"}
    if not any(run.corrected.vortex_area for run in runs):
        del steps["vortex"]
    shown = KOrUA.of(runs)
    fields = [
        Field("Run"),
        _uncorrected_field(runs, shown),
        *(Field(name, "%", 2) for name in steps.values()),
        replace(shown.field, digits=3),
    ]
    rows: list[list[Cell]] = []
    for run in runs:
        if found := run.corrected.corrections:
            changes = [round(100 * getattr(found, step), 1) + 0.0 for step in steps]
            rows.append([run.id, shown.uncorrected(run).value, *changes, shown.best(run).value])
    caption = say(
        "From the uncorrected {symbol} to the corrected one, one change after another. The rest arises because "
        "the first is a mean over its window, and follows the noise in it.",
        symbol=shown.symbol,
    )
    return DataTable("corrections", caption, fields, rows)


def disturbances_table(result: VesselResult) -> DataTable:
    found = result.disturbances
    columns: dict[Field, Cell] = {
        Field("Loss to the room", "W/K"): found.heat_loss,
        Field("Room", "°C"): found.room_temperature,
        Field("Probe lag", "s"): found.probe_lag,
        Field("Service reads above batch", "K", title="Offset of the service's sensor"): found.offset,
        Field("Wall heat capacity", "kJ/K"): found.wall_heat_capacity and found.wall_heat_capacity.scaled(1e-3),
    }
    caption = "The rig, as the energy balance finds it. A value without an uncertainty was stated."
    return DataTable("disturbances", caption, list(columns), [list(columns.values())])


def _apparent_viscosity(run: RunResult, temperature: float) -> float:
    rig = run.input.rig
    return float(rig.liquid.viscosity(temperature) * (rig.thinning(run.speed, Perturbation()) if run.speed else 1.0))


def _stated(section: Section | None, prefix: str = "") -> dict[str, str]:
    texts = {f"{prefix}{key}": stated_text(value) for key, value in section or () if isinstance(value, Quantity)}
    return {key.replace("_", " ").capitalize(): text for key, text in texts.items()}


def _rig_column(result: VesselResult, name: str) -> dict[str, str]:
    study, runs = result.study, result.runs_of(name)
    series, rigs = study.series[name], [run.input.rig for run in runs]
    column = _stated(study.vessel) | _stated(study.coil, f"{study.coil.type}: " if study.coil else "") | _stated(series)
    if study.vessel.bottom:
        column["Bottom"] = study.vessel.bottom
    if series.baffled is not None:
        column["Baffled"] = "yes" if series.baffled else "no"
    if clearance := result.clearance(name):
        column["Clearance to the wall"] = say("{clearance:.4g mm}", clearance=1000 * clearance)
    column |= {key: stated_text(text) for key, text in (study.vessel.details | series.details).items()}
    column["Liquid"] = ", ".join(dict.fromkeys(rig.liquid.name for rig in rigs))
    if masses := [stated_text(rig.batch.mass) for rig in rigs if rig.batch.mass]:
        column["Batch mass"] = joined(", ", dict.fromkeys(masses))
    if volumes := [stated_text(rig.batch.volume) for rig in rigs if rig.batch.volume]:
        filled_at = study.batch.volume_temperature.value if study.batch.volume_temperature else FILLED_AT
        column["Batch volume"] = say("{stated} at {t:.3g °C}", stated=joined(", ", dict.fromkeys(volumes)), t=filled_at)
    if speeds := [60 * run.speed for run in runs if run.speed is not None]:
        column["Speed"] = range_text(speeds, 3) + " rpm"
    ends = [(run, end) for run in runs for end in run.readings.body.mean()[[0, -1]]]
    viscosities = [1000 * _apparent_viscosity(run, end) for run, end in ends]
    column["Temperature in the windows"] = say("{span:3s °C}", span=extent([end for _, end in ends]))
    column["Viscosity in the windows"] = say("{span:3s mPa s}", span=extent(viscosities))
    return column


def rig_table(result: VesselResult) -> DataTable:
    columns = {name: _rig_column(result, name) for name in result.study.series if result.runs_of(name)}
    assumed = result.study.vessel.assumed
    quantities = dict.fromkeys([*(key for column in columns.values() for key in column), *assumed])
    fields = [Field("Quantity"), *map(Field, columns)]
    rows = [[key, *(column.get(key, "–") for column in columns.values())] for key in quantities]
    if assumed:
        fields.append(Field("Assumed"))
        rows = [[*row, assumed.get(row[0], "")] for row in rows]
    return DataTable("rig", "The vessel, its agitators and the ranges covered.", fields, rows)
