"""The sections of an exchanger study."""

import re
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, model_validator

from heatfit import schema
from heatfit.campaign.runs import RunSpec
from heatfit.campaign.steady.from_table import PointsFile
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ledger import standing_for
from heatfit.messages import InputError, suggest
from heatfit.studies.common.kind import MeasuredSpec
from heatfit.studies.common.stated_inputs import LiquidSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

_SPELLINGS = {
    "counterflow": "counter(flow|current)?|gegenstrom",
    "parallel": "parallel(flow)?|co(n)?current|coflow|gleichstrom",
    "shell-and-tube": "(12)?shell(and)?tube(12)?|12",
    "crossflow": "cross(flow)?|kreuzstrom",
    "stirred-tank": "stirred(tank|vessel)?|wellmixed|rührkessel",
}
_LARGEST_DISCHARGE = 1.5  # a venturi's coefficient passes 1 only by its velocity of approach


def arrangement_named(text: str) -> str | None:
    letters = re.sub(r"[\W_]", "", text.casefold())
    return next((name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, letters)), None)


def arrangement_of(text: str, where: str) -> str:
    if found := arrangement_named(text):
        return found
    raise InputError("bad_value", where, f'"{text}" is no arrangement. Write one of {", ".join(_SPELLINGS)}.')


def _read_discharge_coefficient(value: Any) -> Quantity:
    if isinstance(value, Quantity):
        return value
    found = re.fullmatch(r"\s*(\d*\.?\d+)\s*(?:(?:\+/?-|±)\s*(\d*\.?\d+)\s*)?", str(value))
    if not (found and 0 < float(found[1]) <= _LARGEST_DISCHARGE):
        raise InputError(
            "bad_value", "", f'"{value}" is no discharge coefficient. Write it as 0.62 or "0.62 +/- 0.01".'
        )
    return Quantity(float(found[1]), float(found[2] or 0), dim.FRACTION, standing_for(str(value), value))


def _read_resistance(value: Any) -> Quantity | Literal["free"]:
    if isinstance(value, str) and value.strip().casefold() == "free":
        return "free"
    stated = "0 K/W" if value in (0, "0") else value
    return schema.read_quantity(stated, (dim.WHOLE_RESISTANCE, dim.RESISTANCE), "not negative")


class Orifice(schema.Section):
    bore: schema.Length = schema.required(
        "Bore of the orifice", "The flow is read as the pressure drop across an orifice of this bore."
    )
    coefficient: Annotated[Quantity, PlainValidator(_read_discharge_coefficient)] = schema.required(
        "Discharge coefficient", "The orifice, nozzle or venturi has this discharge coefficient."
    )
    pipe_diameter: schema.Length | None = schema.optional(
        "Pipe at the orifice", "This diameter of the pipe adds the velocity of approach."
    )
    density: schema.Density | None = schema.optional(
        "Density at the orifice", "This density replaces the stream's own at the meter."
    )

    @model_validator(mode="after")
    def _fits_its_pipe(self) -> "Orifice":
        if self.pipe_diameter and self.pipe_diameter.value <= self.bore.value:
            raise InputError("bad_value", "pipe_diameter", "The pipe must be wider than the bore. Check both.")
        return self


class StreamChannels(schema.Section):
    inlet: ChannelSpec | None = schema.optional("Inlet", "The stream enters at this temperature.")
    outlet: ChannelSpec | None = schema.optional("Outlet", "The stream leaves at this temperature.")
    flow: ChannelSpec | None = schema.optional(
        "Flow", "The stream has this flow by mass or by volume; one stream may do without."
    )
    duration: ChannelSpec | None = schema.optional(
        "Collecting time", "The flow or the condensate is the amount that was collected in this time."
    )
    steam_pressure: ChannelSpec | None = schema.optional(
        "Steam pressure", "The stream is steam that condenses at this pressure."
    )
    steam_temperature: ChannelSpec | None = schema.optional(
        "Steam temperature", "The stream is steam that condenses at this temperature."
    )
    condensate: ChannelSpec | None = schema.optional(
        "Condensate", "This mass, volume, level or rate of condensate gives the steam's duty."
    )
    wall: ChannelSpec | None = schema.optional(
        "Wall temperature", "The wall's temperature on this stream's side gives its film coefficient."
    )

    @property
    def is_steam(self) -> bool:
        return bool(self.steam_pressure or self.steam_temperature)

    @property
    def meter(self) -> str:
        """The channel that measures how much flows."""
        return "condensate" if self.is_steam else "flow"

    @property
    def channels(self) -> dict[str, ChannelSpec]:
        return {role: spec for role, spec in self if isinstance(spec, ChannelSpec)}


