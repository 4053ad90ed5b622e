"""Between what a user types into a field and the value that the study file holds."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import create_model

from heatfit.ingest.study_file import StudyFile
from heatfit.messages import InputError
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE
from heatfit.studies.common.page.guide import columns_of
from heatfit.units import parse_quantity
from heatfit.units.quantity import split_quantity
from heatfit.workbench.form.fields import Form, FormField
from heatfit.workbench.form.units import as_offered, units_of
from heatfit.workbench.study.edits import is_unfilled

_PLUS_MINUS = r"\s*(?:\+/-|\+-|±)\s*"
_NUMBER = r"[-+−]?(?:\d+(?::\d\d)*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_PATH_KEYS = ("with_logs", "style")
_WITH_UNITS = (Form.QUANTITY, Form.CHANNEL)


@dataclass(frozen=True)
class Typed:
    """The three boxes of a field. Most fields have only the first."""

    text: str = ""
    unit: str = ""
    uncertainty: str = ""

    def __str__(self) -> str:
        if not self.text:
            return ""
        return " ".join(filter(None, [self.text, self.unit, self.uncertainty and f"± {self.uncertainty}"]))


def _number_and_rest(text: str) -> tuple[str, str]:
    found = re.fullmatch(rf"\s*({_NUMBER})\s*(.*?)\s*", text)
    return (found[1], found[2]) if found else (text.strip(), "")


def split(text: str) -> Typed:
    """Take apart "290 kg", "290 +/- 1.5 kg" or "290 kg +/- 0.5 %"."""
    value, *rest = re.split(_PLUS_MINUS, text, maxsplit=1)
    number, unit = _number_and_rest(value)
    if unit or not rest:
        return Typed(number, unit, "".join(rest).strip())
    uncertainty, unit = _number_and_rest(rest[0])
    if unit.startswith("%") and unit != "%":
        return Typed(number, unit[1:].strip(), f"{uncertainty} %")
    return Typed(number, unit, uncertainty)


def plain_number(text: str) -> str:
    """Write a typed number with a decimal point. One such as 1,250, which can be read in two ways, is refused."""
    if not re.fullmatch(_NUMBER, text):
        raise InputError("bad_quantity", "", f'"{text}" is not a number. Type one such as 2.5.')
    text = re.sub("^,", "0,", text.replace("−", "-"))
    split_quantity(text)
    return text.replace(",", ".")


def _as_percent(number: str, unit: str) -> str:
    return f"{number} %" if unit == "%" else f"{(100 * Decimal(plain_number(number))).normalize():f} %"


def shown(field: FormField, value: Any) -> Typed:
    if field.form is Form.CHANNEL and isinstance(value, dict):
        value = value.get("value", value.get("column"))
    if field.form is Form.FILE and isinstance(value, dict):
        value = value.get("path", value)
    if value is None or is_unfilled(value):
        return Typed()
    if isinstance(value, list | dict):
        return Typed(", ".join(map(str, value.values() if isinstance(value, dict) else value)))
    if field.form in _WITH_UNITS and not columns_of(value if field.form is Form.CHANNEL else None):
        parts = split(str(value))
        return replace(parts, unit=as_offered(parts.unit, units_of(field.dimensions)))
    if field.form is Form.FRACTION and not field.takes_uncertainty and isinstance(value, int | float):
        return Typed(_as_percent(str(value), ""))
    if field.takes_uncertainty and field.form not in _WITH_UNITS:
        parts = split(str(value))
        return Typed(f"{parts.text} {parts.unit}".strip(), "", parts.uncertainty)
    return Typed(str(value))


def _quantity(typed: Typed) -> str:
    """A unit or an uncertainty that is typed with the number outranks its own box."""
    own = split(typed.text)
    number, unit = plain_number(own.text), own.unit or typed.unit
    if not (doubt := own.uncertainty or typed.uncertainty.strip().lstrip("± ")):
        return f"{number} {unit}".strip()
    size, own_unit = _number_and_rest(doubt)
    if own_unit and own_unit != unit:
        return f"{number} {unit} +/- {plain_number(size)} {own_unit}"
    return f"{number} +/- {plain_number(size)} {unit}".strip()


def _fraction(typed: Typed) -> float | str:
    """0.7, 0,7, 70 and 70 % all mean the same. An uncertainty is on the scale of its number."""
    own = split(typed.text)
    if own.unit not in ("", "%"):
        raise InputError("bad_value", "", f'"{typed.text}" is not a share. Type one such as 0.7 or 70 %.')
    number = Decimal(plain_number(own.text.replace(",", ".")))
    scale = 100 if own.unit or number > 1 else 1
    if not 0 <= number <= scale:
        raise InputError("bad_value", "", "A share lies between 0 and 100 %. Correct the number.")
    if not (doubt := own.uncertainty or typed.uncertainty.strip()):
        return float(number / scale)
    size, unit = _number_and_rest(doubt)
    uncertainty = Decimal(plain_number(size.replace(",", "."))) / (100 if unit == "%" else scale)
    return f"{float(number / scale):g} +/- {float(uncertainty):g}"


def _number(typed: Typed) -> int | float | str:
    """Whatever is no plain number, such as 1/3, is left to the schema."""
    text = typed.text.strip()
    if typed.uncertainty.strip():
        return _quantity(typed)
    if not re.fullmatch(_NUMBER, text) or ":" in text:
        return text
    number = plain_number(text)
    return int(number) if re.fullmatch(r"[-+]?\d+", number) else float(number)


def _require_inside(names: list[str]) -> None:
    """A Windows path knows both kinds of slash."""
    if any(PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts for name in names):
        raise InputError("bad_value", "", "The page reads only the study's folder. Add the file under Data.")


def _require_valid(field: FormField, value: Any) -> None:
    if field.form is Form.FILE or field.name in _PATH_KEYS:
        _require_inside(value if isinstance(value, list) else [value])
    if field.form in _WITH_UNITS:
        parse_quantity(value, *field.dimensions, ambient_pressure=STANDARD_ATMOSPHERE)
    try:
        StudyFile(Path(), "", {}).validate(create_model("Typed", value=(field.annotation, ...)), {"value": value})
    except InputError as error:
        raise InputError(error.code, "", error.message.replace("Input should", "It must")) from None


def read(field: FormField, typed: Typed) -> Any:
    """Return the value for the study file, or None for an empty field. Raise what the command line would say of it."""
    text = typed.text.strip()
    if not text:
        return None
    value: Any = text
    if field.form in _WITH_UNITS:
        value = _quantity(typed)
    elif field.form is Form.FRACTION:
        value = _fraction(typed)
    elif field.form is Form.NUMBER:
        value = _number(typed)
    elif field.form is Form.CHOICE:
        value = next((each for each in field.choices if str(each) == text), text)
    elif field.form is Form.NAMES:
        value = [name.strip() for name in re.split(";" if ";" in text else ",", text) if name.strip()]
    _require_valid(field, value)
    return value
