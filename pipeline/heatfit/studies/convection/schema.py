"""The sections of a convection study."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator, model_validator

from heatfit import schema
from heatfit.campaign.runs import RunSpec
from heatfit.campaign.steady.from_table import SeriesPointsFile
from heatfit.campaign.transient.readings import Mode
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.ledger import standing_for
from heatfit.messages import InputError, suggest
from heatfit.physics.solids import MATERIALS
from heatfit.studies.common.kind import MeasuredSpec
from heatfit.studies.common.stated_inputs import LiquidSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

_OTHER_NAMES = {"aluminum": "aluminium", "stainless": "stainless steel", "pyrex": "borosilicate glass"}
_OTHER_NAMES |= {"carbon steel": "steel", "mild steel": "steel"}


def _read_material(value: Any) -> str:
    name = " ".join(str(value).casefold().replace("-", " ").replace("_", " ").split())
    if (name := _OTHER_NAMES.get(name, name)) not in MATERIALS:
        advice = f"{suggest(name, MATERIALS)} Or state density, cp and conductivity."
        raise InputError("bad_value", "", f'"{value}" is not a built-in material. {advice}')
    return name


def _read_ratio(value: Any) -> Quantity:
    """Read a plain number such as 0.7 or "0.7 +/- 0.05", or a percentage."""
    text = str(value) if "%" in str(value) or isinstance(value, Quantity) else f"{value} 1"
    ratio = schema.read_quantity(
        value if isinstance(value, Quantity) else standing_for(text, value), (dim.FRACTION,), "not negative"
    )
    return Quantity(ratio.value, ratio.u, ratio.dimension, standing_for(str(value), value))


Ratio = Annotated[Quantity, PlainValidator(_read_ratio)]


class BodySpec(schema.Section):
    shape: Literal["cylinder", "sphere", "plate", "other"] = schema.optional(
        "Shape",
        "The body is a cylinder across the stream, a sphere, a plate along it, or another shape.",
        default="other",
    )
    diameter: schema.Length | None = schema.optional(
        "Diameter", "Nu and Re of a cylinder or a sphere are based on this diameter."
    )
    length: schema.Length | None = schema.optional(
        "Length", "This is a cylinder's length, or another body's length along the stream."
    )
    width: schema.Length | None = schema.optional("Width", "A plate is this wide across the stream.")
    thickness: schema.Length | None = schema.optional("Thickness", "A plate is this thick.")
    ends: bool = schema.optional(
        "Ends count as surface", "The two ends of a cylinder give off heat as its side does.", default=False
    )
    faces: Literal[1, 2] = schema.optional(
        "Faces of the plate", "A plate has two faces in the stream, or one if the other is insulated.", default=2
    )
    orientation: Literal["horizontal", "vertical"] | None = schema.optional(
        "Orientation", "In a fluid at rest, a cylinder lies and a plate stands, unless this says otherwise."
    )
    area: schema.Area | None = schema.optional("Surface area", "This area outranks the one that the sizes give.")
    mass: schema.Mass | None = schema.optional(
        "Mass", "This mass outranks the one that the sizes and the density give."
    )
    material: Annotated[str, PlainValidator(_read_material)] | None = schema.optional(
        "Material", "The built-in properties of this material are used; steady runs need none."
    )
    density: schema.Density | None = schema.optional(
        "Density", "The body has this density, in place of its material's."
    )
    cp: schema.SpecificHeat | None = schema.optional(
        "Specific heat capacity", "The body has this specific heat capacity, in place of its material's."
    )
    conductivity: schema.Conductivity | None = schema.optional(
        "Conductivity", "The body has this thermal conductivity, in place of its material's."
    )
    diffusivity: Annotated[Quantity, schema.quantity_of(dim.DIFFUSIVITY)] | None = schema.optional(
        "Thermal diffusivity", "With the conductivity, this stands for the density and the heat capacity."
    )
    emissivity: Ratio | None = schema.optional(
        "Emissivity", "In a gas, the radiation of a surface with this emissivity is taken off."
    )
    end_loss: Annotated[Quantity, schema.quantity_of(dim.CONDUCTANCE, dim.FRACTION, sign="not negative")] | None = (
        schema.optional("End loss", "This conductance, or this share of the heat, leaves by ends, supports and leads.")
    )
    sensor: Literal["centre", "surface"] | None = schema.optional(
        "Place of the thermometer", "It reads the surface in a steady run and the centre otherwise, unless stated."
    )

    @model_validator(mode="after")
    def _consistent(self) -> "BodySpec":
        if self.emissivity and self.emissivity.value > 1:
            raise InputError("bad_value", "emissivity", "An emissivity lies between 0 and 1. Correct the number.")
        if self.diffusivity and (self.density or self.cp or self.mass):
            message = "With the conductivity, the diffusivity stands for density and cp. Give one or the other."
            raise InputError("bad_value", "diffusivity", message)
        return self


class StreamSpec(LiquidSpec):
    gas_pressure: schema.Pressure | None = schema.optional(
        "Gas pressure", "A gas has this pressure in place of the ambient one."
    )
    velocity_factor: Ratio | None = schema.optional(
        "Velocity factor", "The velocity at the body is this many times the measured one."
    )
    duct_area: schema.Area | None = schema.optional(
        "Section of the duct", "The velocity is raised by the share of this section that the body blocks."
    )
    duct_width: schema.Length | None = schema.optional(
        "Width of the duct", "The velocity is raised by the share of this width that the body blocks."
    )
    fan_calibration: FileSpec | None = schema.optional(
        "Fan calibration", "This table turns a fan's setting into a velocity."
    )

    @model_validator(mode="after")
    def _consistent(self) -> "StreamSpec":
        if self.duct_area and self.duct_width:
            raise InputError("bad_value", "duct_width", "Give duct_area or duct_width, not both.")
        if self.velocity_factor and not self.velocity_factor.value:
            raise InputError("bad_value", "velocity_factor", "It must be positive. Correct the number.")
        return self


class ConvectionChannels(schema.Section):
    body: ChannelSpec | None = schema.optional("Body temperature", "This is the temperature of the solid body.")
    stream: ChannelSpec | None = schema.optional(
        "Stream temperature", "This is the temperature of the air or the bath."
    )
    excess: ChannelSpec | None = schema.optional(
        "Body less stream", "This reading of a differential thermocouple stands in place of the body's temperature."
    )
    power: ChannelSpec | None = schema.optional("Heater power", "With a heater's power, a run is steady.")
    voltage: ChannelSpec | None = schema.optional("Voltage", "With the current, this voltage gives the heater's power.")
    current: ChannelSpec | None = schema.optional("Current", "With the voltage, this current gives the heater's power.")
    velocity: ChannelSpec | None = schema.optional(
        "Velocity", "The stream has this velocity, which is zero for a fluid at rest."
    )
    dynamic_pressure: ChannelSpec | None = schema.optional(
        "Dynamic pressure", "This head of a Pitot tube stands in place of the velocity."
    )


class ConvectionFit(schema.Section):
    a: schema.Exponent = schema.optional("Exponent of Re or Ra", "This exponent is fitted unless it is stated.")


class ConvectionSeries(schema.Section):
    title: str | None = schema.optional(
        "Title of the series", "This stands for the series' name in figures and tables."
    )
    body: BodySpec | None = schema.optional("Body", "These replace the study's description of the body in this series.")
    stream: StreamSpec | None = schema.optional(
        "Stream", "These replace the study's description of the stream in this series."
    )


class ConvectionRun(RunSpec):
    series: schema.Name | None = schema.optional(
        "Series", "The run belongs to this series, which must be named if there are several."
    )
    velocity: ChannelSpec | None = schema.optional(
        "Velocity", "The stream had this velocity, which is zero for a fluid at rest."
    )
    dynamic_pressure: ChannelSpec | None = schema.optional(
        "Dynamic pressure", "This head of a Pitot tube stands in place of the velocity."
    )
    fan: Annotated[str, BeforeValidator(str)] | None = schema.optional(
        "Fan setting", "The fan's calibration turns this setting into a velocity."
    )
    mode: Mode | None = schema.optional("Heating or cooling", "Of a log that holds both, this part is used.")
    steady: bool | None = schema.optional(
        "Steady run", "A run with a heater is steady; if this is denied, the cooling afterwards is used."
    )
    body: BodySpec | None = schema.optional("Body", "These replace the study's description of the body in this run.")
    channels: ConvectionChannels | None = schema.optional("Channels", "These replace the study's channels in this run.")


class ConvectionStudy(MeasuredSpec):
    body: BodySpec = schema.optional("Body", "These describe the solid body.", default_factory=BodySpec)
    stream: StreamSpec = schema.required("Stream", "These describe the fluid around the body.")
    channels: ConvectionChannels = schema.required(
        "Channels", "These say which column or value gives each measured quantity."
    )
    fit: ConvectionFit = schema.optional(
        "Fit", "These say how the correlation is fitted.", default_factory=ConvectionFit
    )
    series: dict[str, ConvectionSeries] = schema.optional(
        "Series", "Each series, such as one body, gets its own correlation.", default_factory=dict
    )
    points: SeriesPointsFile | None = schema.optional(
        "Table of points", "This table, with one steady point to a row, stands in place of runs."
    )

    @model_validator(mode="after")
    def _consistent(self) -> "ConvectionStudy":
        if self.channels.body and self.channels.excess:
            raise InputError("bad_value", "channels.excess", "Give body or excess, not both.")
        if self.has_logs and self.points:
            raise InputError("bad_value", "points", "Give runs or a table of points, not both.")
        return self
