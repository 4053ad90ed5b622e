"""What a fluid's properties can be. A value beyond that is a wrong unit, a lost factor or a fault in the source."""

from collections.abc import Iterator, Mapping

import numpy as np

from heatfit.arrays import Array, Mask
from heatfit.messages import Notice

# The unit, then limits with room to spare beyond the extremes named.
_LIMITS = {
    "density": ("kg/m³", 1e-4, 25e3),  # hydrogen in a rough vacuum; molten platinum
    "cp": ("J/(kg K)", 80.0, 5e5),  # mercury; an ice slurry as it melts
    "viscosity": ("Pa s", 3e-7, 1e7),  # the coldest gases; polymer melts
    "conductivity": ("W/(m K)", 2e-3, 200.0),  # xenon; liquid sodium and silver
    "surface_tension": ("N/m", 1e-7, 2.5),  # it vanishes at the critical point; molten iron
    "latent_heat": ("J/kg", 3e3, 3e7),  # helium; lithium
}
# Between water and cold ammonia, at up to 0.8 W/(m K), and mercury, at 8, there are only molten salts.
_CONDUCTIVITY_GAP = (0.85, 5.0)
_COLDEST_SALT = 130.0  # °C; the usual nitrate mixtures melt above this
_DENSEST_GAS = 20.0  # kg/m³; anything lighter is a gas, since liquid hydrogen has 70
_MOST_VISCOUS_GAS = 2e-4  # Pa s; air at 2000 °C has a third of this
_LIGHTEST_ORDINARY_LIQUID = 600.0  # kg/m³
_THINNEST_ORDINARY_LIQUID = 2e-5  # Pa s; carbon dioxide near its critical point has twice this


def _faults(temperature: Array, values: Mapping[str, Array]) -> Iterator[tuple[str, Mask, str]]:
    """Each test's property, where it fails, and why."""
    for name, (_, lowest, highest) in _LIMITS.items():
        if name in values:
            yield name, (values[name] < lowest) | (values[name] > highest), "no fluid has"
    if "conductivity" in values:
        in_gap = (values["conductivity"] > _CONDUCTIVITY_GAP[0]) & (values["conductivity"] < _CONDUCTIVITY_GAP[1])
        yield "conductivity", in_gap & (temperature < _COLDEST_SALT), "is more than water's and less than a metal's"
    if "density" in values and "viscosity" in values:
        density = values["density"]
        viscosity = values["viscosity"]
        yield "density", (density < _DENSEST_GAS) & (viscosity > _MOST_VISCOUS_GAS), "no fluid so viscous has"
        too_thin = (density > _LIGHTEST_ORDINARY_LIQUID) & (viscosity < _THINNEST_ORDINARY_LIQUID)
        yield "viscosity", too_thin, "no fluid so dense has"


def implausible(fluid: str, temperature: Array, values: Mapping[str, Array]) -> list[Notice]:
    """One notice for each property that no real fluid has.

    Parameters
    ----------
    fluid : str
        Its name, for the message.
    temperature : array
        °C.
    values : mapping of str to array
        Properties in SI at those temperatures, by name; NaN where not known.

    Returns
    -------
    list of Notice
        With the code `implausible_property`, and no place.

    Examples
    --------
    >>> [notice.code for notice in implausible("oil", np.array([20.0]), {"cp": np.array([1.9])})]
    ['implausible_property']
    """
    notices: dict[str, Notice] = {}
    for name, wrong, reason in _faults(temperature, values):
        if name in notices or not wrong.any():
            continue
        value = values[name][np.argmax(wrong)]
        message = (
            f"{fluid} has a {name.replace('_', ' ')} of {value:.2g} {_LIMITS[name][0]}, which {reason}. "
            "Compare it with a data sheet, and give a property table with the right values and units."
        )
        notices[name] = Notice("implausible_property", "", message)
    return list(notices.values())
