"""The cases of a three-fluid study."""

import re
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, model_validator

from heatfit.messages import InputError
from heatfit.physics.three_fluid.layout import read_directions
from heatfit.schema import Area, Conductance, Name, Number, Section, Temperature, optional, read_quantity, required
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
    I_II: Conductance | None = optional(
        "Between I and II", "The surface between the streams I and II has this conductance."
    )
    I_III: Conductance | None = optional(
        "Between I and III", "The surface between the streams I and III has this conductance."
    )
    II_III: Conductance | None = optional(
        "Between II and III", "The surface between the streams II and III has this conductance."
    )


class Target(Section):
    stream: Stream = required("Stream", "The target is for the outlet of this stream.")
    outlet: float | str = required("Outlet", "The stream is to leave at this temperature.")


class Case(Section):
    id: Name = required("Name", "The case goes by this name in the results.")
    title: str = optional("Title", "This stands for the case's name in headlines, captions and tables.", default="")
    direction: Directions = required(
        "Directions", "Each of the three streams runs in its direction along the x or the y axis."
    )
    inlet: tuple[Temperature, Temperature, Temperature] | None = optional(
        "Inlets", "The three streams enter at these temperatures."
    )
    capacity_rate: tuple[Annotated[float, PlainValidator(_capacity_rate)], ...] | None = optional(
        "Capacity rates", "The three streams have these capacity rates; one that condenses or boils is isothermal."
    )
    kF: Conductances | None = optional(
        "Conductances", "The surfaces have these conductances, and one that is left out is missing."
    )
    parameters: dict[str, Number] | None = optional(
        "Parameters", "These dimensionless parameters stand in place of inlets, capacity rates and conductances."
    )
    intermediate_inlet: Number | None = optional(
        "Intermediate inlet", "With the parameters, stream II enters at this value, where I enters at 1 and III at 0."
    )
    area: Area | None = optional("Area", "The stated conductances belong to this area, which a target scales.")
    aim: Annotated[str, AfterValidator(_aim)] | None = optional(
        "Aim", "The arrangements are ranked by how cold or how hot this stream leaves."
    )
    target: Target | None = optional(
        "Target", "The smallest factor on all conductances is found that gives this outlet."
    )
    vary_inlet: Stream | None = optional("Inlet to vary", "The outlets are drawn against the inlet of this stream.")
    cross_check: bool = optional(
        "Cross-check", "The paper's series and its successive correction are run too.", default=False
    )
    note: str = optional("Note", "This remark is shown with the case.", default="")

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
    direction: Directions = required(
        "Directions", "Each of the three streams runs in its direction along the x or the y axis."
    )
    values: tuple[Annotated[float, Field(ge=0, le=100)], ...] = required(
        "Values", "The table has every combination of these values of the four parameters.", min_length=1, max_length=8
    )


class ThreeFluidStudy(CasesStudy):
    table: ParameterTable | None = optional(
        "Table", "This tabulates an exchanger of two surfaces against its parameters."
    )
