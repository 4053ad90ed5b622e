"""How the folder of a boiling test is recognised."""

from heatfit.studies.authoring import words
from heatfit.studies.authoring.following import find_pool
from heatfit.studies.authoring.roles import Roles
from heatfit.studies.common.kind import Sign, Strength
from heatfit.units import dimensions as dim

_BOILING_WATER = (90.0, 102.0)  # °C, in an open pool from the sea up to 3000 m


def _boils(roles: Roles) -> str | None:
    if roles.with_unit(dim.HEAT_FLUX) or roles.with_unit(dim.TEMPERATURE, named=words.SUPERHEAT):
        return "a heat flux or a superheat is given"
    if roles.thermometers("|".join([words.JACKET, words.INLET, words.COIL])):
        return None
    behaviour, thermometers = roles.behaviour, roles.thermometers()
    pool = find_pool(thermometers, behaviour).names
    has_power = roles.with_unit(dim.POWER, dim.CURRENT)
    if has_power and roles.thermometers(words.SATURATION) and len(thermometers) > 1:
        return "an electric heater, and a saturation temperature"
    if pool and _BOILING_WATER[0] < behaviour.level(pool[0]) < _BOILING_WATER[1]:
        return f'"{pool[0]}" stays at the boiling point of water, and the other thermometers are hotter'
    return None


SIGNS = (Sign(Strength.MODERATE, _boils),)
