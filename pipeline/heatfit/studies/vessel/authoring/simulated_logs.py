"""A simulated vessel campaign: the logs that a rig with stated constants would leave."""

import datetime
from typing import Any, Literal

import numpy as np
from pydantic import Field

from heatfit.arrays import Array, floats
from heatfit.ingest.folder import Folder
from heatfit.ingest.study_file import StudyFile
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import PROPERTIES, Liquid
from heatfit.physics.fluids.water import (
    STANDARD_ATMOSPHERE,
    latent_heat,
    saturation_pressure,
    saturation_temperature,
    water,
)
from heatfit.physics.vessel.agitated import NusseltLaw
from heatfit.physics.vessel.side_heat import SideHeat
from heatfit.schema import Coefficient, Delay, Duration, HeatFlux, Length, MassFlow, Number, Section, Speed, Temperature
from heatfit.segment.events import USUAL_ROOM
from heatfit.studies import FILE_NAME
from heatfit.studies.authoring.simulation import Instruments, Recipe, log_text, study_text
from heatfit.studies.vessel.authoring.simulator import History, Operation, SimulatedVessel, run_history
from heatfit.studies.vessel.inputs.schema import Batch, Vessel, VesselSeries
from heatfit.units import Quantity, parse_quantity
from heatfit.units import dimensions as dim

_FIRST_RUN = datetime.datetime(2000, 1, 3, 9)
_WALL_SENSORS = {"W1": 0.96, "W2": 0.99, "W3": 1.01, "W4": 1.04}  # the film differs with height
_SHEET_ROWS = 12
_MOST_OF_THE_WAY = 0.8


class Stage(Section):
    start: Temperature
    end: Temperature
    film: Coefficient


class Heating(Stage):
    steam_pressure: str
    film_at_flux: HeatFlux | None = None


class Cooling(Stage):
    inlet: Temperature
    flows: tuple[MassFlow, ...] = Field(min_length=1)


class Thermostat(Section):
    """It ramps the jacket from `low` to `high` for one run, and back for the next."""

    low: Temperature
    high: Temperature
    film: Coefficient
    ramp_time: Duration
    hold: Delay
    """How long the log goes on once the batch has come most of the way."""


class TrueAgitator(VesselSeries):
    impeller_diameter: Length
    C: float = Field(gt=0)
    a: Number
    speeds: tuple[Speed, ...] = Field(min_length=1)


class VesselRecipe(Recipe):
    vessel: Vessel
    batch: Batch
    b: Number
    e: Number
    series: dict[str, TrueAgitator] = Field(min_length=1)
    heating: Heating | None = None
    cooling: Cooling | None = None
    thermostat: Thermostat | None = None
    wall_sensors: bool = True
    withheld: tuple[
        Literal["heat_loss", "room_temperature", "probe_lag", "wall_heat_capacity", "power_number"], ...
    ] = ()
    """Keys of [vessel] and of the series that the study is not told, so that it has to find them."""


def simulated_vessel(
    recipe: VesselRecipe, series: TrueAgitator, liquid: Liquid, factor: float = 1.0
) -> SimulatedVessel:
    vessel = recipe.vessel
    stated = [recipe.batch.mass, vessel.diameter, vessel.area, vessel.wall_thickness, vessel.wall_conductivity]
    values = [quantity.value for quantity in [*stated, vessel.wall_heat_capacity] if quantity and quantity.value]
    if len(values) < 6:
        message = "A simulation needs the batch's mass, and the vessel's diameter, area and all three wall_ constants."
        raise InputError("missing_key", "", message)
    mass, diameter, area, thickness, conductivity, capacity = values

    def optional(quantity: Quantity | None, default: float = 0.0) -> float:
        return quantity.value if quantity else default

    room = optional(vessel.room_temperature, USUAL_ROOM)
    return SimulatedVessel(
        liquid=liquid,
        mass=mass,
        diameter=diameter,
        area=area,
        thickness=thickness,
        conductivity=conductivity,
        wall_heat_capacity=capacity,
        impeller=series.impeller_diameter.value,
        law=NusseltLaw("", (series.C * factor, series.a, recipe.b, recipe.e)),
        lining=optional(vessel.lining_resistance),
        side_heat=SideHeat(room, optional(vessel.heat_loss), 0.0, series.power_number or 0.0, 0.0),
        probe_lag=optional(vessel.probe_lag),
    )


