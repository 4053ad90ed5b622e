"""What is taken to be known of the rig before the fit: what the user states, or else what is usual.

A default prior is centred on a tidy rig, so that it moves no result by itself, and is wide enough for a real one, so
that whatever the readings leave open is in the interval. docs/energy-balance.md lists them all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.fit.curves.problem import Role, Settings, Unknown
from heatfit.fit.propagate import Perturbation
from heatfit.ledger import carry
from heatfit.physics.vessel.side_heat import evaporation_drive
from heatfit.segment.events import USUAL_ROOM
from heatfit.studies.vessel.energy.curves import Curve
from heatfit.studies.vessel.metered import Metered, has_unknown_coil
from heatfit.studies.vessel.offsets import offsets_from_batch
from heatfit.studies.vessel.rig import Rig
from heatfit.studies.vessel.run_readings import RunReadings
from heatfit.studies.vessel.side_streams import meter_errors
from heatfit.units import Quantity
from heatfit.units import dimensions as dim
from heatfit.units.quantity import states_uncertainty

LOSS_PER_AREA = 14.0  # W/K for each m² of heated area, in each of the two terms
LOSS_SHARE = 0.03  # of kF, where the area is not known
LARGEST_LOSS_SHARE = 0.1  # of kF; a surface with a small k is hardly one with a room behind it
ROOM_SPREAD = 5.0  # K
LAG_SPREAD = 30.0  # s
WALL_PER_AREA = 15e3  # J/(m² K), which is 4 mm of steel
WALL_SHARE = 0.05  # of the batch's heat capacity, where the area is not known
LARGEST_WALL_SHARE = 0.15  # of the batch's heat capacity; a small batch has a thin wall, or none
POWER_NUMBER_SPREAD = 2.0
LAMINAR_POWER_SPREAD = 150.0
ROUGH = 0.25  # of a value that is stated without an uncertainty
SAG_SHARE = 0.05  # of the largest driving force

_ROUGH_ROOM = 2.0  # K
_METAL = 5.0  # W/(m K); a wall that conducts less is glass or plastic
_METAL_CAPACITY, _GLASS_CAPACITY = 3.7e6, 1.9e6  # J/(m³ K)
_MATERIAL_SPREAD = 0.3
_LONGEST_LAG = 0.5  # of the ln-time line's time constant; a longer lag could change places with it
_FAR_OFF = 20.0  # K of driving force that a suspect may be worth


class Suspect(Enum):
    """What is left out unless the readings call for it. Of two that explain them alike, the earlier is taken."""

    LARGE_LOSS = "large_loss"
    LARGE_LAG = "large_lag"
    EVAPORATION = "evaporation"
    LARGE_OFFSET = "large_offset"
    SOURCE = "source"
    VORTEX = "vortex"
    WALL_DEPTH = "wall_depth"


@dataclass(frozen=True)
class KnownRig:
    """What the user says about the rig. None is not known."""

    heat_loss: Quantity | None = None
    room_temperature: Quantity | None = None
    probe_lag: Quantity | None = None
    wall_capacity: Quantity | None = None
    has_mass: bool = True
    has_area: bool = True
    is_steam_pressure: bool = False
    """For one log, whose service goes by the name of a jacket whatever it is."""
    insert_capacity: Quantity | None = None
    bath_logged: bool | None = None

    def is_exact(self, quantity: Quantity | None) -> bool:
        return quantity is not None and not self.prior(quantity, 0.0, 0.0)[1]

    @property
    def has_no_lag(self) -> bool:
        return bool(self.probe_lag and not (self.probe_lag.value or self.probe_lag.u))

    @property
    def is_tidy(self) -> bool:
        """Who states that there is no loss and no lag vouches for the papers' plain model."""
        return self.has_no_lag and bool(self.heat_loss and not (self.heat_loss.value or self.heat_loss.u))

    def prior(self, quantity: Quantity | None, expected: float, spread: float) -> tuple[float, float]:
        """A stated value is taken to be rough, as losses, lags and walls are, unless it says how well it is known."""
        if quantity is None:
            return expected, spread
        carry(quantity.text)
        if quantity.u or self.is_tidy or states_uncertainty(quantity.text):
            return quantity.value, quantity.u
        return quantity.value, _ROUGH_ROOM if quantity.dimension == dim.TEMPERATURE else ROUGH * quantity.value

    @classmethod
    def of(cls, rigs: Sequence[Rig]) -> "KnownRig":
        vessel, sizes = rigs[0].vessel, rigs[0].sizes
        capacity = vessel.wall_heat_capacity
        if capacity is None and vessel.wall_thickness:
            is_glass = vessel.wall_conductivity and vessel.wall_conductivity.value < _METAL
            value = _full_area(rigs) * vessel.wall_thickness.value * (_GLASS_CAPACITY if is_glass else _METAL_CAPACITY)
            capacity = Quantity(value, _MATERIAL_SPREAD * value, dim.HEAT_CAPACITY, "")
        has_size = not (sizes.mass.is_nominal and sizes.area.is_nominal and sizes.diameter.is_nominal)
        return cls(
            heat_loss=vessel.heat_loss,
            room_temperature=vessel.room_temperature,
            probe_lag=vessel.probe_lag,
            wall_capacity=capacity,
            has_area=has_size,
            insert_capacity=vessel.insert_heat_capacity,
            bath_logged=vessel.bath_logged,
        )


