"""The arguments of `transient`, read and checked: its logs, its service, and the facts of the batch or the solid."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from heatfit.ingest.folder import Folder
from heatfit.ingest.frame import is_frame
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.reader import read_frame, read_log
from heatfit.ingest.signals.channels import read_signal, stated_signal
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.ingest.signals.steam import steam_temperature
from heatfit.ingest.study_file import StudyFile
from heatfit.ingest.table import Table
from heatfit.messages import FRAME_NAME, InputError, Notice, argument
from heatfit.physics.fluids.coolprop import spelling_hint
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.names import liquid
from heatfit.physics.fluids.property_curve import constant
from heatfit.physics.fluids.water import water
from heatfit.schema import read_quantity
from heatfit.sentences import say
from heatfit.studies.common.stated_inputs import ANY_LIQUID, undeclared_property_share
from heatfit.studies.convection.schema import BodySpec
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.sizes import FILLED_AT
from heatfit.studies.vessel.inputs.undeclared_uncertainties import stated_size
from heatfit.units import Dimension, Quantity, fits
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity, states_uncertainty

Text = str | float | None


def quantity_argument(name: str, text: Text, *dimensions: Dimension, sign: str = "positive") -> Quantity:
    try:
        return read_quantity(text, dimensions, sign)
    except InputError as error:
        raise error.within(argument(name)) from None


def read_service(
    text: str, spec: ChannelSpec, batch_unit: str, logs: Logs, folder: Folder, notices: list[Notice]
) -> tuple[Signal, bool]:
    """The service's temperature, and whether it is that of steam."""
    parts = None if logs.has(text) else split_quantity(text)
    if parts and not parts[1]:
        text = f"{text} {spec.unit or batch_unit}"
        if not spec.unit:
            message = (
                f"The service temperature has no unit, so {batch_unit} was assumed. Write it as in 25degC or 77degF."
            )
            notices.append(Notice("unit_assumed", argument("service"), message))
    unit = (parts[1] if parts else logs.find(text)[1].unit) or ""
    is_steam = fits(unit, dim.PRESSURE)
    wanted = dim.PRESSURE if is_steam else dim.TEMPERATURE
    try:
        if parts:
            signal = stated_signal("service", text, ChannelSpec(value=text), folder, wanted)
        else:
            signal = read_signal("service", ChannelSpec(column=text) if is_steam else spec, logs, folder, wanted)
    except InputError as error:
        raise (error.within(argument("service")) if parts else error) from None
    return (steam_temperature(signal, logs.names) if is_steam else signal), is_steam


def _mass(mass: Text, volume: Text, batch: Liquid | None) -> Quantity:
    if not volume:
        return quantity_argument("mass", mass, dim.MASS)
    if mass or not batch:
        message = f"Give {argument('mass')}, or else {argument('volume')} with {argument('fluid')} for its density."
        raise InputError("bad_value", argument("volume"), message)
    filled = quantity_argument("volume", volume, dim.VOLUME)
    density = float(batch.density(FILLED_AT))
    return replace(filled, value=density * filled.value, u=density * filled.u, dimension=dim.MASS)


def batch_constants_of(
    mass: Text, volume: Text, cp: Text, batch: Liquid | None, area: Text, flow: Signal | None
) -> BatchConstants | None:
    """Without an area, 1 m² stands in for it, so that k comes out as UA."""
    if not (mass or volume or cp or batch or area or flow):
        return None
    if missing := [argument(name) for name, given in (("mass", mass or volume), ("cp", cp or batch)) if not given]:
        names = {name: argument(name) for name in ("mass", "cp", "fluid", "area")}
        template = "UA needs {mass} and {cp} (or {fluid}) together, and `k` needs {area} too. Add what is missing."
        message = say(template, **names)
        raise InputError("missing_key", ", ".join(missing), message)
    if batch and not cp:
        heat_capacity = batch.cp
        cp_share = 0.0
        usual_cp_share = undeclared_property_share("cp", batch)
    else:
        heat = quantity_argument("cp", cp, dim.SPECIFIC_HEAT)
        heat_capacity = constant(heat.value)
        cp_share = heat.u / heat.value
        usual_cp_share = 0.0 if states_uncertainty(heat.text) else ANY_LIQUID["cp"]
    return BatchConstants(
        mass=stated_size("batch mass", _mass(mass, volume, batch)),
        cp=heat_capacity,
        area=stated_size("area", quantity_argument("area", area or "1 +/- 0 m2", dim.AREA)),
        coolant=water(),
        flow_by_volume=flow is not None and flow.dimension == dim.VOLUME_FLOW,
        cp_share=cp_share,
        usual_cp_share=usual_cp_share,
    )


