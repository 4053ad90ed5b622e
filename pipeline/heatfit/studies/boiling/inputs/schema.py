"""The sections of a boiling study, and the fluid that a series names."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PlainValidator, model_validator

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
    type: Literal["tube", "rod"] = schema.required(
        "Type of heater", "The liquid boils on the outside of a tube or on the end of a rod."
    )
    diameter: schema.Length | None = schema.optional("Diameter", "This is the outer diameter of the tube or the rod.")
    length: schema.Length | None = schema.optional("Heated length", "The tube is heated over this length.")
    wall_thickness: schema.Length | None = schema.optional(
        "Wall thickness", "A tube that its own current heats has this wall, with the sensors in its bore."
    )
    sensor_depth: schema.Depth | None = schema.optional(
        "Depth of the sensors", "In a tube that is heated from inside, the sensors lie this far below the surface."
    )
    depths: tuple[schema.Depth, ...] = schema.optional(
        "Depth", "Each of a rod's thermocouples lies this far below the boiling surface.", default=()
    )
    conductivity: schema.Conductivity | None = schema.optional(
        "Conductivity", "The heater's material has this thermal conductivity."
    )
    conductivities: dict[schema.Temperature, schema.Conductivity] = schema.optional(
        "Conductivity by temperature",
        "A line through these gives a rod's conductivity at each temperature.",
        default_factory=dict,
    )
    side_loss: Annotated[Quantity, schema.quantity_of(dim.COEFFICIENT, sign="not negative")] | None = schema.optional(
        "Loss from the rod's side", "The side loses heat to the room with this coefficient; it is fitted unless stated."
    )
    room_temperature: schema.Temperature | None = schema.optional(
        "Room temperature", "The rod's side loses its heat to this temperature, or else to 22 °C."
    )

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
    voltage: ChannelSpec | None = schema.optional("Voltage", "With the current, this voltage gives the heater's power.")
    current: ChannelSpec | None = schema.optional("Current", "With the voltage, this current gives the heater's power.")
    power: ChannelSpec | None = schema.optional("Heater power", "The heater gives this power.")
    flux: ChannelSpec | None = schema.optional("Heat flux", "This heat flux passes the boiling surface.")
    wall: ChannelSpec | None = schema.optional(
        "Heater temperature", "These thermocouples lie in the tube's wall or along the rod."
    )
    superheat: ChannelSpec | None = schema.optional(
        "Superheat", "The surface is this much hotter than the boiling point."
    )
    alpha: ChannelSpec | None = schema.optional(
        "Film coefficient", "This heat-transfer coefficient has been worked out already."
    )
    saturation: ChannelSpec | None = schema.optional(
        "Liquid temperature", "This is the temperature of the boiling liquid or of its vapour."
    )
    pressure: ChannelSpec | None = schema.optional("Pressure", "The liquid boils at this pressure.")


class BoilingFitSpec(schema.Section):
    n: Exponent = schema.optional(
        "Exponent of the flux",
        "It is fitted for each series, unless it is stated or shared among series.",
        default=FREE,
    )
    m: Exponent = schema.optional(
        "Exponent of the pressure",
        "It is fitted for each series, unless it is stated or shared among series.",
        default=FREE,
    )
    direction: Literal["rising", "falling"] | None = schema.optional(
        "Direction of the flux", "Only the points taken with rising flux, or with falling flux, are fitted."
    )
    lowest_flux: schema.HeatFlux | None = schema.optional(
        "Lowest flux of boiling", "Points below this flux are left out, in place of a search for natural convection."
    )
    highest_flux: schema.HeatFlux | None = schema.optional(
        "Highest flux of the fit", "Points above this flux are left out of the fit."
    )


class BoilingSeries(schema.Section):
    fluid: str = schema.required("Fluid", "This fluid boils in the series.")
    title: str | None = schema.optional(
        "Title of the series", "This stands for the series' name in figures and tables."
    )
    properties: FileSpec | None = schema.optional(
        "Saturation table", "This table gives your own properties of the boiling fluid."
    )
    critical_pressure: schema.Pressure | None = schema.optional(
        "Critical pressure", "This replaces the fluid's built-in critical pressure."
    )
    critical_temperature: schema.Temperature | None = schema.optional(
        "Critical temperature", "This replaces the fluid's built-in critical temperature."
    )
    molar_mass: float | None = schema.optional(
        "Molar mass", "This replaces the fluid's built-in molar mass, in kg/kmol.", gt=0
    )
    n: Exponent | None = schema.optional("Exponent of the flux", "This replaces the study's choice for this series.")
    m: Exponent | None = schema.optional(
        "Exponent of the pressure", "This replaces the study's choice for this series."
    )
    roughness_rz: schema.Length | None = schema.optional(
        "Roughness Rz", "Danilova's correlation takes this roughness of the surface."
    )
    roughness_ra: schema.Length | None = schema.optional(
        "Roughness Ra", "Gorenflo's correlation takes this roughness, or else 0.4 µm."
    )
    roughness_rp: schema.Length | None = schema.optional(
        "Roughness Rp", "Cooper's correlation takes this roughness, or else 1 µm."
    )
    gorenflo_alpha0: schema.Coefficient | None = schema.optional(
        "Gorenflo's reference value", "Gorenflo's correlation needs this for a fluid that it does not tabulate."
    )
    aladiev_b: float | None = schema.optional(
        "Aladiev's constant", "Aladiev's correlation is compared only if this constant is stated.", gt=0
    )
    tolubinsky_w: Annotated[Quantity, schema.quantity_of(dim.VELOCITY)] | None = schema.optional(
        "Tolubinsky's growth rate", "Tolubinsky's correlation is compared only if the bubbles' growth rate is stated."
    )
    ratiani_x: float | None = schema.optional(
        "Ratiani's constant", "Ratiani's correlation is compared only if this constant is stated."
    )
    inferred: schema.Names = schema.optional(
        "Inferred inputs", "The report marks these inputs of the correlations as inferred.", default=()
    )

    @property
    def inputs(self) -> dict[str, float]:
        """What the published correlations may ask for, in SI."""
        return {key: v.value if isinstance(v, Quantity) else v for key, v in self if isinstance(v, float | Quantity)}


class Compare(schema.Section):
    pressure: schema.Pressure | None = schema.optional(
        "Reference pressure", "Series and published correlations are compared at this pressure."
    )
    flux: schema.HeatFlux | None = schema.optional(
        "Reference flux", "Series and published correlations are compared at this heat flux."
    )
    temperatures: tuple[schema.Temperature, ...] = schema.optional(
        "Temperatures of the ratios", "The ratios between series are tabulated at these boiling points.", default=()
    )
    fluxes: tuple[schema.HeatFlux, ...] = schema.optional(
        "Fluxes of the ratios", "The ratios between series are tabulated at these heat fluxes.", default=()
    )
    series: schema.Names = schema.optional(
        "Series to compare", "These series are shown in the figure of the fluids, or else all.", default=()
    )
    curves: tuple[MethodName, ...] = schema.optional(
        "Correlations to draw", "These published correlations are drawn against the pressure.", default=()
    )
    correlation: MethodName = schema.optional(
        "Correlation for further fluids", "This published correlation predicts the further fluids.", default="cooper"
    )
    fluids: schema.Names = schema.optional(
        "Further fluids", "These fluids were not measured, and are predicted for comparison.", default=()
    )
    reference_fluid: str | None = schema.optional("Reference fluid", "The further fluids are compared with this one.")


LogHolds = Literal["one point", "steps", "ramp"]


class BoilingRun(RunSpec):
    log_holds: LogHolds | None = schema.optional(
        "What the log holds", "This run's log holds one point, steps or a ramp, whatever the study says."
    )
    series: schema.Name | None = schema.optional(
        "Series", "The run belongs to this series, which must be named if there are several."
    )
    channels: BoilingChannels | None = schema.optional("Channels", "These replace the study's channels in this run.")


class BoilingStudy(MeasuredSpec):
    log_holds: LogHolds | None = schema.optional(
        "What a log holds", "Each log holds one point, steps or a ramp; this is detected unless stated."
    )
    heater: Heater | None = schema.optional("Heater", "These describe the tube or the rod on which the liquid boils.")
    channels: BoilingChannels = schema.required(
        "Channels", "These say which column or value gives each measured quantity."
    )
    fit: BoilingFitSpec = schema.optional(
        "Fit", "These say how the power law is fitted.", default_factory=BoilingFitSpec
    )
    series: dict[str, BoilingSeries] = schema.required(
        "Series", "Each series, of one fluid on one surface, gets its own power law.", min_length=1
    )
    compare: Compare = schema.optional(
        "Comparison", "These say how the series and the published correlations are compared.", default_factory=Compare
    )
    points: SeriesPointsFile | None = schema.optional(
        "Table of points", "This table, with one steady point to a row, stands in place of runs."
    )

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