def _full_area(rigs: Sequence[Rig]) -> float:
    """That to which the wall's heat capacity belongs."""
    stated = rigs[0].vessel.area
    return stated.value if stated and not rigs[0].tubes else max(rig.shell_area for rig in rigs)


def weights(curves: Sequence[Curve], weight: Callable[[Curve], float]) -> Array:
    return floats([weight(curve) for curve in curves])


def shell_area(curves: Sequence[Curve]) -> float:
    runs = [curve.run for curve in curves]
    return max(run.rig.shell_area if run.rig else run.batch_constants.area(Perturbation()) for run in runs)


def typical_conductance(curves: Sequence[Curve]) -> float:
    return float(
        np.median([curve.run.plain.k.value * curve.run.batch_constants.area(Perturbation()) for curve in curves])
    )


def _longest_lag(curves: Sequence[Curve]) -> float:
    rates = [curve.run.plain.rate.value for curve in curves if not curve.run.is_steady]
    return _LONGEST_LAG / max(rates) if rates else LAG_SPREAD


def wall_capacity(curves: Sequence[Curve], stated: KnownRig, corrections: bool) -> Unknown:
    """Between wall sensors and the batch lies only a part of it."""

    rigs = [curve.run.rig for curve in curves if curve.run.rig]
    full_area = _full_area(rigs) if rigs else 1.0

    def share(curve: Curve) -> float:
        rig = curve.run.rig
        if rig is None:
            return 1.0
        wetted = rig.shell_area / full_area
        return wetted * rig.sensor_depth_share if curve.by_wall and not rig.tubes else wetted

    run = curves[0].run
    batch = float(run.batch_constants.heat_capacity(run.plain.temperature, Perturbation()))
    usual = WALL_SHARE * batch
    if stated.has_area:
        usual = min(WALL_PER_AREA * shell_area(curves), LARGEST_WALL_SHARE * batch)
    value, spread = stated.prior(stated.wall_capacity, 0.0, usual)
    if not corrections:  # only what is declared counts
        spread = stated.wall_capacity.u if stated.wall_capacity else 0.0
    role = Role.FITTED if corrections else Role.HELD
    acts_on = {"wall_capacity": weights(curves, share)}
    return Unknown("wall_capacity", "wall heat capacity", acts_on, value, spread, low=0.0, role=role)


def offsets(curves: Sequence[Curve], corrections: bool) -> list[Unknown]:
    """One for each source of an offset, counted in its standard uncertainties. Without corrections, the declared."""
    by_curve = [offsets_from_batch(curve.driver(curve.grid), curve.grid.batch) for curve in curves]
    in_meters = [_meter_errors(curve) for curve in curves]
    traces = [trace for c in curves for trace in (c.grid.service, c.grid.batch, *c.grid.others.values())]
    declared = {source for trace in traces for source in trace.effects}
    unknowns = []
    for index, source in enumerate(dict.fromkeys(source for own in [*by_curve, *in_meters] for source in own)):
        acts_on = {"offset": floats([own.get(source, 0.0) for own in by_curve])}
        if (watts := floats([own.get(source, 0.0) for own in in_meters])).any():
            acts_on["meter_error"] = watts
        if any(each.any() for each in acts_on.values()) and (corrections or source in declared):
            carry(*(each for own in [*by_curve, *in_meters] for each in own if each == source))
            role = Role.FITTED if corrections else Role.HELD
            unknowns.append(Unknown(f"offset_{index}", source, acts_on, 0.0, 1.0, role=role))
    return unknowns


def _meter_errors(curve: Curve) -> dict[str, float]:
    plain = curve.run.plain
    return meter_errors(curve.grid, curve.run.batch_constants, plain.coil) if isinstance(plain, Metered) else {}


def usual_loss(curves: Sequence[Curve], stated: KnownRig) -> float:
    if not stated.has_area:
        return LOSS_SHARE * typical_conductance(curves)
    return min(LOSS_PER_AREA * shell_area(curves), LARGEST_LOSS_SHARE * typical_conductance(curves))


