"""Building blocks for the sections of a study file."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, WrapValidator, model_validator

from heatfit.ledger import standing_for
from heatfit.messages import InputError, suggest
from heatfit.units import Dimension, Quantity, parse_quantity
from heatfit.units import dimensions as dim


class Section(BaseModel):
    """An immutable table of a study file. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise InputError("unknown_key", key, f'"{key}" is not a key here. {suggest(key, cls.model_fields)}')
        return data


def required(title: str, description: str, **settings: Any) -> Any:
    """Declare a key with its name in plain words, and a sentence on what it means. `settings` are pydantic's."""
    return Field(title=title, description=description, **settings)


def optional(title: str, description: str, **settings: Any) -> Any:
    """Declare a key that may be left out. It is then None, unless `settings` has another default."""
    if "default_factory" not in settings:
        settings.setdefault("default", None)
    return required(title, description, **settings)


def read_quantity(value: Any, dimensions: tuple[Dimension, ...], sign: str = "positive") -> Quantity:
    if isinstance(value, Quantity):
        return value
    quantity = parse_quantity(standing_for(str(value), value), *dimensions)
    if (sign == "positive" and quantity.value <= 0) or (sign == "not negative" and quantity.value < 0):
        raise InputError("bad_value", "", f'"{value}" must be {sign}. Correct the number.')
    return quantity


def quantity_of(*dimensions: Dimension, sign: str = "positive") -> PlainValidator:
    return PlainValidator(partial(read_quantity, dimensions=dimensions, sign=sign))


def _read_share(value: Any) -> Quantity:
    """A share is itself an uncertainty, so it is its value that a calculation carries."""
    share = read_quantity(value, (dim.FRACTION,), "not negative")
    return replace(share, value=standing_for(share.value, value))


def read_exponent(value: Any) -> float | None:
    """A number, a fraction such as "1/3", or None for "free"."""
    if value is None or (isinstance(value, str) and value.strip().casefold() == "free"):
        return None
    try:
        return float(Fraction(str(value).replace(" ", "").replace(",", ".")))
    except (ValueError, ZeroDivisionError, OverflowError):
        advice = 'Write a number, a fraction such as "1/3", or "free".'
        raise InputError("bad_value", "", f'"{value}" is not an exponent. {advice}') from None


def _read_number(value: Any) -> float:
    number = read_exponent(value)
    if number is None:
        raise InputError("bad_value", "", 'This cannot be "free". Write a number, or a fraction such as "2/3".')
    return number


def as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[str, BeforeValidator(as_text)]
Statement = Annotated[str, WrapValidator(lambda value, read: standing_for(read(value), value))]
"""A text that may state an uncertainty and is parsed later. As a plain `str` it would forget its place."""
Names = Annotated[tuple[Name, ...], BeforeValidator(_as_list)]
Number = Annotated[float, PlainValidator(_read_number)]
Exponent = Annotated[float | None, PlainValidator(read_exponent)]

Area = Annotated[Quantity, quantity_of(dim.AREA)]
Coefficient = Annotated[Quantity, quantity_of(dim.COEFFICIENT)]
Conductivity = Annotated[Quantity, quantity_of(dim.CONDUCTIVITY)]
Conductance = Annotated[Quantity, quantity_of(dim.CONDUCTANCE, sign="not negative")]
Power = Annotated[Quantity, quantity_of(dim.POWER, sign="not negative")]
Resistance = Annotated[Quantity, quantity_of(dim.RESISTANCE, sign="not negative")]
Share = Annotated[Quantity, PlainValidator(_read_share)]
Density = Annotated[Quantity, quantity_of(dim.DENSITY)]
Duration = Annotated[Quantity, quantity_of(dim.TIME)]
Delay = Annotated[Quantity, quantity_of(dim.TIME, sign="not negative")]
HeatCapacity = Annotated[Quantity, quantity_of(dim.HEAT_CAPACITY, sign="not negative")]
Depth = Annotated[Quantity, quantity_of(dim.LENGTH, sign="not negative")]
HeatFlux = Annotated[Quantity, quantity_of(dim.HEAT_FLUX)]
Length = Annotated[Quantity, quantity_of(dim.LENGTH)]
Mass = Annotated[Quantity, quantity_of(dim.MASS)]
MassFlow = Annotated[Quantity, quantity_of(dim.MASS_FLOW)]
Pressure = Annotated[Quantity, quantity_of(dim.PRESSURE)]
SpecificHeat = Annotated[Quantity, quantity_of(dim.SPECIFIC_HEAT)]
Speed = Annotated[Quantity, quantity_of(dim.SPEED)]
SpeedOrRest = Annotated[Quantity, quantity_of(dim.SPEED, sign="not negative")]
Volume = Annotated[Quantity, quantity_of(dim.VOLUME)]
Temperature = Annotated[Quantity, quantity_of(dim.TEMPERATURE, sign="any")]
TemperatureDifference = Annotated[Quantity, quantity_of(dim.TEMPERATURE_DIFFERENCE, sign="not negative")]