def named_liquid(fluid: str) -> Liquid:
    try:
        return liquid(fluid, transport=False)
    except InputError as error:  # its remedies are those of a study file
        remedy = f"Give {argument('mass')} and {argument('cp')} in place of {argument('fluid')}."
        if error.code == "unknown_fluid":
            message = f'"{fluid}" is not a known fluid. {remedy}{spelling_hint(fluid)}'
        else:
            message = f'"{fluid}" is a solution, whose cp depends on its strength. {remedy}'
        raise InputError(error.code, argument("fluid"), message) from None


def stated_rig(heat_loss: Text, room: Text, probe_lag: Text, wall: Text, has_mass: bool, has_area: bool) -> StatedRig:
    def optional(name: str, text: Text, dimension: Dimension, sign: str = "not negative") -> Quantity | None:
        return None if text is None else quantity_argument(name, text, dimension, sign=sign)

    loss = optional("heat_loss", heat_loss, dim.CONDUCTANCE)
    capacity = optional("wall_heat_capacity", wall, dim.HEAT_CAPACITY)
    if not has_mass and any(each and (each.value or each.u) for each in (loss, capacity)):
        needed = [argument("mass"), argument("cp")]
        message = f"A loss or a wall counts only beside the batch's own heat capacity. Add {' and '.join(needed)} too."
        raise InputError("missing_key", ", ".join(needed), message)
    return StatedRig(
        heat_loss=loss,
        room_temperature=optional("room", room, dim.TEMPERATURE, "any"),
        probe_lag=optional("probe_lag", probe_lag, dim.TIME),
        wall_capacity=capacity,
        has_mass=has_mass,
        has_area=has_area,
    )


def read_logs(log: Any, options: ReadOptions) -> list[Table]:
    """A log that is listed twice is read once."""
    if isinstance(log, str | os.PathLike) or is_frame(log) or not isinstance(log, Iterable):
        log = [log]
    logs = list({id(each) if is_frame(each) else str(each): each for each in log}.values())
    if not logs:
        raise InputError("missing_file", "log", "The list is empty. Name at least one log.")
    if sum(map(is_frame, logs)) < 2:
        return [read_log(each, options) for each in logs]
    return [
        read_frame(each, options, f"{FRAME_NAME} #{place}") if is_frame(each) else read_log(each, options)
        for place, each in enumerate(logs, 1)
    ]


def solid_body(
    solid: str | Mapping[str, Any], shared: Mapping[str, Text], of_vessel: Mapping[str, Text], corrections: bool
) -> BodySpec:
    """`shared` are the arguments that a batch has too, and `of_vessel` those that only a batch has."""
    if refused := [argument(name) for name, given in of_vessel.items() if given] or (
        [] if corrections else [argument("corrections")]
    ):
        message = "This belongs to a stirred batch, and a solid has no use for it. Remove it."
        raise InputError("bad_value", ", ".join(refused), message)
    keys = {"shape": solid} if isinstance(solid, str) else dict(solid)
    keys |= {name: given for name, given in shared.items() if given}
    if unused := sorted(keys.keys() & {"emissivity", "end_loss"}):
        message = f"One log gives the whole heat flow, so {unused[0]} has no effect. Use it in a convection study."
        raise InputError("bad_value", argument("solid"), message)
    return StudyFile(Path(argument("solid")), "", keys).validate(BodySpec, keys)
