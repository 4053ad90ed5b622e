"""The sections of a vessel study."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from heatfit import schema
from heatfit.campaign.runs import RunSpec, overridden
from heatfit.campaign.steady.from_table import SeriesPointsFile
from heatfit.campaign.transient.readings import Mode
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ledger import carry
from heatfit.messages import InputError
from heatfit.physics.vessel.shape import Bottom
from heatfit.studies.common.kind import MeasuredSpec
from heatfit.studies.common.stated_inputs import LiquidSpec
from heatfit.studies.vessel.energy_balance import priors

ONLY_SERIES = "all"
JACKET_SERVICES = ("steam_temperature", "steam_pressure", "jacket", "coolant_in")


def _refuse(wrong: object, key: str, message: str) -> None:
    if wrong:
        raise InputError("bad_value", key, message)


def _require_depth_in_wall(wall: "Vessel | Coil") -> None:
    if wall.wall_sensor_depth and wall.wall_thickness:
        too_deep = wall.wall_sensor_depth.value > wall.wall_thickness.value
        _refuse(too_deep, "wall_sensor_depth", "This is more than wall_thickness. Correct one of them.")


class Vessel(schema.Section):
    diameter: schema.Length | None = None
    area: schema.Area | None = None
    bottom: Bottom | None = None
    cone_angle: float | None = Field(default=None, gt=0, lt=180)
    jacket_top: schema.Length | None = None
    bottom_jacketed: bool = True
    wall_thickness: schema.Length | None = None
    wall_conductivity: schema.Conductivity | None = None
    wall_heat_capacity: schema.HeatCapacity | None = None
    wall_sensor_depth: schema.Length | None = None
    lining_resistance: schema.Resistance | None = None
    jacket_height: schema.Length | None = None
    coolant_film: schema.Coefficient | None = None
    heat_loss: schema.Conductance | None = None
    room_temperature: schema.Temperature | None = None
    probe_lag: schema.Delay | None = None
    insert_heat_capacity: schema.HeatCapacity | None = None
    bath_logged: bool | None = None
    details: dict[str, str] = Field(default_factory=dict)
    assumed: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _consistent(self) -> "Vessel":
        _require_depth_in_wall(self)
        _refuse(self.bottom and self.area, "bottom", "The bottom's shape gives the area. Remove it, or remove area.")
        _refuse(self.bottom and not self.diameter, "bottom", "The area from the filling needs the diameter. Add it.")
        for key in sorted({"jacket_top", "bottom_jacketed"} & self.model_fields_set):
            _refuse(not self.bottom, key, 'This serves the area from the filling. Add bottom, such as "flat".')
        message = 'bottom = "conical" and cone_angle, the whole angle at the tip in degrees, go together.'
        _refuse((self.bottom == "conical") != bool(self.cone_angle), "bottom", message)
        return self


class Coil(schema.Section):
    type: Literal["coil", "baffles"] = "coil"
    tube_diameter: schema.Length | None = None
    length: schema.Length | None = None
    area: schema.Area | None = None
    wall_thickness: schema.Length | None = None
    wall_conductivity: schema.Conductivity | None = None
    wall_sensor_depth: schema.Length | None = None
    lining_resistance: schema.Resistance | None = None
    coolant_film: schema.Coefficient | None = None
    conductance: schema.Conductance | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "Coil":
        _require_depth_in_wall(self)
        _refuse(self.length and self.area, "length", "The length gives the area. Remove one of the two.")
        for key in ("length", "wall_thickness"):
            _refuse(getattr(self, key) and not self.tube_diameter, key, "This needs tube_diameter, the outer. Add it.")
        if self.wall_thickness and self.tube_diameter:
            is_solid = 2 * self.wall_thickness.value >= self.tube_diameter.value
            _refuse(is_solid, "wall_thickness", "This leaves no bore in the tube. Check it and tube_diameter.")
        return self


class Batch(LiquidSpec):
    mass: schema.Mass | None = None
    volume: schema.Volume | None = None
    volume_temperature: schema.Temperature | None = None
    flow_index: float | None = Field(default=None, gt=0, le=2)
    shear_rate: schema.Speed | None = None
    uncertainty: dict[Literal["density", "cp", "viscosity", "conductivity"], schema.Share] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _consistent(self) -> "Batch":
        _refuse(self.mass and self.volume, "volume", "Give the mass or the volume, not both.")
        message = (
            "flow_index and shear_rate go together. The latter is the rate at which the liquid's viscosities hold: "
            '"1 1/s" if they are the consistency K.'
        )
        _refuse((self.flow_index is None) != (self.shear_rate is None), "flow_index", message)
        return self

    def for_run(self, changes: "Batch | None") -> "Batch":
        """Another liquid keeps only the amount. An amount of the run's own replaces the study's, in either form."""
        if changes is None:
            return self
        amount = changes if changes.mass or changes.volume else self
        batch = changes if changes.fluid or changes.properties else overridden(self, changes)
        filled_at = changes.volume_temperature or self.volume_temperature
        return batch.model_copy(update={"mass": amount.mass, "volume": amount.volume, "volume_temperature": filled_at})


class VesselChannels(schema.Section):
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
    heater: ChannelSpec | None = None
    feed_temperature: ChannelSpec | None = None
    feed_flow: ChannelSpec | None = None
    coil_in: ChannelSpec | None = None
    coil_out: ChannelSpec | None = None
    coil_flow: ChannelSpec | None = None


class DoubtedExponent(float):
    """One that is stated with a standard uncertainty."""

    u: float
    text: str


def _read_doubted_exponent(value: Any) -> float | None:
    number, *doubt = re.split(r"\+/?-|±", str(value), maxsplit=1)
    if not doubt:
        return schema.read_exponent(value)
    middle, u = schema.read_exponent(number), schema.read_exponent(doubt[0])
    if middle is None or u is None or u < 0:
        raise InputError("bad_value", "", f'"{value}" is not an exponent. Write it as in "0.14 +/- 0.06".')
    exponent = DoubtedExponent(middle)
    exponent.u = u
    exponent.text = value
    return exponent


class VesselFit(schema.Section):
    a: schema.Exponent = None
    b: Annotated[float | None, PlainValidator(_read_doubted_exponent)] = priors.ASSUMED_B.expected
    e: Annotated[float | None, PlainValidator(_read_doubted_exponent)] = priors.ASSUMED_E.expected
    points_per_run: int = Field(default=8, ge=1, le=50)
    method: Literal["wall", "wilson", "stated"] | None = None
    corrections: bool = True
    cross_check: bool = False
    steam_film: Literal["fitted", "constant"] = "fitted"
    coolant_exponent: float = Field(default=0.8, gt=0, le=1.5)
    nusselt_length: Literal["vessel", "tube"] | None = None

    def doubt_of(self, exponent: str) -> float:
        """The standard uncertainty of a `b` or an `e` that the study states with one, or leaves out."""
        if isinstance(stated := getattr(self, exponent), DoubtedExponent):
            carry(stated.text)
            return stated.u
        is_assumed = self.corrections and stated is not None and exponent not in self.model_fields_set
        return priors.ASSUMED_EXPONENTS[exponent].spread if is_assumed else 0.0


class VesselSeries(schema.Section):
    impeller_diameter: schema.Length | None = None
    title: str | None = None
    baffled: bool | None = None
    power_number: float | None = Field(default=None, ge=0)
    shear_factor: float | None = Field(default=None, gt=0)
    details: dict[str, str] = Field(default_factory=dict)


def _one_or_many_spans(spans: Any) -> Any:
    is_one = isinstance(spans, list | tuple) and spans and not isinstance(spans[0], list | tuple)
    return [spans] if is_one else spans


class VesselRun(RunSpec):
    series: schema.Name | None = None
    speed: schema.SpeedOrRest | None = None
    stirrer_power: schema.Power | None = None
    mode: Mode | None = None
    area: schema.Area | None = None
    batch: Batch | None = None
    channels: VesselChannels | None = None
    steady: bool | None = None
    heater_on: Annotated[tuple[tuple[Any, Any], ...], BeforeValidator(_one_or_many_spans)] = ()


class VesselStudy(MeasuredSpec):
    vessel: Vessel = Field(default_factory=Vessel)
    coil: Coil | None = None
    batch: Batch
    coolant: LiquidSpec = Field(default_factory=lambda: LiquidSpec(fluid="water"))
    channels: VesselChannels
    fit: VesselFit = Field(default_factory=VesselFit)
    series: dict[str, VesselSeries] = Field(default_factory=lambda: {ONLY_SERIES: VesselSeries()}, min_length=1)
    points: SeriesPointsFile | None = None

    @property
    def has_second_surface(self) -> bool:
        """Whether a coil works beside the jacket."""
        return bool(self.channels.coil_in) and any(getattr(self.channels, role) for role in JACKET_SERVICES)

    @property
    def tubes(self) -> Coil | None:
        """The coil or the baffles, if k is theirs and not the jacket's."""
        if self.has_second_surface:
            return None
        return self.coil or (Coil() if self.channels.coil_in else None)

    @property
    def has_tube_in_nusselt(self) -> bool:
        return bool(self.tubes and self.tubes.tube_diameter) and self.fit.nusselt_length != "vessel"

    @model_validator(mode="after")
    def _consistent(self) -> "VesselStudy":
        vessel, tubes = self.vessel, self.tubes
        for name, series in self.series.items():
            if series.impeller_diameter and vessel.diameter:
                message = f"The impeller of {name} is no smaller than the vessel. Check both diameters."
                _refuse(series.impeller_diameter.value >= vessel.diameter.value, "series", message)
        message = "This needs a coil or baffles as the only surface, and tube_diameter under [coil]."
        _refuse(self.fit.nusselt_length == "tube" and not self.has_tube_in_nusselt, "fit", message)
        if tubes:
            only = "The coil is the only surface, so "
            both = " If the jacket works too, name the coil's channels coil_in, coil_out and coil_flow."
            has_two_areas = vessel.bottom or (vessel.area and (tubes.area or tubes.length))
            _refuse(has_two_areas, "coil", f"{only}remove the vessel's area or bottom.{both}")
            _refuse(tubes.conductance, "coil", f"{only}its conductance is the result.{both}")
        _refuse(self.has_logs and self.points, "points", "Give runs or a table of points, not both.")
        return self
