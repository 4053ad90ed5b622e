"""The sections of a vessel study."""

from typing import Any, Literal

from pydantic import Field, model_validator

from heatfit.campaign.runs import RunSpec, overridden
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.messages import InputError
from heatfit.schema import (
    Area,
    Coefficient,
    Conductance,
    Conductivity,
    Delay,
    Exponent,
    HeatCapacity,
    Length,
    Mass,
    Name,
    Power,
    Resistance,
    Section,
    Share,
    Speed,
    Temperature,
)
from heatfit.studies.common.kind import StudySpec
from heatfit.studies.common.liquids import LiquidSpec

Mode = Literal["heating", "cooling"]


class Vessel(Section):
    diameter: Length
    area: Area
    wall_thickness: Length | None = None
    wall_conductivity: Conductivity | None = None
    wall_heat_capacity: HeatCapacity | None = None
    wall_sensor_depth: Length | None = None
    lining_resistance: Resistance | None = None
    jacket_height: Length | None = None
    coolant_film: Coefficient | None = None
    heat_loss: Conductance | None = None
    room_temperature: Temperature | None = None
    probe_lag: Delay | None = None
    details: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _consistent(self) -> "Vessel":
        if self.wall_sensor_depth and self.wall_thickness and self.wall_sensor_depth.value > self.wall_thickness.value:
            raise InputError("bad_value", "wall_sensor_depth", "This is more than wall_thickness. Correct one of them.")
        return self


class Batch(LiquidSpec):
    mass: Mass | None = None
    uncertainty: dict[Literal["density", "cp", "viscosity", "conductivity"], Share] = Field(default_factory=dict)

    def for_run(self, changes: "Batch | None") -> "Batch":
        if changes and (changes.fluid or changes.properties):
            return changes.model_copy(update={"mass": changes.mass or self.mass})
        return overridden(self, changes)


class Channels(Section):
    batch: ChannelSpec | None = None
    wall: ChannelSpec | None = None
    steam_temperature: ChannelSpec | None = None
    steam_pressure: ChannelSpec | None = None
    condensate: ChannelSpec | None = None
    condensate_duration: ChannelSpec | None = None
    condensate_temperature: ChannelSpec | None = None
    jacket: ChannelSpec | None = None
    coolant_in: ChannelSpec | None = None
    coolant_out: ChannelSpec | None = None
    coolant_flow: ChannelSpec | None = None
    speed: ChannelSpec | None = None


class FitSpec(Section):
    a: Exponent = None
    b: Exponent = 1 / 3
    e: Exponent = 0.14
    points_per_run: int = Field(default=8, ge=1, le=50)
    method: Literal["wall", "wilson", "stated"] | None = None
    corrections: bool = True
    cross_check: bool = False
    steam_film: Literal["fitted", "constant"] = "fitted"
    coolant_exponent: float = Field(default=0.8, gt=0, le=1.5)


class Series(Section):
    impeller_diameter: Length
    title: str | None = None
    power_number: float | None = Field(default=None, ge=0)
    details: dict[str, str] = Field(default_factory=dict)


class VesselRun(RunSpec):
    series: Name | None = None
    speed: Speed | None = None
    stirrer_power: Power | None = None
    mode: Mode | None = None
    area: Area | None = None
    batch: Batch | None = None
    channels: Channels | None = None


class VesselStudy(StudySpec):
    vessel: Vessel
    batch: Batch
    coolant: LiquidSpec = Field(default_factory=lambda: LiquidSpec(fluid="water"))
    channels: Channels
    fit: FitSpec = Field(default_factory=FitSpec)
    series: dict[str, Series] = Field(min_length=1)
    runs: Any = None

    @model_validator(mode="after")
    def _consistent(self) -> "VesselStudy":
        for name, series in self.series.items():
            if series.impeller_diameter.value >= self.vessel.diameter.value:
                message = f"The impeller of {name} is no smaller than the vessel. Check both diameters."
                raise InputError("bad_value", "series", message)
        return self
