"""The questions about a solid body in a stream."""

from pathlib import Path

from heatfit.physics.solids import MATERIALS
from heatfit.sentences import say, symbols
from heatfit.studies.common.page.guide import (
    GASES,
    LIQUIDS,
    Entry,
    Group,
    Guide,
    Stage,
    Stated,
    Variant,
    fluid_entries,
    table_at,
    unlogged,
)
from heatfit.studies.common.page.overview import Key
from heatfit.studies.convection.page.overview import convection_overview
from heatfit.studies.convection.rig import DIMENSIONS

_STAGES = (
    Stage(say("Film `α` of each run"), "Needs the body's shape and size, the fluid and both temperatures", say("`α`")),
    Stage("Nusselt correlation", "Also needs runs at several velocities", "Nu"),
)
_SIZES = {
    "cylinder": {"diameter": "D", "length": "L"},
    "sphere": {"diameter": "D"},
    "plate": {"length": "L", "width": "W", "thickness": "s"},
    "other": {"length": "L", "area": "A"},
}


def _variants(stated: Stated) -> list[Variant]:
    variants = []
    for shape, sizes in _SIZES.items():
        changes: dict[Key, str | None] = {("body", "shape"): shape}
        changes |= {("body", key): None for key in ("diameter", "length", "width", "thickness") if key not in sizes}
        is_chosen = table_at(stated, "body").get("shape") == shape
        variants.append(Variant(shape.capitalize(), is_chosen, changes))
    return variants


def _groups(stated: Stated) -> list[Group]:
    body, channels = table_at(stated, "body"), table_at(stated, "channels")
    sizes = _SIZES.get(str(body.get("shape")), _SIZES["cylinder"])
    is_heated = bool({"power", "current"} & set(channels))
    entries = [Entry(("body", "shape"), is_needed=True)]
    entries += [Entry(("body", key), symbol, is_needed=True) for key, symbol in sizes.items()]
    if not is_heated:
        entries.append(Entry(("body", "material"), is_needed="cp" not in body and "diffusivity" not in body))
    stream = [*fluid_entries(stated, "stream"), *unlogged(stated, "channels", "stream", is_needed=True)]
    if "points" in stated and "dynamic_pressure" not in channels:
        stream += unlogged(stated, "channels", "velocity")
    groups = [
        Group("Body", entries, 0),
        Group("Stream", stream, 0),
        Group("Radiation and end loss", [Entry(("body", "emissivity"), symbols("ε")), Entry(("body", "end_loss"))]),
    ]
    if "current" not in channels and (power := unlogged(stated, "channels", "power")):
        groups.append(Group("Heater, for steady runs", power))
    return groups


def _run_keys(stated: Stated) -> list[str]:
    if "fan_calibration" in table_at(stated, "stream"):
        return ["fan", "series"]
    return (
        ["series"] if {"velocity", "dynamic_pressure"} & set(table_at(stated, "channels")) else ["velocity", "series"]
    )


GUIDE = Guide(
    "Body in a stream",
    "A rod, a sphere or a plate gives off heat in air or water.",
    example="cooling-rod",
    drawing=Path(__file__).with_name("drawing.svg"),
    stages=_STAGES,
    groups=_groups,
    variants=_variants,
    choices=lambda stated: {"fluid": GASES | LIQUIDS, "material": {name: name.capitalize() for name in MATERIALS}},
    measures={role: (dimension,) for role, dimension in DIMENSIONS.items()},
    needed_columns=lambda stated: [] if "excess" in table_at(stated, "channels") else [("channels", "body")],
    run_keys=_run_keys,
    prominent=("duct_area", "velocity_factor", "ends", "sensor"),
    overview=convection_overview,
)