def _thermostat_runs(thermostat: Thermostat, speed: float) -> dict[str, Operation]:
    low, high = thermostat.low.value, thermostat.high.value
    if high <= low:
        raise InputError("bad_value", "thermostat", "high must lie above low. Correct one of them.")
    ramp = (high - low) / thermostat.ramp_time.value

    def towards(start: float, service: float) -> Operation:
        end = start + _MOST_OF_THE_WAY * (service - start)
        return Operation(
            speed, start, end, service, thermostat.film.value, ramp=ramp, linger=max(thermostat.hold.value, 1.0)
        )

    return {"H": towards(low, high), "C": towards(high, low)}


def operations(recipe: VesselRecipe, speed: float, turn: int) -> dict[str, Operation]:
    """One heating and one cooling at this speed. The coolant flows are taken in turn."""
    if recipe.thermostat:
        if recipe.heating or recipe.cooling:
            raise InputError("bad_value", "thermostat", "It heats and cools. Remove [heating] and [cooling].")
        return _thermostat_runs(recipe.thermostat, speed)
    found = {}
    if heating := recipe.heating:
        pressure = parse_quantity(heating.steam_pressure, dim.PRESSURE, ambient_pressure=STANDARD_ATMOSPHERE)
        steam, flux = float(saturation_temperature(pressure.value)), heating.film_at_flux
        found["H"] = Operation(
            speed,
            heating.start.value,
            heating.end.value,
            steam,
            heating.film.value,
            film_at_flux=flux.value if flux else None,
            is_steam=True,
        )
    if cooling := recipe.cooling:
        flow, inlet = cooling.flows[turn % len(cooling.flows)].value, cooling.inlet.value
        film = cooling.film.value * (flow / cooling.flows[0].value) ** 0.8
        found["C"] = Operation(speed, cooling.start.value, cooling.end.value, inlet, film, flow * _coolant_cp(inlet))
    for operation in found.values():
        if not (operation.end - operation.start) * (operation.service - operation.end) > 0:
            raise InputError("bad_value", "", "The end temperature must lie between the start and the service's.")
    return found


def _coolant_cp(inlet: float) -> float:
    return float(water().cp(inlet + 5))


def logger_columns(history: History, operation: Operation, instruments: Instruments, wall: bool) -> dict[str, Array]:
    """Return the columns that the logger records, by their headers."""
    truths = {"T1": history.probe, "T2": history.probe}
    if wall:
        truths |= {name: history.batch + f * (history.mid_wall - history.batch) for name, f in _WALL_SENSORS.items()}
    if operation.ramp:
        truths["Jacket"] = operation.service_at(history.time)
    elif not operation.is_steam:
        inlet = np.full(len(history.time), operation.service)
        truths |= {"CW in": inlet, "CW out": inlet - history.power / operation.capacity_rate}
    columns = {f"{name} (°C)": instruments.thermocouple(name, truth) for name, truth in truths.items()}
    if operation.is_steam:  # with the valve shut, the jacket follows the wall, and air leaks in below 100 °C
        jacket = history.outer_wall + history.valve * (operation.service - history.outer_wall)
        floor = min(STANDARD_ATMOSPHERE, float(saturation_pressure(operation.service)))
        gauge = np.maximum(saturation_pressure(jacket), floor) - STANDARD_ATMOSPHERE
        columns["Steam (barg)"] = gauge / 1e5 + instruments.jitter(
            0.002 * bool(instruments.noise.temperature), len(gauge)
        )
    return columns


