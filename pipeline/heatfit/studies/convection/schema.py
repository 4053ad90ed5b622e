"""The sections of a convection study."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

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
    shape: Literal["cylinder", "sphere", "plate", "other"] = "other"
    diameter: schema.Length | None = None
    length: schema.Length | None = None
    width: schema.Length | None = None
    thickness: schema.Length | None = None
    ends: bool = False
    faces: Literal[1, 2] = 2
    orientation: Literal["horizontal", "vertical"] | None = None
    area: schema.Area | None = None
    mass: schema.Mass | None = None
    material: Annotated[str, PlainValidator(_read_material)] | None = None
    density: schema.Density | None = None
    cp: schema.SpecificHeat | None = None
    conductivity: schema.Conductivity | None = None
    diffusivity: Annotated[Quantity, schema.quantity_of(dim.DIFFUSIVITY)] | None = None
    emissivity: Ratio | None = None
    end_loss: Annotated[Quantity, schema.quantity_of(dim.CONDUCTANCE, dim.FRACTION, sign="not negative")] | None = None
    sensor: Literal["centre", "surface"] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "BodySpec":
        if self.emissivity and self.emissivity.value > 1:
            raise InputError("bad_value", "emissivity", "An emissivity lies between 0 and 1. Correct the number.")
        if self.diffusivity and (self.density or self.cp or self.mass):
            message = "With the conductivity, the diffusivity stands for density and cp. Give one or the other."
            raise InputError("bad_value", "diffusivity", message)
        return self


class StreamSpec(LiquidSpec):
    gas_pressure: schema.Pressure | None = None
    velocity_factor: Ratio | None = None
    duct_area: schema.Area | None = None
    duct_width: schema.Length | None = None
    fan_calibration: FileSpec | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "StreamSpec":
        if self.duct_area and self.duct_width:
            raise InputError("bad_value", "duct_width", "Give duct_area or duct_width, not both.")
        if self.velocity_factor and not self.velocity_factor.value:
            raise InputError("bad_value", "velocity_factor", "It must be positive. Correct the number.")
        return self


class ConvectionChannels(schema.Section):
    body: ChannelSpec | None = None
    stream: ChannelSpec | None = None
    power: ChannelSpec | None = None
    voltage: ChannelSpec | None = None
    current: ChannelSpec | None = None
    velocity: ChannelSpec | None = None
    dynamic_pressure: ChannelSpec | None = None


class ConvectionFit(schema.Section):
    a: schema.Exponent = None


class ConvectionSeries(schema.Section):
    title: str | None = None
    body: BodySpec | None = None
    stream: StreamSpec | None = None


class ConvectionRun(RunSpec):
    series: schema.Name | None = None
    velocity: ChannelSpec | None = None
    dynamic_pressure: ChannelSpec | None = None
    fan: Annotated[str, BeforeValidator(str)] | None = None
    mode: Mode | None = None
    steady: bool | None = None
    body: BodySpec | None = None
    channels: ConvectionChannels | None = None


class ConvectionStudy(MeasuredSpec):
    body: BodySpec = Field(default_factory=BodySpec)
    stream: StreamSpec
    channels: ConvectionChannels
    fit: ConvectionFit = Field(default_factory=ConvectionFit)
    series: dict[str, ConvectionSeries] = Field(default_factory=dict)
    points: SeriesPointsFile | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "ConvectionStudy":
        if self.has_logs and self.points:
            raise InputError("bad_value", "points", "Give runs or a table of points, not both.")
        return self
