"""The cases of a heating-time study."""

from typing import Annotated, Any, Literal

from pydantic import PlainValidator, field_validator, model_validator

from heatfit import schema
from heatfit.messages import InputError, suggest
from heatfit.physics.vessel.agitated import NAMED_LAWS
from heatfit.studies.common.coefficient import Law
from heatfit.studies.common.stated_inputs import LiquidSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

CONDENSATION = "condensation"


class CorrelationSpec(schema.Section):
    """A name, or the series of a vessel study."""

    name: str | None = schema.optional("Published correlation", "The published correlation of this name is used.")
    study: str | None = schema.optional(
        "Vessel study", "The correlation that the vessel study at this path gives is used."
    )
    series: schema.Name | None = schema.optional(
        "Series", "The correlation of this series of the vessel study is used."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"name": data.casefold()} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _known(self) -> "CorrelationSpec":
        if not self.study and self.name not in NAMED_LAWS:
            advice = f'{suggest(self.name or "", NAMED_LAWS)} For a fitted one, write {{ study = "FOLDER" }}.'
            raise InputError("bad_value", "", f'"{self.name}" is not a named correlation. {advice}')
        return self


def _outer_film(value: Any) -> Quantity | str:
    return CONDENSATION if value == CONDENSATION else schema.read_quantity(value, (dim.COEFFICIENT,))


class Case(LiquidSpec):
    id: schema.Name = schema.required("Name", "The case goes by this name in the results.")
    title: str = schema.optional(
        "Title", "This stands for the case's name in headlines, legends, captions and tables.", default=""
    )
    start: schema.Temperature = schema.required("First temperature", "The batch starts at this temperature.")
    end: schema.Temperature = schema.required("Last temperature", "The batch is to reach this temperature.")
    service: schema.Statement = schema.required(
        "Service", "This temperature, or steam at this pressure, heats or cools the batch."
    )
    mass: schema.Mass | None = schema.optional("Mass", "This is the mass of the batch.")
    cp: schema.SpecificHeat | None = schema.optional(
        "Specific heat capacity", "This constant stands in place of a liquid's own heat capacity."
    )
    area: schema.Area | None = schema.optional("Heat-transfer area", "The heat crosses this area.")
    coolant_flow: schema.MassFlow | None = schema.optional(
        "Coolant flow", "The service is a stream with this flow, which changes its temperature on its way."
    )
    coolant_cp: schema.SpecificHeat | None = schema.optional(
        "Coolant heat capacity", "The stream has this specific heat capacity, or else that of water."
    )
    k: Law | None = schema.optional("Overall coefficient", "It is a constant, a power of the temperature or a table.")
    alpha: Law | None = schema.optional(
        "Film coefficient", "The batch's film alone may be given in place of the overall coefficient."
    )
    correlation: CorrelationSpec | None = schema.optional(
        "Correlation", "This correlation gives the batch's film from the liquid, the speed and the diameters."
    )
    speed: schema.Speed | None = schema.optional("Speed", "The stirrer turns at this speed.")
    reference_speed: schema.Speed | None = schema.optional(
        "Reference speed", "A stated coefficient holds at this speed, and is scaled to the stirrer's."
    )
    diameter: schema.Length | None = schema.optional("Inner diameter", "This is the vessel's inner diameter.")
    impeller_diameter: schema.Length | None = schema.optional(
        "Impeller diameter", "This is the diameter that the impeller sweeps."
    )
    wall_thickness: schema.Length | None = schema.optional(
        "Wall thickness", "The wall between the batch and the service is this thick."
    )
    wall_conductivity: schema.Conductivity | None = schema.optional(
        "Wall conductivity", "The wall's material has this thermal conductivity."
    )
    wall_heat_capacity: schema.HeatCapacity | None = schema.optional(
        "Wall heat capacity", "The wall stores this much heat per kelvin."
    )
    wall_start: Literal["batch", "settled"] = schema.optional(
        "Start of the wall",
        "The wall starts at the batch's temperature, or has settled between batch and service.",
        default="batch",
    )
    outer_film: Annotated[Quantity | str, PlainValidator(_outer_film)] | None = schema.optional(
        "Film of the service", "This is a coefficient, or the film of condensing steam; the wall is added to it."
    )
    outer_resistance: schema.Resistance | None = schema.optional(
        "Outer resistance", "This is the resistance of the wall and the service's film together."
    )
    condensate: schema.MassFlow | None = schema.optional(
        "Condensate", "The film of condensing steam is taken at this load, or else at that of the moment."
    )
    within: schema.Duration | None = schema.optional(
        "Time to be met", "The report gives the service temperature, and the speed, that meet this time."
    )
    linear_until: schema.Temperature | None = schema.optional(
        "End of the linear stretch", "The stretch in which the time per kelvin changes little ends at this temperature."
    )
    approximation: Law | None = schema.optional(
        "Approximation", "This power law is compared with the overall coefficient; it is fitted unless stated."
    )
    report_at: tuple[schema.Temperature, ...] = schema.optional(
        "Temperatures to tabulate", "The report gives the time at which the batch reaches each of these.", default=()
    )
    properties_note: str = schema.optional(
        "Source of the properties", "The figure of the viscosity names this source in its legend.", default=""
    )

    @property
    def name(self) -> str:
        return self.title or self.id

    @field_validator("service", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> str:
        return value if isinstance(value, str) else str(value)

    @model_validator(mode="after")
    def _consistent(self) -> "Case":
        parts = [
            key
            for key in ("wall_thickness", "wall_heat_capacity", "outer_film", "outer_resistance")
            if getattr(self, key)
        ]
        for wrong, message in (
            (
                sum(map(bool, (self.k, self.alpha, self.correlation))) != 1,
                "Give exactly one of k, alpha and correlation.",
            ),
            (
                self.k and parts,
                f"k already includes the wall and the service's film. Remove {''.join(parts[:1])}, or give alpha.",
            ),
            (self.outer_film and self.outer_resistance, "outer_resistance includes the film. Remove outer_film."),
            (
                bool(self.wall_thickness) != bool(self.wall_conductivity),
                "wall_thickness and wall_conductivity go together.",
            ),
            (
                self.reference_speed and (self.correlation or not self.speed),
                "reference_speed scales a k or an alpha to speed.",
            ),
            (
                self.condensate and self.outer_film != CONDENSATION,
                'condensate is the load for outer_film = "condensation".',
            ),
            (self.approximation and self.approximation.table, "An approximation is a coefficient and an exponent."),
        ):
            if wrong:
                raise InputError("bad_value", "", message)
        return self
