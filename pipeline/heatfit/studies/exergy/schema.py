"""The cases of an exergy study."""

from typing import Annotated, Any, Literal

from pydantic import PlainValidator, model_validator

from heatfit.ledger import standing_for
from heatfit.messages import InputError
from heatfit.schema import Area, Name, Section, Temperature, optional, quantity_of, read_quantity, required
from heatfit.studies.common.coefficient import Law
from heatfit.units import Quantity
from heatfit.units import dimensions as dim


def _plain(value: Any) -> Quantity:
    """A number without a unit, perhaps as text with an uncertainty: "500 +/- 50", or "500 +/- 10 %"."""
    text = str(value).strip()
    relative = any(mark in text for mark in ("+/-", "±"))
    try:
        found = read_quantity(text if text.endswith("%") and not relative else f"{text} (1)", (dim.FRACTION,))
    except InputError:
        message = f'"{value}" must be a positive number, or text such as "500 +/- 50". Both costs share one currency.'
        raise InputError("bad_value", "", message) from None
    return Quantity(found.value, found.u, dim.FRACTION, standing_for(text, value))


Plain = Annotated[Quantity, PlainValidator(_plain)]
Difference = Annotated[Quantity, quantity_of(dim.TEMPERATURE_DIFFERENCE)]


class Existing(Section):
    mean_difference: Difference | None = optional(
        "Mean difference", "The existing heater has this mean temperature difference."
    )
    terminal_difference: Difference | None = optional(
        "Terminal difference", "The existing heater has this difference at its narrower end."
    )
    area: Area | None = optional("Area", "The existing heater has this area.")


class Case(Section):
    id: Name = required("Name", "The case goes by this name in the results.")
    title: str = optional("Title", "This stands for the case's name in headlines, captions and tables.", default="")
    ambient: Temperature = required("Ambient temperature", "The surroundings have this temperature.")
    type: Literal["desuperheater", "condensing", "drain-cooler"] | None = optional(
        "Type of heater", "The heater is a desuperheater, a condensing heater or a drain cooler."
    )
    exergy_efficiency: Plain | None = optional(
        "Exergy efficiency", "The plant would turn this share of the exergy into power."
    )
    cost_per_kw: Plain | None = optional("Cost of power", "A kilowatt of lost power has this capitalised cost.")
    cost_per_m2: Plain | None = optional("Cost of area", "A square metre of area has this cost, in the same currency.")
    k: Law | None = optional(
        "Overall coefficient", "It is a constant, or a table that is read at the known mean temperature."
    )
    cold_mean: Temperature | None = optional("Mean of the cold side", "The cold side has this mean temperature.")
    hot_mean: Temperature | None = optional("Mean of the hot side", "The hot side has this mean temperature.")
    inlet_difference: Difference | None = optional(
        "Inlet difference", "The two sides differ by this much where the hot one enters."
    )
    capacity_ratio: Plain | None = optional(
        "Capacity ratio", "This is the cold side's capacity rate over the hot side's."
    )
    hot_drop: Difference | None = optional("Drop of the hot side", "The hot side cools by this much.")
    heating_span: Difference | None = optional("Heating span", "The train prescribes this rise of the cold side.")
    duty: Annotated[Quantity, quantity_of(dim.POWER)] | None = optional(
        "Duty", "This heat flow gives the area and the costs."
    )
    existing: Existing = optional(
        "Existing heater", "The extra cost of this existing design is given.", default_factory=Existing
    )
    note: str = optional("Note", "This remark is shown with the case and its chart.", default="")

    @model_validator(mode="after")
    def _consistent(self) -> "Case":
        missing = [key for key in ("exergy_efficiency", "cost_per_kw", "cost_per_m2", "k") if not getattr(self, key)]
        both, existing = bool(self.cold_mean and self.hot_mean), self.existing
        for wrong, message in (
            (not (self.cold_mean or self.hot_mean), "Give cold_mean or hot_mean, the mean temperature that is known."),
            (
                missing and not (both and len(missing) == 4),
                f"The optimum needs {', '.join(missing)}. Add what is missing.",
            ),
            (self.exergy_efficiency and self.exergy_efficiency.value > 1, "exergy_efficiency is a share from 0 to 1."),
            (self.k and self.k.exponent, "Here k is a constant or a table. Remove the exponent."),
            (bool(self.capacity_ratio) != bool(self.hot_drop), "capacity_ratio and hot_drop go together."),
            (
                self.inlet_difference and self.hot_drop,
                "Give inlet_difference, or capacity_ratio and hot_drop; not both.",
            ),
            (self.type == "condensing" and self.hot_drop, "Condensing steam does not cool. Give inlet_difference."),
            (
                both + len(existing.model_fields_set) > 1,
                "Describe the existing design once: by both means, or by one key.",
            ),
            (existing.area and not self.duty, "An existing area needs the duty."),
            (
                existing.terminal_difference and not (self.inlet_difference or self.hot_drop),
                "An existing terminal_difference needs inlet_difference.",
            ),
        ):
            if wrong:
                raise InputError("bad_value", "", message)
        return self

    @property
    def name(self) -> str:
        return self.title or self.id

    @property
    def hot_is_known(self) -> bool:
        """Given both means, the one that stays as the area changes: the steam's if it condenses, else the water's."""
        return self.cold_mean is None or (self.hot_mean is not None and self.type == "condensing")
