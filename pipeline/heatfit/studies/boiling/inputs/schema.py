"""The sections of a boiling study, and the fluid that a series names."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from heatfit import schema
from heatfit.campaign.context import StudyContext
from heatfit.campaign.runs import RunSpec
from heatfit.campaign.steady.from_table import SeriesPointsFile
from heatfit.ingest.saturation_table import read_saturated
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.messages import InputError, suggest
from heatfit.physics.boiling import method_named
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.fluids.saturation import SaturatedFluid, saturated
from heatfit.studies.common.kind import MeasuredSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

FREE, SHARED, PER_FLUID = "free", "shared", "per-fluid"


def _exponent(value: Any) -> float | str:
    if value in (SHARED, PER_FLUID):
        return str(value)
    try:
        number = schema.read_exponent(value)
    except InputError as error:
        raise InputError(error.code, "", f'{error.message} "shared" and "per-fluid" tie it among series.') from None
    return FREE if number is None else number


def _method(name: str) -> str:
    method_named(name)
    return name.casefold()


Exponent = Annotated[float | str, PlainValidator(_exponent)]
MethodName = Annotated[str, AfterValidator(_method)]


class Heater(schema.Section):
    type: Literal["tube", "rod"]
    diameter: schema.Length | None = None
    length: schema.Length | None = None
    wall_thickness: schema.Length | None = None
    sensor_depth: schema.Depth | None = None
    depths: tuple[schema.Depth, ...] = ()
    conductivity: schema.Conductivity | None = None
    conductivities: dict[schema.Temperature, schema.Conductivity] = Field(default_factory=dict)
    side_loss: Annotated[Quantity, schema.quantity_of(dim.COEFFICIENT, sign="not negative")] | None = None
    room_temperature: schema.Temperature | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "Heater":
        for_rods = self.conductivities or self.side_loss or self.room_temperature
        temperatures = {temperature.value for temperature in self.conductivities}
        for wrong, message in (
            (for_rods and self.type != "rod", "conductivities, side_loss and room_temperature are for a rod."),
            (self.conductivity and self.conductivities, "Give conductivity or conductivities, not both."),
            (len(temperatures) == 1, "conductivities needs two or more temperatures."),
            (self.side_loss and self.side_loss.value and not self.diameter, "A side loss needs the rod's diameter."),
        ):
            if wrong:
                raise InputError("bad_value", "", message)
        return self

    @model_validator(mode="after")
    def _complete(self) -> "Heater":
        inside = self.sensor_depth or self.wall_thickness
        if self.type == "rod":
            wrong = not (len({depth.value for depth in self.depths}) > 1 and (self.conductivity or self.conductivities))
            message = "A rod needs its conductivity, and the depths of two or more thermocouples below the surface."
        elif not (self.diameter and inside and (self.conductivity or not inside.value)):
            wrong = True
            message = (
                "A tube needs diameter, conductivity, and either wall_thickness (if its own current heats it) or "
                'sensor_depth (if it is heated from inside; "0 mm" for sensors on the surface).'
            )
        else:
            wrong, message = 2 * inside.value >= self.diameter.value, "The wall is thicker than the radius. Correct it."
        if wrong:
            raise InputError("missing_key", "", message)
        return self


class BoilingChannels(schema.Section):
    voltage: ChannelSpec | None = None
    current: ChannelSpec | None = None
    power: ChannelSpec | None = None
    flux: ChannelSpec | None = None
    wall: ChannelSpec | None = None
    superheat: ChannelSpec | None = None
    alpha: ChannelSpec | None = None
    saturation: ChannelSpec | None = None
    pressure: ChannelSpec | None = None


class BoilingFitSpec(schema.Section):
    n: Exponent = FREE
    m: Exponent = FREE
    direction: Literal["rising", "falling"] | None = None
    lowest_flux: schema.HeatFlux | None = None
    highest_flux: schema.HeatFlux | None = None


class BoilingSeries(schema.Section):
    fluid: str
    title: str | None = None
    properties: FileSpec | None = None
    critical_pressure: schema.Pressure | None = None
    critical_temperature: schema.Temperature | None = None
    molar_mass: float | None = Field(default=None, gt=0)
    n: Exponent | None = None
    m: Exponent | None = None
    roughness_rz: schema.Length | None = None
    roughness_ra: schema.Length | None = None
    roughness_rp: schema.Length | None = None
    gorenflo_alpha0: schema.Coefficient | None = None
    aladiev_b: float | None = Field(default=None, gt=0)
    tolubinsky_w: Annotated[Quantity, schema.quantity_of(dim.VELOCITY)] | None = None
    ratiani_x: float | None = None
    inferred: schema.Names = ()

    @property
    def inputs(self) -> dict[str, float]:
        """What the published correlations may ask for, in SI."""
        return {key: v.value if isinstance(v, Quantity) else v for key, v in self if isinstance(v, float | Quantity)}


class Compare(schema.Section):
    pressure: schema.Pressure | None = None
    flux: schema.HeatFlux | None = None
    temperatures: tuple[schema.Temperature, ...] = ()
    fluxes: tuple[schema.HeatFlux, ...] = ()
    series: schema.Names = ()
    curves: tuple[MethodName, ...] = ()
    correlation: MethodName = "cooper"
    fluids: schema.Names = ()
    reference_fluid: str | None = None


LogHolds = Literal["one point", "steps", "ramp"]


class BoilingRun(RunSpec):
    log_holds: LogHolds | None = None
    series: schema.Name | None = None
    channels: BoilingChannels | None = None


class BoilingStudy(MeasuredSpec):
    log_holds: LogHolds | None = None
    heater: Heater | None = None
    channels: BoilingChannels
    fit: BoilingFitSpec = Field(default_factory=BoilingFitSpec)
    series: dict[str, BoilingSeries] = Field(min_length=1)
    compare: Compare = Field(default_factory=Compare)
    points: SeriesPointsFile | None = None

    @model_validator(mode="after")
    def _known_series(self) -> "BoilingStudy":
        for name in self.compare.series:
            if name not in self.series:
                message = f'[compare] names the series "{name}", which does not exist. {suggest(name, self.series)}'
                raise InputError("bad_value", "", message)
        return self

    @model_validator(mode="after")
    def _one_source(self) -> "BoilingStudy":
        if self.has_logs == bool(self.points):
            raise InputError(
                "missing_key", "", 'Give [find_runs], [[runs]] or, above the first section, points = "table.csv".'
            )
        return self


def load_fluid(name: str, spec: BoilingSeries, context: StudyContext) -> SaturatedFluid:
    try:
        fluid = saturated(spec.fluid)
    except InputError as error:
        fluid = SaturatedFluid(spec.fluid, "" if spec.properties else "none known")
        if not spec.properties:
            context.warn(error.code, context.file.place("series", name, "fluid"), error.message)
    if spec.properties:
        fluid = read_saturated(context.folder.table(spec.properties), fluid)
    context.warnings += [notice.within(f"series {name}") for notice in fluid.doubts]
    constants = ("critical_pressure", "critical_temperature", "molar_mass")
    stated = {key: value for key, value in spec.inputs.items() if key in constants}
    if "critical_temperature" in stated:
        stated["critical_temperature"] += KELVIN
    return replace(fluid, constants={**fluid.constants, **stated})
