"""How the folder of an exchanger test is recognised."""

from heatfit.studies.authoring import words
from heatfit.studies.authoring.roles import Roles
from heatfit.studies.common.kind import Sign, Strength
from heatfit.units import dimensions as dim


def _two_streams(roles: Roles) -> str | None:
    inlets, outlets = (roles.behaviour.alike(roles.thermometers(end)) for end in (words.INLET, words.OUTLET))
    if roles.thermometers(words.BATCH, but=f"{words.INLET}|{words.OUTLET}"):
        return None
    if len(inlets) > 1 and len(outlets) > 1:
        return "two streams each have an inlet and an outlet"
    has_steam = roles.with_unit(dim.PRESSURE, dim.TEMPERATURE, named=words.STEAM)
    others = roles.thermometers(but="|".join([words.INLET, words.OUTLET, words.STEAM, words.CONDENSATE, words.ROOM]))
    return "steam heats a stream, and there is no batch" if has_steam and inlets and outlets and not others else None


SIGNS = (Sign(Strength.CONCLUSIVE, _two_streams),)
