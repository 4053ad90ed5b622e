"""The cases of a heating-time study."""

from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, field_validator, model_validator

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

    name: str | None = None
    study: str | None = None
    series: schema.Name | None = None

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
    id: schema.Name
    title: str = ""
    start: schema.Temperature
    end: schema.Temperature
    service: schema.Statement
    mass: schema.Mass | None = None
    cp: schema.SpecificHeat | None = None
    area: schema.Area | None = None
    coolant_flow: schema.MassFlow | None = None
    coolant_cp: schema.SpecificHeat | None = None
    k: Law | None = None
    alpha: Law | None = None
    correlation: CorrelationSpec | None = None
    speed: schema.Speed | None = None
    reference_speed: schema.Speed | None = None
    diameter: schema.Length | None = None
    impeller_diameter: schema.Length | None = None
    wall_thickness: schema.Length | None = None
    wall_conductivity: schema.Conductivity | None = None
    wall_heat_capacity: schema.HeatCapacity | None = None
    wall_start: Literal["batch", "settled"] = "batch"
    outer_film: Annotated[Quantity | str, PlainValidator(_outer_film)] | None = None
    outer_resistance: schema.Resistance | None = None
    condensate: schema.MassFlow | None = None
    within: schema.Duration | None = None
    linear_until: schema.Temperature | None = None
    approximation: Law | None = None
    report_at: tuple[schema.Temperature, ...] = Field(default=())
    properties_note: str = ""
    """Where the viscosity comes from, for its figure's legend."""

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
