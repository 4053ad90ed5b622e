"""What a kind of study tells the workbench about its rig, as plain values. The rest of the form is the schema's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heatfit.ingest.signals.channels import stated_value
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.physics.fluids.trade_names import TRADE_NAMES
from heatfit.studies.common.page.overview import Key, Overview, Reduced
from heatfit.units import Dimension

Stated = Mapping[str, Any]
"""The keys of a study file as they stand, which may be incomplete or wrong."""
Choices = Mapping[str, str]
"""The values that a key may take, each with its name on the page."""

SOLUTIONS = {"glycerol": "Glycerol in water", "MEG": "Ethylene glycol in water", "MPG": "Propylene glycol in water"}
_PURE = {name: name.capitalize() for name in ("ethanol", "methanol", "toluene")}
LIQUIDS = {"water": "Water", **SOLUTIONS, **_PURE, **{name: name for name in sorted(TRADE_NAMES)}}
GASES = {"air": "Air", "nitrogen": "Nitrogen", "CO2": "Carbon dioxide", "helium": "Helium", "argon": "Argon"}


def value_at(data: Any, key: Key) -> Any:
    for step in key:
        is_entry = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if not (is_entry or (isinstance(data, dict) and step in data)):
            return None
        data = data[step]
    return data


def table_at(data: Any, *key: str) -> dict[str, Any]:
    found = value_at(data, key)
    return found if isinstance(found, dict) else {}


def columns_of(channel: Any) -> list[str]:
    """List the columns that a channel names, in any of its forms. A stated value names none."""
    if isinstance(channel, dict):
        return columns_of(channel.get("columns", channel.get("column")))
    if isinstance(channel, list):
        return [str(name) for name in channel]
    if not isinstance(channel, str | int) or channel == "":
        return []
    try:
        return [] if stated_value(ChannelSpec(column=str(channel)), None) else [str(channel)]
    except ValueError:
        return [str(channel)]


@dataclass(frozen=True)
class Entry:
    key: Key
    symbol: str = ""
    is_needed: bool = False
    """Without it there is no result at all."""
    title: str = ""
    """It replaces the schema's."""
    offers_materials: bool = False
    """A conductivity may be chosen by its material."""


@dataclass(frozen=True)
class Group:
    title: str
    entries: Sequence[Entry]
    stage: int | None = None
    """The stage that these answers unlock. Without one they are optional."""


@dataclass(frozen=True)
class Stage:
    """A result that the study can reach, and what it takes."""

    title: str
    needs: str
    short: str


@dataclass(frozen=True)
class Variant:
    """One form of the rig, and the changes that choose it. None removes a key."""

    label: str
    is_chosen: bool
    changes: Mapping[Key, Any] = field(default_factory=dict)
    refusal: str = ""
    """What must be done first."""


@dataclass(frozen=True)
class Guide:
    title: str
    summary: str = ""
    example: str = ""
    """The name of a bundled study."""
    steps: Sequence[str] = ("Data", "Rig", "Runs", "Result")
    drawing: Path | None = None
    """A template of an SVG, which is given the `study` and the functions `value` and `columns` of a key."""
    stages: Sequence[Stage] = ()
    groups: Callable[[Stated], Sequence[Group]] = lambda stated: ()
    variants: Callable[[Stated], Sequence[Variant]] = lambda stated: ()
    choices: Callable[[Stated], Mapping[str, Choices]] = lambda stated: {}
    """These are the lists for keys that take any text, by the key's last name."""
    measures: Mapping[str, Sequence[Dimension]] = field(default_factory=dict)
    """These are the dimensions that the schema leaves open, by the key's last name. A channel's is a temperature."""
    column_keys: Callable[[Stated], Sequence[Key]] = lambda stated: ()
    """These keys name a column although they are no channels."""
    needed_columns: Callable[[Stated], Sequence[Key]] = lambda stated: ()
    paired: Mapping[Key, Key] = field(default_factory=dict)
    """Each of these lists has one entry for each column of its channel."""
    resets: Mapping[Key, Key] = field(default_factory=dict)
    """A change to each of these keys removes another, which would no longer apply."""
    run_keys: Callable[[Stated], Sequence[str]] = lambda stated: ()
    """These keys of a run get a column in the table of runs."""
    prominent: Sequence[str] = ()
    """These last names lead the rarer settings."""
    overview: Callable[[Reduced], Overview] = lambda reduced: Overview()


def fluid_entries(stated: Stated, *section: str) -> list[Entry]:
    """Ask for a fluid, and for its concentration if it is a solution."""
    own = table_at(stated, *section)
    if "properties" in own:
        return [Entry((*section, "properties"))]
    entries = [Entry((*section, "fluid"), is_needed="cp" not in own)]
    is_solution = own.get("fluid") in list(SOLUTIONS)
    if is_solution or "mass_fraction" in own:
        entries.append(Entry((*section, "mass_fraction"), is_needed=is_solution))
    return entries


def unlogged(stated: Stated, *key: str, is_needed: bool = False) -> list[Entry]:
    """Ask for a channel's constant value, unless a column gives it."""
    return [] if columns_of(value_at(stated, key)) else [Entry(key, is_needed=is_needed)]
