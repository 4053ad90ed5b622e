"""The mass, the area and the diameters of one run: as stated, from the filling, or else nominal.

A nominal size is that of a usual vessel for this batch. It lets the one energy balance run where the study has left a
size out, and scales its priors. No result that depends on a nominal size is given.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.nonlinear import jacobian
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.vessel.shape import Filling, filling
from heatfit.sentences import say
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.vessel.inputs.schema import Batch, Coil, Vessel, VesselRun, VesselStudy
from heatfit.studies.vessel.inputs.undeclared_uncertainties import stated_size
from heatfit.units import Dimension, Quantity
from heatfit.units import dimensions as dim

FILLED_AT = 20.0  # °C, at which a volume is taken to be measured
_WETTED_SHARE = 0.02  # of the area from the filling, for what the stirrer displaces and a real bottom's shape
_USUAL_IMPELLER = 1 / 3  # of the vessel's diameter
_USUAL_DIAMETER = 0.3  # m, where nothing tells the size
_LEVELS = (0.02, 20.0)  # diameters; beyond them the filling is a slip and gives no area


@dataclass(frozen=True)
class Sizes:
    mass: NamedQuantity
    area: NamedQuantity
    diameter: NamedQuantity
    impeller: NamedQuantity
    nusselt_length: NamedQuantity
    volume: float
    dry_jacket: float
    """The height by which the jacket reaches above the liquid at rest; infinite if it is not known."""


def usual_area(volume: float) -> float:
    """The side and the bottom of a flat-bottomed vessel that this volume fills one diameter deep."""
    return 1.25 * np.pi * _usual_diameter(volume) ** 2


def usual_volume(area: float) -> float:
    """The inverse of `usual_area`."""
    diameter = np.sqrt(area / (1.25 * np.pi))
    return float(np.pi * diameter**3 / 4)


def _usual_diameter(volume: float) -> float:
    return float(np.cbrt(4 * volume / np.pi))


def _or_nominal(stated: NamedQuantity | None, name: str, value: float, dimension: Dimension) -> NamedQuantity:
    return stated or NamedQuantity(name, Quantity(value, 0.0, dimension, ""), is_nominal=True)


def _named(name: str, quantity: Quantity | None, run: str = "") -> NamedQuantity | None:
    return stated_size(name, quantity, run) if quantity else None


def _mass(batch: Batch, liquid: Liquid, run: str) -> NamedQuantity | None:
    if batch.volume is None:
        return _named("batch mass", batch.mass, run)
    density = float(liquid.density(batch.volume_temperature.value if batch.volume_temperature else FILLED_AT))
    mass = replace(batch.volume, value=density * batch.volume.value, u=density * batch.volume.u, dimension=dim.MASS)
    return stated_size("batch mass", mass, run)


def _computed_area(value: float, u: float, follows: Sequence[tuple[NamedQuantity, float]]) -> NamedQuantity:
    """`u` is the uncertainty that it has beside that of the quantities which it follows."""
    return NamedQuantity("area", Quantity(value, u, dim.AREA, ""), follows=tuple(follows))


def tube_area(coil: Coil) -> NamedQuantity | None:
    """The outer one."""
    if not (coil.tube_diameter and coil.length):
        return _named("area", coil.area)
    diameter = stated_size("tube diameter", coil.tube_diameter)
    length = stated_size("tube length", coil.length)
    by_diameter = np.pi * coil.length.value
    by_length = np.pi * coil.tube_diameter.value
    return _computed_area(by_length * coil.length.value, 0.0, [(diameter, by_diameter), (length, by_length)])


def _wetted_area(vessel: Vessel, mass: NamedQuantity, density: float) -> NamedQuantity:
    """More liquid wets more wall, so most of an error in the mass cancels in k."""
    assert vessel.diameter
    sources = [mass, stated_size("vessel diameter", vessel.diameter)]
    if vessel.jacket_top:
        sources.append(NamedQuantity("jacket top", vessel.jacket_top))

    def filled(mass: float, diameter: float, top: float = np.inf) -> Filling:
        assert vessel.bottom
        return filling(mass / density, diameter, vessel.bottom, vessel.cone_angle or 0.0, top, vessel.bottom_jacketed)

    values = floats([source.quantity.value for source in sources])
    found = filled(*values)
    depth = found.level / vessel.diameter.value
    if not (_LEVELS[0] < depth < _LEVELS[1] and found.area > 0):
        message = say(
            "The batch would stand {depth:.2g} diameters deep, and wet {area:.2g m²} of the "
            "jacket. Check its amount, the diameter, any jacket_top and their units, or state the area.",
            depth=depth,
            area=found.area,
        )
        raise InputError("implausible_input", "[vessel]", message)
    slopes = jacobian(lambda moved: floats([filled(*moved).area]), values)[0]
    return _computed_area(found.area, _WETTED_SHARE * found.area, list(zip(sources, slopes, strict=True)))


def _area(run: VesselRun, study: VesselStudy, mass: NamedQuantity | None, density: float) -> NamedQuantity | None:
    if run.area:
        return stated_size("area", run.area, run.id)
    if study.tubes and (area := tube_area(study.tubes)):
        return area
    if study.vessel.bottom is None:
        return _named("area", study.vessel.area)
    if mass is None:
        raise InputError("missing_key", "[batch]", "The area from the filling needs the mass or the volume. Add one.")
    return _wetted_area(study.vessel, mass, density)


def _dry_jacket(vessel: Vessel, volume: float) -> float:
    if not (vessel.jacket_top and vessel.bottom and vessel.diameter):
        return np.inf
    level = filling(volume, vessel.diameter.value, vessel.bottom, vessel.cone_angle or 0.0).level
    return max(vessel.jacket_top.value - level, 0.0)


def sizes_of(run: VesselRun, series: str, study: VesselStudy, liquid: Liquid, temperature: float) -> Sizes:
    """`temperature` is the batch's in the middle of the run."""
    has_own_amount = run.batch and (run.batch.mass or run.batch.volume)
    mass = _mass(study.batch.for_run(run.batch), liquid, run.id if has_own_amount else "")
    density = float(liquid.density(temperature))
    volume = mass.quantity.value / density if mass else None
    area = _area(run, study, mass, density)
    diameter = _named("vessel diameter", study.vessel.diameter)
    impeller = _named("impeller diameter", study.series[series].impeller_diameter)
    if volume is None and area and not (diameter or study.tubes):
        volume = usual_volume(area.quantity.value)
    if volume is None:
        volume = np.pi * (diameter.quantity.value if diameter else _USUAL_DIAMETER) ** 3 / 4
    diameter = _or_nominal(diameter, "vessel diameter", _usual_diameter(volume), dim.LENGTH)
    tube = _named("tube diameter", study.tubes.tube_diameter) if study.tubes and study.has_tube_in_nusselt else None
    return Sizes(
        mass=_or_nominal(mass, "batch mass", density * volume, dim.MASS),
        area=_or_nominal(area, "area", usual_area(volume), dim.AREA),
        diameter=diameter,
        impeller=_or_nominal(impeller, "impeller diameter", _USUAL_IMPELLER * diameter.quantity.value, dim.LENGTH),
        nusselt_length=tube or diameter,
        volume=volume,
        dry_jacket=_dry_jacket(study.vessel, volume),
    )
