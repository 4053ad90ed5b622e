"""The keys of a study as the fields of a form, taken from its schema."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from heatfit import schema
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.studies.common.page.guide import Choices, Guide, Stated, columns_of, value_at
from heatfit.studies.common.page.overview import Key
from heatfit.units import Dimension, Quantity
from heatfit.units import dimensions as dim

# These have controls of their own on the page, or are left to an editor.
_ELSEWHERE = {"format", "kind", "notation", "marked_symbols", "labels", "runs", "id", "logs", "window", "path"}
_ELSEWHERE |= {"overview", "inferred", "sheets", "side_by_side", "cycles"}
_COLUMN_KEYS = {"id_column", "series_column", "by"}
_FRACTIONS = {"mass_fraction", "emissivity"}
_FLOW_OPTIONS = {"full_scale", "calibration_density", "float_density", "density", "tank_diameter"}
_WORDS = {
    ".": "Point",
    ",": "Comma",
    "h:mm": "Hours:minutes",
    "m:ss": "Minutes:seconds",
    "unix": "Unix time",
    "serial": "Excel's day number",
    "cp": "Heat capacity",
}
_READING_CHOICES: Mapping[str, Choices] = {
    "delimiter": {name: name.capitalize() for name in ("comma", "semicolon", "tab", "space", "bar")},
    "encoding": {"utf-8": "UTF-8", "cp1252": "Western European", "cp1250": "Central European", "utf-16": "UTF-16"},
    "time_unit": {"s": "Seconds", "min": "Minutes", "h": "Hours", "ms": "Milliseconds"},
}


class Form(Enum):
    """How a value is entered."""

    QUANTITY = auto()
    CHANNEL = auto()
    """It is a column, or else a quantity."""
    FRACTION = auto()
    NUMBER = auto()
    CHOICE = auto()
    FILE = auto()
    COLUMN = auto()
    TEXT = auto()
    NAMES = auto()


@dataclass(frozen=True)
class FormField:
    key: Key
    annotation: Any
    title: str
    description: str
    form: Form
    default: Any = None
    choices: Mapping[Any, str] = field(default_factory=dict)
    dimensions: Sequence[Dimension] = ()
    takes_uncertainty: bool = False
    takes_several: bool = False
    place: str = ""
    """It names the stream, the series or the channel, where the title alone does not tell."""
    run: str | None = None
    """With a run's id, the key is one within that run's entry."""

    @property
    def name(self) -> str:
        """This is the last name in the key."""
        return next(step for step in reversed(self.key) if isinstance(step, str))

    @property
    def label(self) -> str:
        if not self.place or self.title.casefold().startswith(self.place.casefold()):
            return self.title
        is_a_streams_channel = self.key[0] == "streams" and self.form is Form.CHANNEL
        return f"{self.place}{' ' if is_a_streams_channel else ': '}{self.title[0].lower()}{self.title[1:]}"

    @property
    def id(self) -> str:
        return repr((self.run, *self.key))


def _unwrapped(annotation: Any) -> tuple[list[Any], list[Any]]:
    """Return the types that an annotation allows, apart from None, and all its metadata."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        types, metadata = _unwrapped(arguments[0])
        return types, [*metadata, *arguments[1:]]
    if origin in (Union, UnionType):
        parts = [_unwrapped(each) for each in arguments if each is not NoneType]
        return [each for part in parts for each in part[0]], [each for part in parts for each in part[1]]
    return [annotation], []


def _is_a(annotation: Any, base: type) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, base)


def _word(value: Any) -> str:
    text = str(value)
    return _WORDS.get(text) or (text.replace("-", " ").capitalize() if text[0].isalpha() else text)


