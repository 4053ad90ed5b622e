"""The sections of a boiling study."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from heatfit.campaign.runs import RunSpec
from heatfit.campaign.steady.from_table import PointsFile
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.messages import InputError, suggest
from heatfit.physics.boiling import method_named
from heatfit.schema import (
    Coefficient,
    Conductivity,
    Depth,
    HeatFlux,
    Length,
    Name,
    Names,
    Pressure,
    Section,
    Temperature,
    quantity_of,
    read_exponent,
)
from heatfit.studies.common.kind import MeasuredSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

FREE, SHARED, PER_FLUID = "free", "shared", "per-fluid"


def _exponent(value: Any) -> float | str:
    if value in (SHARED, PER_FLUID):
        return str(value)
    try:
        number = read_exponent(value)
    except InputError as error:
        raise InputError(error.code, "", f'{error.message} "shared" and "per-fluid" tie it among series.') from None
    return FREE if number is None else number


def _method(name: str) -> str:
    method_named(name)
    return name.casefold()


Exponent = Annotated[float | str, PlainValidator(_exponent)]
MethodName = Annotated[str, AfterValidator(_method)]


class Heater(Section):
    type: Literal["tube", "rod"]
    diameter: Length | None = None
    length: Length | None = None
    wall_thickness: Length | None = None
    sensor_depth: Depth | None = None
    depths: tuple[Depth, ...] = ()
    conductivity: Conductivity | None = None
    conductivities: dict[Temperature, Conductivity] = Field(default_factory=dict)
    side_loss: Annotated[Quantity, quantity_of(dim.COEFFICIENT, sign="not negative")] | None = None
    room_temperature: Temperature | None = None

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


class BoilingChannels(Section):
    voltage: ChannelSpec | None = None
    current: ChannelSpec | None = None
    power: ChannelSpec | None = None
    flux: ChannelSpec | None = None
    wall: ChannelSpec | None = None
    superheat: ChannelSpec | None = None
    alpha: ChannelSpec | None = None
    saturation: ChannelSpec | None = None
    pressure: ChannelSpec | None = None


class BoilingFitSpec(Section):
    n: Exponent = FREE
    m: Exponent = FREE
    direction: Literal["rising", "falling"] | None = None
    lowest_flux: HeatFlux | None = None


class BoilingSeries(Section):
    fluid: str
    title: str | None = None
    properties: FileSpec | None = None
    critical_pressure: Pressure | None = None
    critical_temperature: Temperature | None = None
    molar_mass: float | None = Field(default=None, gt=0)
    n: Exponent | None = None
    m: Exponent | None = None
    roughness_rz: Length | None = None
    roughness_ra: Length | None = None
    roughness_rp: Length | None = None
    gorenflo_alpha0: Coefficient | None = None
    aladiev_b: float | None = Field(default=None, gt=0)
    tolubinsky_w: Annotated[Quantity, quantity_of(dim.VELOCITY)] | None = None
    ratiani_x: float | None = None
    inferred: Names = ()

    @property
    def inputs(self) -> dict[str, float]:
        """What the published correlations may ask for, in SI."""
        return {key: v.value if isinstance(v, Quantity) else v for key, v in self if isinstance(v, float | Quantity)}


class Compare(Section):
    pressure: Pressure | None = None
    flux: HeatFlux | None = None
    temperatures: tuple[Temperature, ...] = ()
    fluxes: tuple[HeatFlux, ...] = ()
    series: Names = ()
    curves: tuple[MethodName, ...] = ()
    correlation: MethodName = "cooper"
    fluids: Names = ()
    reference_fluid: str | None = None


class BoilingRun(RunSpec):
    series: Name | None = None
    channels: BoilingChannels | None = None


class SeriesPointsFile(PointsFile):
    series_column: Name | None = None


class BoilingStudy(MeasuredSpec):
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
