"""The questions about a stirred vessel."""

from pathlib import Path

from heatfit.sentences import say
from heatfit.studies.common.page.guide import (
    LIQUIDS,
    Entry,
    Group,
    Guide,
    Stage,
    Stated,
    Variant,
    columns_of,
    fluid_entries,
    table_at,
    unlogged,
)
from heatfit.studies.vessel.inputs.plan import DIMENSIONS
from heatfit.studies.vessel.inputs.schema import JACKET_SERVICES, ONLY_SERIES
from heatfit.studies.vessel.page.overview import vessel_overview

_STAGES = (
    Stage(say("`kF` of each run"), "Needs the temperatures, the fluid and its mass", say("`kF`")),
    Stage(say("Overall `k`"), "Also needs the heat-transfer area", say("`k`")),
    Stage(say("Film `α` and Nusselt correlation"), "Also needs both diameters and several speeds", say("`α` and Nu")),
)


def _has_both(stated: Stated) -> bool:
    channels = table_at(stated, "channels")
    return "coil_in" in channels and any(role in channels for role in JACKET_SERVICES)


def _has_only_coil(stated: Stated) -> bool:
    return ("coil" in stated or "coil_in" in table_at(stated, "channels")) and not _has_both(stated)


def _variants(stated: Stated) -> list[Variant]:
    has_coil_columns = "coil_in" in table_at(stated, "channels")
    both, coil = _has_both(stated), _has_only_coil(stated)
    to_jacket = "Under Data, first take the coil's roles from their columns." if has_coil_columns else ""
    to_coil = "Under Data, first take the jacket's roles from their columns." if both else ""
    to_both = "Under Data, give the coil's inlet its column, beside that of the jacket."
    return [
        Variant("Jacket", not (both or coil), {("coil",): None}, to_jacket),
        Variant("Coil", coil, {("coil", "type"): "coil", ("vessel", "area"): None}, to_coil),
        Variant("Both", both, refusal=to_both),
    ]


def _batch_group(stated: Stated) -> Group:
    channels = table_at(stated, "channels")
    amount = Entry(("batch", "mass"), "m", is_needed="points" not in stated)
    if "volume" in table_at(stated, "batch"):
        amount = Entry(("batch", "volume"), "V")
    entries = [*fluid_entries(stated, "batch"), amount]
    services = [role for role in (*JACKET_SERVICES, "coil_in") if role in channels]
    for role in services or ["jacket"]:
        entries += unlogged(stated, "channels", role, is_needed=True)
    return Group("Batch", entries, 0)


def _surface_group(stated: Stated) -> Group:
    vessel = table_at(stated, "vessel")
    if _has_only_coil(stated) and "area" not in vessel:
        size = Entry(("coil", "length")) if "length" in table_at(stated, "coil") else Entry(("coil", "area"), "A")
        return Group("Coil", [size, Entry(("coil", "tube_diameter"))], 1)
    entries = [] if "bottom" in vessel else [Entry(("vessel", "area"), "A")]
    if "area" not in vessel:
        entries.append(Entry(("vessel", "bottom"), title="" if "bottom" in vessel else "Or from the shape"))
    if vessel.get("bottom") == "conical" or "cone_angle" in vessel:
        entries.append(Entry(("vessel", "cone_angle"), is_needed=True))
    return Group("Surface", entries, 1)


def _groups(stated: Stated) -> list[Group]:
    series = list(table_at(stated, "series")) or [ONLY_SERIES]
    impellers = [
        Entry(("series", name, "impeller_diameter"), "d", title=f"Impeller, {name}" if len(series) > 1 else "")
        for name in series
    ]
    wall = "coil" if _has_only_coil(stated) else "vessel"
    has_sensors = bool(columns_of(table_at(stated, "channels").get("wall")))
    wall_entries = [
        Entry((wall, "wall_thickness"), is_needed=has_sensors, title="Thickness"),
        Entry((wall, "wall_conductivity"), is_needed=has_sensors, title="Conductivity", offers_materials=True),
        Entry(("vessel", "wall_heat_capacity"), title="Heat capacity"),
    ]
    return [
        _batch_group(stated),
        _surface_group(stated),
        Group("Vessel and impeller", [Entry(("vessel", "diameter"), "D"), *impellers], 2),
        Group("Wall", wall_entries, 0 if has_sensors else None),
    ]


GUIDE = Guide(
    "Stirred vessel",
    "A batch is heated or cooled through a jacket or a coil.",
    example="lab-reactor",
    drawing=Path(__file__).with_name("drawing.svg"),
    stages=_STAGES,
    groups=_groups,
    variants=_variants,
    choices=lambda stated: {"fluid": LIQUIDS},
    measures=DIMENSIONS,
    needed_columns=lambda stated: [("channels", "batch")],
    run_keys=lambda stated: ["speed", "series"],
    prominent=("baffled", "heat_loss", "room_temperature", "probe_lag", "power_number", "lining_resistance"),
    overview=vessel_overview,
)