@dataclass(frozen=True)
class FieldFinder:
    """It walks a schema. The study as it stands tells the names of its series and streams."""

    guide: Guide
    stated: Stated

    def _dimensions(self, name: str, annotation: Any) -> Sequence[Dimension]:
        if annotation == schema.Share:
            return [dim.FRACTION]
        for each in _unwrapped(annotation)[1]:
            if found := getattr(getattr(each, "func", None), "keywords", {}).get("dimensions"):
                return list(found)
        return self.guide.measures.get(name, ())

    def _plain(self, base: FormField) -> FormField | None:
        """Tell from its type how a single value is entered."""
        first = _unwrapped(base.annotation)[0][0]
        listed = {**_READING_CHOICES, **self.guide.choices(self.stated)}
        if base.name in _COLUMN_KEYS or base.key in self.guide.column_keys(self.stated):
            return replace(base, form=Form.COLUMN, takes_several=get_origin(first) is tuple)
        if base.name in listed:
            return replace(base, form=Form.CHOICE, choices=listed[base.name])
        if base.name in _FRACTIONS:
            return replace(base, form=Form.FRACTION, takes_uncertainty=first is Quantity)
        if first is Quantity:
            dimensions = self._dimensions(base.name, base.annotation)
            form = Form.QUANTITY if dimensions else Form.NUMBER
            return replace(base, form=form, dimensions=dimensions, takes_uncertainty=base.annotation != schema.Share)
        if first is bool:
            return replace(base, form=Form.CHOICE, choices={True: "Yes", False: "No"})
        if get_origin(first) is Literal:
            return replace(base, form=Form.CHOICE, choices={each: _word(each) for each in get_args(first)})
        if first in (int, float):
            return replace(base, form=Form.NUMBER)
        if get_origin(first) is tuple and _unwrapped(get_args(first)[0])[0] == [str]:
            return replace(base, form=Form.NAMES)
        return base if first is str else None

    def _channel_options(self, channel: FormField) -> Iterator[FormField]:
        is_temperature = dim.TEMPERATURE in channel.dimensions
        is_flow = bool(set(dim.FLOWS) & set(channel.dimensions))
        for name, info in ChannelSpec.model_fields.items():
            base = self._base((*channel.key, name), info, channel.label)
            if name == "uncertainty":
                own = [dim.TEMPERATURE_DIFFERENCE] if is_temperature else channel.dimensions
                yield replace(base, form=Form.QUANTITY, dimensions=[*own, dim.FRACTION])
            elif name == "calibration":
                yield replace(base, annotation=FileSpec, form=Form.FILE)
            elif name == "cold_junction" and is_temperature:
                yield replace(base, form=Form.CHANNEL, dimensions=[dim.TEMPERATURE])
            elif name == "reading" and dim.PRESSURE in channel.dimensions:
                yield replace(base, form=Form.CHOICE, choices={"absolute": "Absolute", "gauge": "Gauge"})
            elif name == "reading" and channel.name == "condensate":
                choices = {"cumulative": "Running total", "interval": "Since the row before", "rate": "Rate"}
                yield replace(base, form=Form.CHOICE, choices=choices)
            elif (name == "thermocouple" and is_temperature) or (name in _FLOW_OPTIONS and is_flow):
                yield from filter(None, [self._plain(base)])

    def _base(self, key: Key, info: FieldInfo, place: str) -> FormField:
        annotation: Any = Annotated[info.annotation, *info.metadata] if info.metadata else info.annotation
        title = info.title or str(key[-1]).replace("_", " ").capitalize()
        default = None if info.is_required() or info.default_factory else info.default
        return FormField(key, annotation, title, info.description or "", Form.TEXT, default, place=place)

    def _collection(self, base: FormField, whole: Any) -> Iterator[FormField]:
        """List the fields of a table with keys of the user's, or of a list of quantities."""
        inner, stated = get_args(whole), value_at(self.stated, base.key)
        if get_origin(whole) is tuple:
            for index in range((len(stated) if isinstance(stated, list) else 0) + 1):
                entry = replace(base, key=(*base.key, index), annotation=inner[0], title=f"{base.title} {index + 1}")
                yield from filter(None, [self._plain(entry)])
        elif _is_a(inner[1], schema.Section):
            names = list(stated) if isinstance(stated, dict) else []
            for name in names or (["all"] if base.name == "series" else []):
                place = name[:1].upper() + name[1:] if len(names) > 1 else ""
                yield from self.fields(inner[1], (*base.key, name), place)
        elif get_origin(inner[0]) is Literal:
            for name in get_args(inner[0]):
                entry = replace(base, key=(*base.key, name), annotation=inner[1], title=f"{_word(name)} uncertainty")
                yield from filter(None, [self._plain(entry)])

    def fields(self, model: type[schema.Section], key: Key = (), place: str = "") -> Iterator[FormField]:
        for name, info in model.model_fields.items():
            if name in _ELSEWHERE:
                continue
            base = self._base((*key, name), info, place)
            first = _unwrapped(base.annotation)[0][0]
            if _is_a(first, ChannelSpec):
                dimensions = self.guide.measures.get(name, [dim.TEMPERATURE])
                channel = replace(base, form=Form.CHANNEL, dimensions=dimensions, takes_uncertainty=True)
                yield channel
                if columns_of(value_at(self.stated, base.key)):
                    yield from self._channel_options(channel)
            elif _is_a(first, FileSpec) and name != "points":
                yield replace(base, form=Form.FILE)
            elif _is_a(first, schema.Section):
                if key[:1] == ("series",) and not place and value_at(self.stated, base.key) is None:
                    continue  # the only series has no need to differ from the study
                yield from self.fields(first, base.key, "Coolant" if name == "coolant" else place)
            elif get_origin(first) is dict or (get_origin(first) is tuple and _holds_quantities(first)):
                yield from self._collection(base, first)
            else:
                yield from filter(None, [self._plain(base)])


def _holds_quantities(annotation: Any) -> bool:
    return _unwrapped(get_args(annotation)[0])[0] == [Quantity]