class StreamSpec(StreamChannels, LiquidSpec):
    cp: schema.SpecificHeat | None = schema.optional(
        "Specific heat capacity", "This constant outranks the fluid's own heat capacity."
    )
    density: schema.Density | None = schema.optional("Density", "This constant outranks the fluid's own density.")
    viscosity: Annotated[Quantity, schema.quantity_of(dim.VISCOSITY, dim.KINEMATIC_VISCOSITY)] | None = schema.optional(
        "Viscosity", "This constant, dynamic or kinematic, outranks the fluid's own viscosity."
    )
    conductivity: schema.Conductivity | None = schema.optional(
        "Conductivity", "This constant outranks the fluid's own thermal conductivity."
    )
    orifice: Orifice | None = schema.optional(
        "Orifice", "These describe the orifice, nozzle or venturi that meters the flow."
    )
    gas_pressure: schema.Pressure | None = schema.optional("Gas pressure", "The stream is a gas at this pressure.")
    metered_at: Literal["inlet", "outlet"] = schema.optional(
        "Place of the flow meter", "The density that turns a volume into a mass is taken there.", default="inlet"
    )
    direction: Literal["+x", "-x", "+y", "-y"] | None = schema.optional(
        "Direction", "Each of three streams runs in its direction along the x or the y axis."
    )

    @model_validator(mode="after")
    def _complete(self) -> "StreamSpec":
        steam = self.is_steam
        for wrong, message in (
            (steam and self.steam_pressure and self.steam_temperature, "Give steam_pressure or steam_temperature."),
            (steam and (self.inlet or self.flow), "Condensing steam takes condensate, and neither inlet nor flow."),
            (not steam and self.condensate, "Beside condensate, give steam_pressure or steam_temperature."),
            (not (steam or (self.inlet and self.outlet)), "Name inlet and outlet; for steam, steam_pressure."),
            (self.flow and not (self.fluid or self.properties or self.cp), 'Add fluid, such as "water", or cp.'),
            (self.orifice and (steam or self.duration), "An orifice is for a flow of liquid or gas, without duration."),
            (steam and (self.viscosity or self.conductivity), "Steam takes neither viscosity nor conductivity."),
        ):
            if wrong:
                raise InputError("missing_key", "", message)
        return self


class ArrangementColumn(schema.Section):
    column: schema.Name = schema.required("Arrangement", "This column names the arrangement of each row.")


class Tube(schema.Section):
    stream: schema.Name = schema.required(
        "Stream in the tube", "This stream flows inside the tubes, and gets a Nusselt correlation."
    )
    diameter: schema.Length = schema.required("Inner diameter", "Nu and Re in the tube are based on this diameter.")
    length: schema.Length = schema.required("Tube length", "One tube is this long.")
    count: int = schema.optional("Number of tubes", "The exchanger has this many tubes in all.", default=1, ge=1)
    passes: int = schema.optional(
        "Tube passes", "The stream runs through the tubes in this many passes.", default=1, ge=1
    )
    outer_diameter: schema.Length | None = schema.optional("Outer diameter", "The tubes have this outer diameter.")
    shell_diameter: schema.Length | None = schema.optional(
        "Shell diameter", "This is the inner diameter of the shell, or of a double pipe's outer pipe."
    )
    orientation: Literal["horizontal", "vertical"] | None = schema.optional(
        "Orientation of the tubes", "The film of condensing steam depends on whether the tubes lie or stand."
    )

    @model_validator(mode="after")
    def _nested(self) -> "Tube":
        if self.outer_diameter and self.outer_diameter.value < self.diameter.value:
            raise InputError("bad_value", "outer_diameter", "It is less than diameter, the inner one. Check both.")
        if self.shell_diameter and self.shell_diameter.value**2 <= self.count * self.outside**2:
            raise InputError("bad_value", "shell_diameter", "The tubes do not fit into it. Check the diameters.")
        return self

    @property
    def outside(self) -> float:
        """The outer diameter, or the inner one where that is all that is known."""
        return (self.outer_diameter or self.diameter).value


class Surface(schema.Section):
    between: tuple[schema.Name, schema.Name] = schema.required("Streams", "The surface lies between these two streams.")
    kF: schema.Conductance | None = schema.optional(
        "Conductance", "The surface has this conductance, which is fitted unless stated."
    )


class Exchanger(schema.Section):
    arrangement: str | ArrangementColumn | None = schema.optional(
        "Arrangement",
        "The streams meet in counterflow, parallel flow, cross flow, a shell and tubes or a stirred tank.",
    )
    mixed: schema.Name | None = schema.optional(
        "Mixed stream", "This stream is mixed in cross flow, or fills a stirred tank."
    )
    area: schema.Area | None = schema.optional(
        "Heat-transfer area", "The overall coefficient is based on this area, or else on the tubes' inner one."
    )
    tube: Tube | None = schema.optional("Tube", "These describe the tubes, which give Nu against Re.")
    surfaces: tuple[Surface, ...] = schema.optional(
        "Surfaces", "Of three streams, these pairs exchange heat.", default=()
    )


