"""The tables of a convection study."""

from collections.abc import Sequence

from heatfit.arrays import between
from heatfit.fit.checks import relative_scatter
from heatfit.ingest.signals.specs import FileSpec
from heatfit.report.tables.table import Cell, DataTable, Field
from heatfit.sentences import say, symbols
from heatfit.studies.common import summary
from heatfit.studies.convection.correlation import ConvectionCorrelation, deviations_from
from heatfit.studies.convection.point import ConvectionPoint
from heatfit.studies.convection.published import laws_for
from heatfit.studies.convection.rig import ConvectionRig
from heatfit.units import Quantity
from heatfit.units.stated import stated_text

_COEFFICIENT = "W/(m² K)"


def correlations_table(correlations: Sequence[ConvectionCorrelation]) -> DataTable:
    fields = [*map(Field, ("Series", "Against", "C", "a")), Field("From", digits=3), Field("To", digits=3)]
    fields += [Field("Mid-range", digits=3), Field("Y at mid-range"), Field("Scatter", "%", 2), Field("Points")]
    rows: list[list[Cell]] = []
    for each in correlations:
        x, scatter = each.line.x, 100 * relative_scatter(each.line.deviations)
        constants = (each.coefficient, each.exponent)
        rows.append(
            [
                each.name,
                each.symbol,
                *constants,
                x.min(),
                x.max(),
                each.centre,
                each.curve(each.centre),
                scatter,
                len(x),
            ]
        )
    caption = say(
        "The constants, each ± its standard uncertainty. `Y` is `Nu/Pr^(1/3)` in a stream, and `Nu` in a fluid at rest."
    )
    return DataTable("correlations", caption, fields, rows)


def literature_table(correlations: Sequence[ConvectionCorrelation]) -> DataTable:
    fields = [Field("Series"), Field("Correlation"), *(Field(name, "%", 2) for name in ("Mean", "Lowest", "Highest"))]
    rows: list[list[Cell]] = []
    for each in correlations:
        for law in each.laws:
            found = 100 * deviations_from(law, each.points)
            outside = int((~between(each.line.x, law.limits)).sum())
            rows.append([each.name, law.title, found.mean(), found.min(), found.max(), outside])
    caption = "Measured over published Nu, minus one, at each point's own temperatures. Nothing was fitted to these."
    return DataTable("literature-deviations", caption, [*fields, Field("Points out of range")], rows)


def runs_table(points: Sequence[ConvectionPoint]) -> DataTable:
    values = [point.values for point in points]
    references = [
        laws_for(point.run.rig.body, point.run.is_still)[:1] if point.values.velocity is not None else ()
        for point in points
    ]
    columns: dict[Field, Sequence[Cell]] = {
        Field("Run"): [point.run.id for point in points],
        Field("Series"): [point.run.rig.series for point in points],
        Field("Velocity", "m/s", 3): [each.velocity for each in values],
        Field("Surface", "°C", 3): [each.surface for each in values],
        Field("Stream", "°C", 3): [each.stream for each in values],
        Field(symbols("α_total"), _COEFFICIENT): [point.alpha_total for point in points],
        Field(symbols("α"), _COEFFICIENT): [point.alpha for point in points],
        Field("Re", digits=3): [each.x if each.velocity else None for each in values],
        Field("Ra", digits=3): [each.x if each.velocity == 0 else None for each in values],
        Field("Pr", digits=3): [float(each.flow.prandtl) for each in values],
        Field("Nu", digits=3): [each.nusselt for each in values],
        Field("Bi", digits=2): [each.biot for each in values],
        Field("Nu over the published", digits=3): [
            1 + deviations_from(laws[0], [point])[0] if laws else None
            for point, laws in zip(points, references, strict=True)
        ],
    }
    shown = {field: cells for field, cells in columns.items() if any(cell is not None for cell in cells)}
    caption = say(
        "`α` is each run's convection alone, and `α_total` includes radiation. Each has ± its standard uncertainty."
    )
    return DataTable("runs", caption, list(shown), list(zip(*shown.values(), strict=True)))


def summary_table(points: Sequence[ConvectionPoint]) -> list[DataTable]:
    labels: dict[Field, Sequence[Cell]] = {
        Field("Run"): [point.run.id for point in points],
        Field("Velocity", "m/s", 3): [point.values.velocity for point in points],
    }
    return summary.summary_table(labels, Field(symbols("α"), _COEFFICIENT), [point.alpha for point in points])


def curves_table(points: Sequence[ConvectionPoint]) -> DataTable:
    fields = [Field("Run"), Field("Mode"), Field("From", "s", 3), Field("To", "s", 3), Field("Uncorrected rate", "1/s")]
    fields += [Field("Corrected rate", "1/s"), Field("Offset of the stream's sensor", "K")]
    rows: list[list[Cell]] = [
        [point.run.id, curve.readings.mode, *curve.readings.window, curve.line_rate, curve.rate, curve.offset]
        for point in points
        if (curve := point.run.curve)
    ]
    return DataTable(
        "curves", "Each curve's window, and its rate before and after the offset is allowed for.", fields, rows
    )


def _rig_column(rig: ConvectionRig) -> dict[str, str]:
    column = {}
    for section in (rig.body, rig.stream):
        for key in (key for key in type(section).model_fields if key in section.model_fields_set):
            value = getattr(section, key)
            name = key.replace("_", " ").capitalize()
            if isinstance(value, Quantity):
                column[name] = stated_text(value)
            else:
                column[name] = value.path if isinstance(value, FileSpec) else str(value)
    return column


def rig_table(points: Sequence[ConvectionPoint]) -> DataTable:
    """A series has one column, unless its runs have bodies of their own."""
    columns: dict[str, dict[str, str]] = {}
    for point in points:
        column = _rig_column(point.run.rig)
        if columns.setdefault(point.run.rig.series, column) != column:
            columns[point.run.id] = column
    keys = dict.fromkeys(key for column in columns.values() for key in column)
    rows = [[key, *(column.get(key, "–") for column in columns.values())] for key in keys]
    return DataTable("rig", "The body and the stream, as stated.", [Field("Quantity"), *map(Field, columns)], rows)
