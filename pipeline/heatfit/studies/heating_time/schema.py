"""The cases of a heating-time study."""

from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, field_validator, model_validator

from heatfit.messages import InputError, suggest
from heatfit.physics.vessel.agitated import NAMED_LAWS
from heatfit.schema import (
    Area,
    Conductivity,
    Duration,
    HeatCapacity,
    Length,
    Mass,
    MassFlow,
    Name,
    Resistance,
    Section,
    SpecificHeat,
    Speed,
    Statement,
    Temperature,
    read_quantity,
)
from heatfit.studies.common.coefficient import Law
from heatfit.studies.common.liquids import LiquidSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

CONDENSATION = "condensation"


class CorrelationSpec(Section):
    """A name, or the series of a vessel study."""

    name: str | None = None
    study: str | None = None
    series: Name | None = None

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
    return CONDENSATION if value == CONDENSATION else read_quantity(value, (dim.COEFFICIENT,))


class Case(LiquidSpec):
    id: Name
    title: str = ""
    start: Temperature
    end: Temperature
    service: Statement
    mass: Mass | None = None
    cp: SpecificHeat | None = None
    area: Area | None = None
    coolant_flow: MassFlow | None = None
    coolant_cp: SpecificHeat | None = None
    k: Law | None = None
    alpha: Law | None = None
    correlation: CorrelationSpec | None = None
    speed: Speed | None = None
    reference_speed: Speed | None = None
    diameter: Length | None = None
    impeller_diameter: Length | None = None
    wall_thickness: Length | None = None
    wall_conductivity: Conductivity | None = None
    wall_heat_capacity: HeatCapacity | None = None
    wall_start: Literal["batch", "settled"] = "batch"
    outer_film: Annotated[Quantity | str, PlainValidator(_outer_film)] | None = None
    outer_resistance: Resistance | None = None
    condensate: MassFlow | None = None
    within: Duration | None = None
    linear_until: Temperature | None = None
    approximation: Law | None = None
    report_at: tuple[Temperature, ...] = Field(default=())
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
