"""The cases of a three-fluid study."""

import re
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, model_validator

from heatfit.messages import InputError
from heatfit.physics.three_fluid.layout import read_directions
from heatfit.schema import Area, Conductance, Name, Number, Section, Temperature, read_quantity
from heatfit.studies.common.kind import CasesStudy
from heatfit.units import dimensions as dim

Stream = Literal["I", "II", "III"]


def _capacity_rate(value: Any) -> float:
    if value == "isothermal":
        return np.inf
    try:
        return read_quantity(value, (dim.CONDUCTANCE,)).value
    except InputError as error:
        raise InputError(error.code, "", f'{error.message} A stream that condenses or boils is "isothermal".') from None


def _aim(text: str) -> str:
    if not re.fullmatch("(coldest|hottest) I{1,3}", text):
        raise InputError("bad_value", "", 'Write "coldest" or "hottest" and a stream, as in "coldest I".')
    return text


Directions = Annotated[tuple[str, ...], AfterValidator(read_directions)]


class Conductances(Section):
    I_II: Conductance | None = None
    I_III: Conductance | None = None
    II_III: Conductance | None = None


class Target(Section):
    stream: Stream
    outlet: float | str


class Case(Section):
    id: Name
    title: str = ""
    direction: Directions
    inlet: tuple[Temperature, Temperature, Temperature] | None = None
    capacity_rate: tuple[Annotated[float, PlainValidator(_capacity_rate)], ...] | None = None
    kF: Conductances | None = None
    parameters: dict[str, Number] | None = None
    intermediate_inlet: Number | None = None
    area: Area | None = None
    aim: Annotated[str, AfterValidator(_aim)] | None = None
    target: Target | None = None
    vary_inlet: Stream | None = None
    cross_check: bool = False
    note: str = ""

    @property
    def name(self) -> str:
        return self.title or self.id

    @model_validator(mode="after")
    def _one_form(self) -> "Case":
        dimensional = [each is not None for each in (self.inlet, self.capacity_rate, self.kF)]
        dimensionless = [each is not None for each in (self.parameters, self.intermediate_inlet)]
        if not ((all(dimensional) and not any(dimensionless)) or (all(dimensionless) and not any(dimensional))):
            raise InputError(
                "missing_key", "", "Give inlet, capacity_rate and kF; or parameters and intermediate_inlet."
            )
        return self


class ParameterTable(Section):
    direction: Directions
    values: tuple[Annotated[float, Field(ge=0, le=100)], ...] = Field(min_length=1, max_length=8)


class ThreeFluidStudy(CasesStudy):
    table: ParameterTable | None = None
