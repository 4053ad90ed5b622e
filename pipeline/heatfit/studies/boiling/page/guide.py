"""The questions about a boiling rig."""

from pathlib import Path

from heatfit.sentences import say, symbols
from heatfit.studies.boiling.inputs.channels import DIMENSIONS, STATE_ROLES, SURFACE_ROLES
from heatfit.studies.boiling.page.overview import boiling_overview
from heatfit.studies.common.page.guide import (
    Entry,
    Group,
    Guide,
    Stage,
    Stated,
    Variant,
    columns_of,
    table_at,
    unlogged,
)
from heatfit.studies.common.page.overview import Key

_STAGES = (
    Stage("Boiling curve", "Needs the heater's sizes, its temperatures and the fluid", "the curve"),
    Stage(say("Power law for `α`"), "Also needs a superheat that rises with the flux", "the law"),
)
_REFRIGERANTS = ("R11", "R12", "R21", "R22", "R32", "R113", "R123", "R134a", "R245fa", "R1234yf", "RC318")
_FLUIDS = {name: name.capitalize() for name in ("water", "ethanol", "methanol", "ammonia", "pentane", "nitrogen")}
_FLUIDS |= {name: name for name in _REFRIGERANTS}
_OWN_KEYS = {
    "tube": ("length", "wall_thickness", "sensor_depth"),
    "rod": ("depths", "conductivities", "side_loss", "room_temperature"),
}


def _variants(stated: Stated) -> list[Variant]:
    variants = []
    for kind, other in (("tube", "rod"), ("rod", "tube")):
        changes: dict[Key, str | None] = {("heater", "type"): kind}
        changes |= {("heater", key): None for key in _OWN_KEYS[other]}
        variants.append(Variant(kind.capitalize(), table_at(stated, "heater").get("type") == kind, changes))
    return variants


def _heater_groups(stated: Stated) -> list[Group]:
    heater, channels = table_at(stated, "heater"), table_at(stated, "channels")
    conductivity = Entry(
        ("heater", "conductivity"), symbols("λ"), "conductivities" not in heater, offers_materials=True
    )
    if heater.get("type") == "rod":
        depths = [
            Entry(("heater", "depths", index), is_needed=True, title=f"Depth of {name}")
            for index, name in enumerate(columns_of(channels.get("wall")))
        ]
        return [Group("Rod", [conductivity], 0), Group("Thermocouples below the surface", depths, 0)]
    if not heater:
        return []
    entries = [Entry(("heater", "diameter"), "D", True), Entry(("heater", "length"), "L", "flux" not in channels)]
    if "sensor_depth" not in heater:
        entries.append(Entry(("heater", "wall_thickness"), is_needed=True, title="Wall, if its current heats it"))
    if "wall_thickness" not in heater:
        entries.append(Entry(("heater", "sensor_depth"), title="Or the sensors' depth"))
    if not {"flux", "current"} & set(channels):
        entries += unlogged(stated, "channels", "power", is_needed=True)
    return [Group("Tube", [*entries, conductivity], 0)]


def _groups(stated: Stated) -> list[Group]:
    series, channels = list(table_at(stated, "series")), table_at(stated, "channels")
    pool = [
        Entry(("series", name, "fluid"), is_needed=True, title=f"Fluid of {name}" if len(series) > 1 else "")
        for name in series
    ]
    for role in [role for role in STATE_ROLES if role in channels] or ["pressure"]:
        pool += unlogged(stated, "channels", role, is_needed=True)
    return [Group("Pool", pool, 0), *_heater_groups(stated)]


def _needed_columns(stated: Stated) -> list[Key]:
    return [] if set(SURFACE_ROLES) & set(table_at(stated, "channels")) else [("channels", "wall")]


GUIDE = Guide(
    "Pool boiling",
    "A liquid boils on a heated tube or on the end of a rod.",
    example="danilova-1967",
    drawing=Path(__file__).with_name("drawing.svg"),
    stages=_STAGES,
    groups=_groups,
    variants=_variants,
    choices=lambda stated: {"fluid": _FLUIDS},
    measures={role: (dimension,) for role, dimension in DIMENSIONS.items()},
    needed_columns=_needed_columns,
    paired={("heater", "depths"): ("channels", "wall")},
    run_keys=lambda stated: ["series"],
    prominent=("diameter", "side_loss", "direction", "lowest_flux"),
    overview=boiling_overview,
)