class ExchangerFitSpec(schema.Section):
    duty: schema.Name = schema.optional(
        "Duty that counts", "The conductance comes from the mean of both duties, or from one stream's.", default="auto"
    )
    wilson: schema.Names | None = schema.optional(
        "Streams of the Wilson fit", "These streams are fitted, or else those whose measured flow varies enough."
    )
    exponent: schema.Exponent = schema.optional(
        "Exponent of the flows", "It is that of the flow's regime, unless it is stated or set free.", default=0.8
    )
    exponents: dict[str, schema.Exponent] = schema.optional(
        "Exponent of each flow", "These state or free the exponent stream by stream.", default_factory=dict
    )
    resistance: Annotated[Quantity | Literal["free"], PlainValidator(_read_resistance)] | None = schema.optional(
        "Resistance of wall and fouling", "It is fitted unless stated, for the whole exchanger or for a unit area."
    )
    weights: Literal["equal", "relative", "uncertainty"] = schema.optional(
        "Weights of the points",
        "The points count equally, by their relative misses or by their uncertainties.",
        default="equal",
    )
    b: Annotated[schema.Number, Field(ge=0, le=1)] = schema.optional(
        "Exponent of Pr", "The correlation in the tube has this exponent, or else 1/3.", default=1 / 3
    )

    @model_validator(mode="before")
    @classmethod
    def _exponent_per_stream(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("exponent"), dict):
            return {key: value for key, value in data.items() if key != "exponent"} | {"exponents": data["exponent"]}
        return data

    def states_exponent(self, stream: str) -> bool:
        return stream in self.exponents or "exponent" in self.model_fields_set


class ExchangerRun(RunSpec):
    arrangement: str | None = schema.optional("Arrangement", "This arrangement replaces the exchanger's in this run.")
    streams: dict[str, StreamChannels] = schema.optional(
        "Streams", "These replace the streams' channels in this run.", default_factory=dict
    )


class ExchangerStudy(MeasuredSpec):
    exchanger: Exchanger = schema.optional("Exchanger", "These describe the exchanger.", default_factory=Exchanger)
    streams: dict[str, StreamSpec] = schema.required(
        "Streams", "Each of the two or three streams has its fluid and its channels here.", min_length=2, max_length=3
    )
    fit: ExchangerFitSpec = schema.optional(
        "Fit", "These say how the Wilson fit is made.", default_factory=ExchangerFitSpec
    )
    points: PointsFile | None = schema.optional(
        "Table of points", "This table, with one reading to a row, stands in place of runs."
    )
    log_holds: Literal["one point", "steps"] = schema.optional(
        "What a log holds", "Each setting of a log gives a point, or only its last one does.", default="steps"
    )

    @property
    def has_steam(self) -> bool:
        return any(stream.is_steam for stream in self.streams.values())

    def require_stream(self, name: str, where: str) -> None:
        if name not in self.streams:
            raise InputError("bad_value", where, f"There is no [streams.{name}]. {suggest(name, self.streams)}")

    def stirred_stream(self) -> str:
        """The name of the stream that fills a stirred tank."""
        liquids = [name for name, stream in self.streams.items() if not stream.is_steam]
        if self.exchanger.mixed in liquids:
            return str(self.exchanger.mixed)
        if len(liquids) == 1 and not self.exchanger.mixed:
            return liquids[0]
        choices = " or ".join(f'mixed = "{name}"' for name in liquids)
        raise InputError("missing_key", "[exchanger]", f"Say which liquid fills the stirred tank: {choices}.")

    @model_validator(mode="after")
    def _consistent(self) -> "ExchangerStudy":
        exchanger, fit, three = self.exchanger, self.fit, len(self.streams) == 3
        named: dict[str, list[Any]] = {
            "exchanger.mixed": [exchanger.mixed],
            "exchanger.tube": [exchanger.tube and exchanger.tube.stream],
            "exchanger.surfaces": [name for surface in exchanger.surfaces for name in surface.between],
            "fit": [*(fit.wilson or ()), *fit.exponents, None if fit.duty in ("auto", "mean") else fit.duty],
        }
        for where, names in named.items():
            for name in filter(None, names):
                self.require_stream(str(name), where)
        is_per_area = isinstance(fit.resistance, Quantity) and fit.resistance.dimension == dim.RESISTANCE
        pairs = {frozenset(surface.between) for surface in exchanger.surfaces if len(set(surface.between)) == 2}
        for wrong, message in (
            (
                self.has_logs == bool(self.points),
                'Give [find_runs], [[runs]] or, above the first section, points = "table.csv".',
            ),
            (all(each.is_steam for each in self.streams.values()), "One stream at least must not be steam."),
            (
                three and not all(s.direction or s.is_steam for s in self.streams.values()),
                'Give each of three streams its direction, such as "+y".',
            ),
            (
                three and (exchanger.tube or exchanger.arrangement or fit.wilson),
                "arrangement, tube and wilson are for two streams. Remove them.",
            ),
            (three and fit.weights == "uncertainty", "weights is for the Wilson fit of two streams. Remove it."),
            (
                three and (fit.resistance or any(stream.wall for stream in self.streams.values())),
                "wall and resistance are for two streams. Remove them.",
            ),
            (
                is_per_area and not (exchanger.area or exchanger.tube),
                "A resistance of a unit area needs area or tube under [exchanger]. Add one, or state it in K/W.",
            ),
            (exchanger.surfaces and not three, "surfaces is for three streams. Remove it."),
            (len(pairs) < len(exchanger.surfaces), "Each surface must lie between its own pair of two streams."),
        ):
            if wrong:
                raise InputError("bad_value", "", message)
        return self
