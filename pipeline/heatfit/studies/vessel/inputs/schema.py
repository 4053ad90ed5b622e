"""The sections of a vessel study."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator, model_validator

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
    diameter: schema.Length | None = schema.optional(
        "Inner diameter", "This is the vessel's inner diameter, on which Nu is based."
    )
    area: schema.Area | None = schema.optional(
        "Heat-transfer area", "This is the inner wall that is both wetted and jacketed."
    )
    bottom: Bottom | None = schema.optional(
        "Shape of the bottom", "With the diameter and the filling, this shape gives the area."
    )
    cone_angle: float | None = schema.optional(
        "Angle of the cone", "A conical bottom has this whole angle at its tip, in degrees.", gt=0, lt=180
    )
    jacket_top: schema.Length | None = schema.optional(
        "Top of the jacket", "The jacket ends this high above the vessel's lowest point."
    )
    bottom_jacketed: bool = schema.optional(
        "Bottom is jacketed", "The area from the filling includes the bottom unless this is denied.", default=True
    )
    wall_thickness: schema.Length | None = schema.optional(
        "Wall thickness", "The wall between the batch and the jacket is this thick."
    )
    wall_conductivity: schema.Conductivity | None = schema.optional(
        "Wall conductivity", "The wall's material has this thermal conductivity."
    )
    wall_heat_capacity: schema.HeatCapacity | None = schema.optional(
        "Wall heat capacity", "The wall stores this much heat per kelvin; it is fitted unless stated."
    )
    wall_sensor_depth: schema.Length | None = schema.optional(
        "Depth of the wall sensors", "The sensors lie this far from the inner face, or else half way through."
    )
    lining_resistance: schema.Resistance | None = schema.optional(
        "Lining or fouling", "Enamel or a deposit on the inner wall adds this resistance."
    )
    jacket_height: schema.Length | None = schema.optional(
        "Height of the jacket", "Steam condenses on a wall of this height."
    )
    coolant_film: schema.Coefficient | None = schema.optional(
        "Film in the jacket", "The liquid in the jacket has this film coefficient, if it is known."
    )
    heat_loss: schema.Conductance | None = schema.optional(
        "Heat loss to the room", "It is found from where the batch levels off, unless you state it."
    )
    room_temperature: schema.Temperature | None = schema.optional(
        "Room temperature", "The batch loses its heat to this temperature; it is fitted unless stated."
    )
    probe_lag: schema.Delay | None = schema.optional(
        "Probe lag", "The batch thermometer trails the liquid by this time; it is fitted unless stated."
    )
    insert_heat_capacity: schema.HeatCapacity | None = schema.optional(
        "Heat capacity of the inserts", "The stirrer, baffles and probes store this much heat per kelvin."
    )
    bath_logged: bool | None = schema.optional(
        "Jacket is read in the bath",
        "The jacket's temperature is that of a thermostat's bath, not of the jacket itself.",
    )
    details: dict[str, str] = schema.optional(
        "Details of the vessel", "These texts are added to the report's table of the rig.", default_factory=dict
    )
    assumed: dict[str, str] = schema.optional(
        "Assumed values",
        "For a row in the table of the rig, this says why its value was assumed.",
        default_factory=dict,
    )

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
    type: Literal["coil", "baffles"] = schema.optional(
        "Type of tubes", "The report calls the tubes a coil or baffles.", default="coil"
    )
    tube_diameter: schema.Length | None = schema.optional(
        "Tube diameter", "This is the outer diameter of the coil's tube."
    )
    length: schema.Length | None = schema.optional(
        "Tube length", "With the tube's diameter, this wetted length gives the coil's area."
    )
    area: schema.Area | None = schema.optional("Coil area", "This is the outer, wetted area of the coil.")
    wall_thickness: schema.Length | None = schema.optional(
        "Tube wall thickness", "The wall of the coil's tube is this thick."
    )
    wall_conductivity: schema.Conductivity | None = schema.optional(
        "Tube wall conductivity", "The material of the coil's tube has this thermal conductivity."
    )
    wall_sensor_depth: schema.Length | None = schema.optional(
        "Depth of the tube's sensors", "The sensors in the tube's wall lie this far from the batch."
    )
    lining_resistance: schema.Resistance | None = schema.optional(
        "Lining or fouling of the coil", "A coating or a deposit on the coil adds this resistance."
    )
    coolant_film: schema.Coefficient | None = schema.optional(
        "Film in the coil", "The liquid in the coil has this film coefficient, if it is known."
    )
    conductance: schema.Conductance | None = schema.optional(
        "Conductance of the coil", "A coil that works beside the jacket passes this much heat per kelvin."
    )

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
    mass: schema.Mass | None = schema.optional("Mass", "This is the mass of the liquid in the vessel.")
    volume: schema.Volume | None = schema.optional("Volume", "The liquid's volume may be given in place of its mass.")
    volume_temperature: schema.Temperature | None = schema.optional(
        "Temperature at filling", "The volume holds at this temperature, or else at 20 °C."
    )
    flow_index: float | None = schema.optional(
        "Flow index", "A shear-thinning liquid has this exponent in its power law.", gt=0, le=2
    )
    shear_rate: schema.Speed | None = schema.optional(
        "Shear rate of the viscosities", "The viscosities of a shear-thinning liquid hold at this shear rate."
    )
    uncertainty: dict[Literal["density", "cp", "viscosity", "conductivity"], schema.Share] = schema.optional(
        "Property uncertainty",
        "The liquid's property is known to this relative standard uncertainty.",
        default_factory=dict,
    )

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
    batch: ChannelSpec | None = schema.optional(
        "Batch temperature", "This is the temperature of the liquid in the vessel."
    )
    wall: ChannelSpec | None = schema.optional(
        "Wall temperature", "The mean of these sensors in the wall stands for the whole area."
    )
    steam_temperature: ChannelSpec | None = schema.optional(
        "Steam temperature", "The steam that heats the vessel condenses at this temperature."
    )
    steam_pressure: ChannelSpec | None = schema.optional(
        "Steam pressure", "The steam's temperature follows from this pressure."
    )
    condensate: ChannelSpec | None = schema.optional(
        "Condensate", "This mass, volume, level or rate of condensate gives the heat balance."
    )
    condensate_duration: ChannelSpec | None = schema.optional(
        "Collecting time", "Each amount of condensate was collected in this time."
    )
    condensate_temperature: ChannelSpec | None = schema.optional(
        "Condensate temperature", "The condensate leaves at this temperature, or else at the steam's."
    )
    jacket: ChannelSpec | None = schema.optional("Jacket temperature", "The jacket has this one temperature all over.")
    coolant_in: ChannelSpec | None = schema.optional(
        "Coolant inlet", "The stream that cools or heats the vessel enters at this temperature."
    )
    coolant_out: ChannelSpec | None = schema.optional(
        "Coolant outlet", "The stream that cools or heats the vessel leaves at this temperature."
    )
    coolant_flow: ChannelSpec | None = schema.optional(
        "Coolant flow", "The stream that cools or heats the vessel has this flow."
    )
    speed: ChannelSpec | None = schema.optional(
        "Stirrer speed", "This speed serves the runs that state none of their own."
    )
    heater: ChannelSpec | None = schema.optional("Heater power", "A heater in the batch gives this power.")
    feed_temperature: ChannelSpec | None = schema.optional(
        "Feed temperature", "A feed enters the batch at this temperature."
    )
    feed_flow: ChannelSpec | None = schema.optional("Feed flow", "A feed enters the batch at this rate.")
    coil_in: ChannelSpec | None = schema.optional("Coil inlet", "The stream in the coil enters at this temperature.")
    coil_out: ChannelSpec | None = schema.optional("Coil outlet", "The stream in the coil leaves at this temperature.")
    coil_flow: ChannelSpec | None = schema.optional("Coil flow", "The stream in the coil has this flow.")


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
    a: schema.Exponent = schema.optional("Exponent of Re", "This exponent is fitted unless it is stated.")
    b: Annotated[float | None, PlainValidator(_read_doubted_exponent)] = schema.optional(
        "Exponent of Pr",
        "It is 1/3 with a usual uncertainty, unless it is stated or set free.",
        default=priors.ASSUMED_B.expected,
    )
    e: Annotated[float | None, PlainValidator(_read_doubted_exponent)] = schema.optional(
        "Exponent of the viscosity ratio",
        "It is 0.14 with a usual uncertainty, unless it is stated or set free.",
        default=priors.ASSUMED_E.expected,
    )
    points_per_run: int = schema.optional(
        "Points of each run", "Each run gives at most this many points of the correlation.", default=8, ge=1, le=50
    )
    method: Literal["wall", "wilson", "stated"] | None = schema.optional(
        "Way to the film coefficient", "It is found from wall sensors, by Wilson's method or from stated resistances."
    )
    corrections: bool = schema.optional(
        "Corrections", "The fit allows for heat loss, probe lag, offsets and the wall's stored heat.", default=True
    )
    cross_check: bool = schema.optional(
        "Wilson cross-check", "Wilson's method is also applied where there are wall sensors.", default=False
    )
    steam_film: Literal["fitted", "constant"] = schema.optional(
        "Film of the steam",
        "The condensate's resistance is fitted to follow the heat flux, or is constant.",
        default="fitted",
    )
    coolant_exponent: float = schema.optional(
        "Exponent of the coolant's flow",
        "The coolant's film coefficient follows its flow to this power.",
        default=0.8,
        gt=0,
        le=1.5,
    )
    nusselt_length: Literal["vessel", "tube"] | None = schema.optional(
        "Length in Nu", "With a coil, Nu is based on the tube's diameter or on the vessel's."
    )

    def doubt_of(self, exponent: str) -> float:
        """The standard uncertainty of a `b` or an `e` that the study states with one, or leaves out."""
        if isinstance(stated := getattr(self, exponent), DoubtedExponent):
            carry(stated.text)
            return stated.u
        is_assumed = self.corrections and stated is not None and exponent not in self.model_fields_set
        return priors.ASSUMED_EXPONENTS[exponent].spread if is_assumed else 0.0


class VesselSeries(schema.Section):
    impeller_diameter: schema.Length | None = schema.optional(
        "Impeller diameter", "This is the diameter that the impeller sweeps, on which Re is based."
    )
    title: str | None = schema.optional(
        "Title of the series", "This stands for the series' name in figures and tables."
    )
    baffled: bool | None = schema.optional("Baffles", "Without baffles, a vortex may wet more wall at high speeds.")
    power_number: float | None = schema.optional(
        "Impeller power number",
        "This sets the heat that stirring puts into the batch; it is fitted unless stated.",
        ge=0,
    )
    shear_factor: float | None = schema.optional(
        "Shear factor", "The mean shear rate is this many times the speed, or else 11 times.", gt=0
    )
    details: dict[str, str] = schema.optional(
        "Details of the impeller", "These texts are added to the report's table of the rig.", default_factory=dict
    )


def _one_or_many_spans(spans: Any) -> Any:
    is_one = isinstance(spans, list | tuple) and spans and not isinstance(spans[0], list | tuple)
    return [spans] if is_one else spans


class VesselRun(RunSpec):
    series: schema.Name | None = schema.optional(
        "Series", "The run belongs to this series, which must be named if there are several."
    )
    speed: schema.SpeedOrRest | None = schema.optional("Speed", "The stirrer turned at this speed.")
    stirrer_power: schema.Power | None = schema.optional("Stirrer power", "The stirrer put this power into the batch.")
    mode: Mode | None = schema.optional("Heating or cooling", "Of a log that holds both, this part is used.")
    area: schema.Area | None = schema.optional("Heat-transfer area", "This area replaces the vessel's in this run.")
    batch: Batch | None = schema.optional("Batch", "These replace the study's liquid or its amount in this run.")
    channels: VesselChannels | None = schema.optional("Channels", "These replace the study's channels in this run.")
    steady: bool | None = schema.optional(
        "Steady test", "The batch was held at one temperature, and each step gives a point."
    )
    heater_on: Annotated[tuple[tuple[Any, Any], ...], BeforeValidator(_one_or_many_spans)] = schema.optional(
        "Times of heating", "A heater of stated power was on during these spans of time.", default=()
    )


class VesselStudy(MeasuredSpec):
    vessel: Vessel = schema.optional("Vessel", "These describe the vessel and its wall.", default_factory=Vessel)
    coil: Coil | None = schema.optional("Coil", "These describe a coil or tubular baffles in the batch.")
    batch: Batch = schema.required("Batch", "These describe the liquid in the vessel.")
    coolant: LiquidSpec = schema.optional(
        "Coolant",
        "This liquid flows through the jacket or the coil; it is water unless stated.",
        default_factory=lambda: LiquidSpec(fluid="water"),
    )
    channels: VesselChannels = schema.required(
        "Channels", "These say which column or value gives each measured quantity."
    )
    fit: VesselFit = schema.optional("Fit", "These say how the correlation is fitted.", default_factory=VesselFit)
    series: dict[str, VesselSeries] = schema.optional(
        "Series",
        "Each series, such as one impeller, gets its own correlation.",
        default_factory=lambda: {ONLY_SERIES: VesselSeries()},
        min_length=1,
    )
    points: SeriesPointsFile | None = schema.optional(
        "Table of points", "This table, with one steady point to a row, stands in place of runs."
    )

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
