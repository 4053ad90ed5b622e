"""The questions about a heat exchanger."""

from collections.abc import Mapping
from pathlib import Path

from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS
from heatfit.sentences import say
from heatfit.studies.common.page.guide import (
    GASES,
    LIQUIDS,
    Choices,
    Entry,
    Group,
    Guide,
    Stage,
    Stated,
    fluid_entries,
    table_at,
    unlogged,
)
from heatfit.studies.common.page.overview import Key
from heatfit.studies.exchanger.page.overview import exchanger_overview
from heatfit.units import dimensions as dim

_STAGES = (
    Stage(say("`kF` of each point"), "Needs four temperatures, a flow and the arrangement", say("`kF`")),
    Stage(say("Overall `k`"), "Also needs the area, or the tube", say("`k`")),
    Stage("Nusselt correlation", "Also needs the tube, and several flows in it", "Nu"),
)
_ARRANGEMENTS = {
    "counterflow": "Counterflow",
    "parallel": "Parallel flow",
    "shell-and-tube": "Shell and tube",
    "crossflow": "Cross flow",
    "stirred-tank": "Stirred tank",
}
_MEASURES = {
    "flow": (dim.VOLUME_FLOW, dim.MASS_FLOW, dim.VOLUME, dim.MASS, dim.PRESSURE_DIFFERENCE),
    "condensate": CONDENSATE_DIMENSIONS,
    "duration": (dim.TIME,),
    "steam_pressure": (dim.PRESSURE,),
    "resistance": (dim.WHOLE_RESISTANCE, dim.RESISTANCE),
}
_STEAM_ROLES = ("steam_pressure", "steam_temperature")


def _is_steam(stated: Stated, name: str) -> bool:
    stream = table_at(stated, "streams", name)
    return any(role in stream for role in _STEAM_ROLES) or (name == "steam" and "inlet" not in stream)


def _stream_group(stated: Stated, name: str) -> Group:
    if _is_steam(stated, name):
        role = "steam_pressure" if "steam_pressure" in table_at(stated, "streams", name) else "steam_temperature"
        return Group(name.capitalize(), unlogged(stated, "streams", name, role, is_needed=True), 0)
    has_flow = any("flow" in table_at(stated, "streams", each) for each in table_at(stated, "streams"))
    flow = unlogged(stated, "streams", name, "flow", is_needed=not has_flow)
    return Group(f"{name.capitalize()} stream", [*fluid_entries(stated, "streams", name), *flow], 0)


def _groups(stated: Stated) -> list[Group]:
    names = list(table_at(stated, "streams"))
    streams = [_stream_group(stated, name) for name in names]
    if len(names) > 2:
        return streams
    has_steam = any(_is_steam(stated, name) for name in names)
    has_tube = bool(table_at(stated, "exchanger", "tube"))
    tube = {"stream": "", "diameter": "d", "length": "L"}
    return [
        Group("Flow", [Entry(("exchanger", "arrangement"), is_needed=not has_steam)], 0),
        *streams,
        Group("Surface", [Entry(("exchanger", "area"), "A")], 1),
        Group("Tube", [Entry(("exchanger", "tube", key), symbol, has_tube) for key, symbol in tube.items()], 2),
    ]


def _choices(stated: Stated) -> Mapping[str, Choices]:
    streams = {name: name.capitalize() for name in table_at(stated, "streams")}
    return {
        "fluid": {"water": "Water"} | GASES | LIQUIDS,
        "arrangement": _ARRANGEMENTS,
        "stream": streams,
        "mixed": streams,
        "duty": {"mean": "Mean of both", **streams},
    }


def _needed_columns(stated: Stated) -> list[Key]:
    liquids = [name for name in table_at(stated, "streams") if not _is_steam(stated, name)]
    return [("streams", name, end) for name in liquids for end in ("inlet", "outlet")]


GUIDE = Guide(
    "Heat exchanger",
    "Two streams, or a stream and steam, are read at steady flows.",
    example="double-pipe",
    drawing=Path(__file__).with_name("drawing.svg"),
    stages=_STAGES,
    groups=_groups,
    choices=_choices,
    measures=_MEASURES,
    column_keys=lambda stated: [("exchanger", "arrangement", "column")] if "points" in stated else [],
    needed_columns=_needed_columns,
    prominent=("resistance", "duty", "weights", "count", "passes", "outer_diameter", "shell_diameter"),
    overview=exchanger_overview,
)