def losses_and_lag(curves: Sequence[Curve], stated: KnownRig, is_large: bool) -> list[Unknown]:
    every = np.ones(len(curves))
    loss, loss_spread = stated.prior(stated.heat_loss, 0.0, usual_loss(curves, stated))
    if is_large:
        loss_spread = typical_conductance(curves)
    room = stated.prior(stated.room_temperature, USUAL_ROOM, ROOM_SPREAD)
    lag = stated.prior(stated.probe_lag, 0.0, min(LAG_SPREAD, _longest_lag(curves) / 2))
    longest_lag = np.inf if stated.probe_lag else _longest_lag(curves)
    return [
        Unknown("loss", "heat loss", {"loss": every}, loss, loss_spread, low=0.0),
        Unknown("loss_bend", "heat loss", {"loss_bend": every}, 0.0, loss_spread, low=0.0),
        Unknown("room", "room temperature", {"room": every}, *room),
        Unknown("lag", "probe lag", {"lag": every}, *lag, low=0.0, high=longest_lag),
    ]


def stirrer_heat(curves: Sequence[Curve], series: str, key: str, is_tidy: bool) -> list[Unknown]:
    """Po = A/Re + B, unless the series states its power number or every run its power."""
    rigs = [curve.run.rig for curve in curves if curve.run.series == series and curve.run.rig]
    is_stirred = any(curve.run.speed for curve in curves if curve.run.series == series)
    if not is_stirred or all(rig.stirrer_power for rig in rigs):
        return []
    own = weights(curves, lambda curve: curve.run.series == series)
    if (power_number := rigs[0].agitator.power_number) is not None:
        return [Unknown(f"power_number_{key}", "stirrer power", {"power_number": own}, power_number, 0.0)]
    if is_tidy:
        return []
    return [
        Unknown(f"power_number_{key}", "stirrer power", {"power_number": own}, 0.0, POWER_NUMBER_SPREAD, low=0.0),
        Unknown(f"laminar_power_{key}", "stirrer power", {"laminar_power": own}, 0.0, LAMINAR_POWER_SPREAD, low=0.0),
    ]


def steam_sag(curves: Sequence[Curve]) -> list[Unknown]:
    """Steam that is not logged may sag while the batch is cold, and that looks just like a larger R."""
    unlogged = weights(curves, lambda curve: _is_unlogged_steam(curve.run.plain.readings) and not curve.by_wall)
    if not unlogged.any():
        return []
    force = weights(curves, lambda curve: np.abs(curve.grid.force).max())
    return [Unknown("steam_sag", "sag of the steam", {"sag": unlogged * force}, 0.0, SAG_SHARE, low=0.0)]


def _is_unlogged_steam(readings: RunReadings) -> bool:
    """A stated value, which has its channel's name. With a stated uncertainty, the user vouches for it."""
    name = readings.service.names[0]
    is_stated = name in ("steam_pressure", "steam_temperature") and np.ptp(readings.service.values) < 1e-6
    return bool(is_stated) and name not in readings.service.effects


def suspects(curves: Sequence[Curve], stated: KnownRig) -> dict[str, tuple[Suspect, Unknown]]:
    """By the name of the unknown."""
    every, conductance = np.ones(len(curves)), typical_conductance(curves)
    hottest = max(float(curve.grid.batch.mean().max()) for curve in curves)
    far_off = _FAR_OFF * conductance

    def suspect(name: str, source: str, acts_on: Settings, spread: float, low: float = 0.0) -> Unknown:
        return Unknown(name, source, acts_on, 0.0, spread, low, role=Role.SUSPECT)

    both_terms = {"loss": every / 2, "loss_bend": every / 2}
    found = [(Suspect.LARGE_LOSS, suspect(Suspect.LARGE_LOSS.value, "heat loss", both_terms, conductance))]
    if not stated.probe_lag or stated.probe_lag.value < _longest_lag(curves):
        found.append((Suspect.LARGE_LAG, suspect("large_lag", "probe lag", {"lag": every}, _longest_lag(curves) / 2)))
    evaporation = far_off / float(evaporation_drive(max(hottest, 0.0)))
    found.append((Suspect.EVAPORATION, suspect("evaporation", "evaporation", {"evaporation": every}, evaporation)))
    for role in dict.fromkeys(curve.grid.service_role for curve in curves):
        own = floats([curve.grid.service_role == role and not curve.by_wall for curve in curves])
        offset = suspect(f"large_offset_{role}", f"offset of the {role}", {"offset": own}, _FAR_OFF, low=-np.inf)
        found.append((Suspect.LARGE_OFFSET, offset))
    found.append((Suspect.SOURCE, suspect("source", "heat source", {"source": every}, far_off)))
    if any(curve.run.rig and has_unknown_coil(curve.grid, curve.run.rig) for curve in curves):
        # The others move the temperature that the batch heads for, and that is all that tells the coil from the jacket.
        found = [(kind, unknown) for kind, unknown in found if kind is Suspect.LARGE_LAG]
    return {unknown.name: (kind, unknown) for kind, unknown in found}
