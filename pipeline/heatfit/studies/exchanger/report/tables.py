"""The tables of an exchanger study."""

from collections.abc import Mapping, Sequence

from heatfit.fit.estimate import Estimate
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit, interval_text
from heatfit.sentences import say, symbols
from heatfit.studies.common import summary
from heatfit.studies.exchanger.correlation.regimes import regime_at
from heatfit.studies.exchanger.correlation.tube_film import TubeFilm
from heatfit.studies.exchanger.points.operating_point import OperatingPoint
from heatfit.studies.exchanger.report.figures import HEAT_BALANCE
from heatfit.studies.exchanger.results import ExchangerResult
from heatfit.units import Quantity
from heatfit.units.stated import stated_text

_FIELDS = {
    "kF": Field(symbols("kF"), "W/K"),
    "k": Field(symbols("k"), "W/(m² K)"),
    "duty": Field("Duty", "W"),
    "heat_balance": Field("Given / taken", title=HEAT_BALANCE),
    "mean_difference": Field("Mean difference", "K"),
    "effectiveness": Field("Effectiveness"),
    "NTU": Field(symbols("NTU")),
}


def points_table(points: Sequence[OperatingPoint]) -> DataTable:
    keys = [key for key in _FIELDS if any(key in point.results for point in points)]
    rows: list[list[Cell]] = []
    for point in points:
        setting = point.setting
        settled = "yes" if setting.is_steady else "no"
        rows.append(
            [setting.id, setting.arrangement, *map(point.results.get, keys), settled, str(point.left_out or "")]
        )
    fields = [Field("Point"), Field("Arrangement"), *(_FIELDS[key] for key in keys)]
    fields += [Field("Settled"), Field("Left out of the fit")]
    return DataTable(
        "points",
        "The operating points, each result ± its standard uncertainty. The heat balance is the heat given off over "
        "that taken up.",
        fields,
        rows,
        folded=len(rows) > 30,
    )


def streams_table(points: Sequence[OperatingPoint]) -> DataTable:
    rows: list[list[Cell]] = [
        [p.setting.id, name, s.inlet, s.outlet, s.flow, "measured" if s.measured else "the balance", p.duties.get(name)]
        for p in points
        for name, s in p.streams.items()
    ]
    fields = [Field("Point"), Field("Stream"), Field("Inlet", "°C"), Field("Outlet", "°C"), Field("Flow", "kg/s")]
    fields += [Field("Flow from", title="Source of the flow"), Field("Duty", "W")]
    return DataTable("streams", "Each stream, and the heat that it takes up.", fields, rows, folded=True)


def film_table(film: TubeFilm) -> DataTable:
    columns = [film.reynolds, film.prandtl, film.nusselt, film.fitted, *film.applicable.values()]
    rows: list[list[Cell]] = [
        [point.setting.id, *map(float, row), regime_at(row[0]).value]
        for point, *row in zip(film.points, *columns, strict=True)
    ]
    names = ("Point", "Re", "Pr", "Nu", "Nu, fit", *(f"Nu, {name}" for name in film.applicable), "Regime")
    return DataTable("tube-film", "The film in the tube, point by point.", [Field(n) for n in names], rows, folded=True)


def fitted_constants(result: ExchangerResult) -> dict[str, dict[Field, Estimate]]:
    found: dict[str, dict[Field, Estimate]] = {}
    if wilson := result.wilson:
        found["Wilson fit"] = {Field(symbols(result.wilson_resistance_symbol), "K/W"): wilson.resistance}
        for name, side in wilson.sides.items():
            found["Wilson fit"][Field(say("`c` of {name} at {flow:g kg/s}", name=name, flow=1), "K/W")] = (
                side.coefficient
            )
            found["Wilson fit"][Field(say("`n` of {name}", name=name))] = side.exponent
    if film := result.film:
        found["Tube"] = {Field(symbols(name)): each for name, each in film.constants.items()}
        if film.resistance:
            found["Tube"][Field(symbols("R"), "K/W")] = film.resistance
    if result.conductances:
        found["Surfaces"] = {
            Field(say("`kF` {a}–{b}", a=a, b=b), "W/K"): each for (a, b), each in result.conductances.surfaces.items()
        }
    return found


def constants_table(constants: Mapping[str, Mapping[Field, Estimate]]) -> DataTable:
    rows: list[list[Cell]] = []
    for subject, own in constants.items():
        for field, estimate in own.items():
            value = WithUnit(estimate, field.unit) if field.unit else estimate
            interval = interval_text(estimate, field.unit) if field.unit else estimate.interval_text
            rows.append([subject, field.name, value, interval if estimate.u else "fixed"])
    fields = [Field("Of", title="Fit"), Field("Constant"), Field("Value", is_exponent=True), Field("95 % interval")]
    return DataTable("constants", "The fitted constants, each ± its standard uncertainty.", fields, rows)


def summary_table(points: Sequence[OperatingPoint]) -> list[DataTable]:
    sound = [point for point in points if "kF" in point.results and not point.left_out]
    labels: dict[Field, Sequence[Cell]] = {Field("Point"): [point.setting.id for point in sound]}
    for name in points[0].streams:
        metered = [point.streams[name].flow if point.streams[name].measured else None for point in sound]
        labels[Field(f"Flow of {name}", "kg/h", 3)] = [flow and 3600 * flow for flow in metered]
    return summary.summary_table(labels, _FIELDS["kF"], [point.results["kF"] for point in sound])


def rig_table(result: ExchangerResult) -> DataTable:
    exchanger = result.study.exchanger
    arrangements = dict.fromkeys(point.setting.arrangement for point in result.points)
    rows = [["Arrangement", ", ".join(filter(None, arrangements)) or "not needed"]]
    if exchanger.area:
        rows.append(["Area", stated_text(exchanger.area)])
    for key, value in exchanger.tube or ():
        if exchanger.tube and key in exchanger.tube.model_fields_set:
            rows.append(
                [f"Tube: {key.replace('_', ' ')}", stated_text(value) if isinstance(value, Quantity) else str(value)]
            )
    return DataTable(
        "rig",
        "The exchanger, as stated. The tube's diameter is the inner one.",
        [Field("Quantity"), Field("Value")],
        rows,
    )