def _run_files(
    name: str,
    begin: datetime.datetime,
    history: History,
    operation: Operation,
    recipe: VesselRecipe,
    tools: Instruments,
) -> dict[str, str]:
    stamps = [begin + datetime.timedelta(seconds=float(seconds)) for seconds in history.time]
    clock = "%H:%M:%S" + (".%f" if recipe.interval.value % 1 else "")
    columns = logger_columns(history, operation, tools, recipe.wall_sensors)
    formats = {header: (values, ".3f" if "bar" in header else ".2f") for header, values in columns.items()}
    files = {f"logs/{name}.csv": log_text({"Time": (stamps, f"%Y-%m-%d {clock}"), **formats})}
    if operation.ramp:
        return files
    rows = np.arange(0, len(stamps), max(1, len(stamps) // _SHEET_ROWS))
    if operation.is_steam:
        sheet, header, readings = "condensate", "Bucket (kg)", history.supplied[rows] / latent_heat(operation.service)
    else:
        flow = operation.capacity_rate / _coolant_cp(operation.service)
        scale = 100 * (flow / _full_flow(recipe)) ** (1 / 1.1) + tools.random.normal(0, 0.25, len(rows))
        sheet, header, readings = "rotameter", "Scale", np.round(2 * scale * (history.valve[rows] == 1)) / 2
    typed: dict[str, tuple[Any, str]] = {
        "Time": ([stamps[row] for row in rows], clock),
        header: (readings, ".3f" if "kg" in header else ".1f"),
    }
    return files | {f"logs/{name}-{sheet}.csv": log_text(typed)}


def _full_flow(recipe: VesselRecipe) -> float:
    return 1.4 * max(flow.value for flow in recipe.cooling.flows) if recipe.cooling else 0.0


def _channels(recipe: VesselRecipe, tools: Instruments) -> dict[str, Any]:
    channels: dict[str, Any] = {"batch": tools.channel("T1", "T2")}
    if recipe.wall_sensors:
        channels["wall"] = tools.channel(*_WALL_SENSORS)
    if recipe.thermostat:
        channels["jacket"] = tools.channel("Jacket")
    if recipe.heating:
        channels |= {"steam_pressure": "Steam", "condensate": {"column": "Bucket", "reading": "cumulative"}}
    if recipe.cooling:
        channels |= {"coolant_in": tools.channel("CW in"), "coolant_out": tools.channel("CW out")}
        channels["coolant_flow"] = {"column": "Scale", "calibration": "rotameter.csv"}
    return channels


def _property_table(liquid: Liquid) -> str:
    temperature = np.linspace(liquid.viscosity.low, liquid.viscosity.high, 61)
    units = ("kg/m3", "J/(kg K)", "Pa s", "W/(m K)")
    columns = {f"{n} ({u})": (getattr(liquid, n)(temperature), ".7g") for n, u in zip(PROPERTIES, units, strict=True)}
    return log_text({"temperature (°C)": (temperature, ".7g"), **columns})


def simulate_campaign(file: StudyFile, seed: int) -> dict[str, str]:
    recipe = file.validate(VesselRecipe, file.data)
    liquid = recipe.batch.load(Folder(file.path.parent), file.place("batch"))
    tools = Instruments(recipe.noise, recipe.interval.value, np.random.default_rng(seed))
    files: dict[str, str] = {}
    runs: list[dict[str, Any]] = []
    settings = [(name, speed) for name, series in recipe.series.items() for speed in series.speeds]
    try:
        for turn, (series, speed) in enumerate(settings):
            for letter, operation in operations(recipe, speed.value, turn).items():
                vessel = simulated_vessel(recipe, recipe.series[series], liquid, tools.run_factor())
                history = run_history(vessel, operation, recipe.interval.value)
                name, begin = f"{letter}{turn + 1:02}", _FIRST_RUN + datetime.timedelta(days=len(runs))
                logs = _run_files(name, begin, history, operation, recipe, tools)
                runs.append({"id": name, "series": series, "speed": speed.text, "logs": list(logs)})
                files |= logs
    except InputError as error:
        raise error.within(file.path.name) from None
    batch = dict(file.data["batch"])
    if recipe.batch.properties:
        files["simulated-liquid.csv"], batch["properties"] = _property_table(liquid), "simulated-liquid.csv"
    if recipe.cooling:
        scale = floats(range(5, 101, 5))
        flow = 3600 * (_full_flow(recipe) * (scale / 100) ** 1.1)
        files["rotameter.csv"] = log_text({"reading": (scale, ".0f"), "flow (kg/h)": (flow, ".5g")})
    sections = {
        "vessel": {key: value for key, value in file.data["vessel"].items() if key not in recipe.withheld},
        "batch": batch,
        "channels": _channels(recipe, tools),
        "fit": {"b": file.data["b"], "e": file.data["e"]},
        "series": {
            name: {
                key: value for key, value in series.items() if key in VesselSeries.model_fields.keys() - recipe.withheld
            }
            for name, series in file.data["series"].items()
        },
        "runs": runs,
    }
    return files | {FILE_NAME: study_text(recipe, sections)}
