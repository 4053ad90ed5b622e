"""The body's sizes and material, as one calculation sees them with at most one of its inputs moved."""

import math
from dataclasses import dataclass

from heatfit.fit.propagate import CommonDefault, Perturbation
from heatfit.messages import InputError
from heatfit.physics import solids
from heatfit.physics.solids import Symmetry
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.convection.schema import BodySpec
from heatfit.units import dimensions as dim
from heatfit.units.quantity import states_uncertainty

# The relative standard uncertainty of a value that is stated without one
USUAL_SHARES = {
    **dict.fromkeys(("diameter", "length", "width"), 0.005),
    **dict.fromkeys(("thickness", "mass", "density"), 0.01),
    "area": 0.015,
    "cp": 0.03,
    **dict.fromkeys(("conductivity", "diffusivity"), 0.05),
    "end_loss": 0.25,
}
USUAL_EMISSIVITY_SPREAD = 0.05

_TABLE_TEMPERATURE = 27.0  # °C, at which the built-in materials are stated
_POOR_CONDUCTOR = 1.0  # W/(m K); a body of unknown material is taken to conduct at least as glass does
_LIGHT_SOLID = 2500.0  # kg/m³, from which the size of an unknown body is judged
_OTHER_SHAPE_SPREAD = 0.3  # of the radius of the cylinder that stands in for any other shape


class Unstated(CommonDefault):
    """The name in a budget of an effect that the study leaves out. It moves no value, and can only err one way."""


RADIATION = Unstated("radiation (no emissivity stated)")
SUPPORTS = Unstated("loss through supports and leads (not stated)")
ENDS = Unstated("loss at the ends (not stated)")
CONDUCTION = Unstated("conduction in the body (no conductivity stated)")
# Their standard uncertainties, of which two reach the end of the interval
UNKNOWN_EMISSIVITY = 0.5
_SUPPORTS_SPREAD = 2.5  # W/(m² K) of the body's surface, whatever the velocity
_ENDS_SPREAD = 0.03  # of the whole heat flow


@dataclass(frozen=True)
class Body:
    spec: BodySpec
    perturb: Perturbation

    def has(self, key: str) -> bool:
        return bool(getattr(self.spec, key) or (self.spec.material and key in ("density", "cp", "conductivity")))

    def value(self, key: str, purpose: str = "") -> float:
        """Return a stated quantity, or else the material's."""
        name = f"body's {key.replace('_', ' ')}"
        if stated := getattr(self.spec, key):
            return NamedQuantity.stated(name, stated, USUAL_SHARES[key])(self.perturb)
        if not self.has(key):
            raise InputError("missing_key", "[body]", f"The {key} is needed for {purpose}. Add it.")
        value, share = getattr(solids.MATERIALS[str(self.spec.material)], key)
        return value * (1 + self.perturb(CommonDefault(f"{key} of {self.spec.material}"), share))

    def area(self) -> float:
        shape, purpose = self.spec.shape, f"the area of a {self.spec.shape}, unless area is stated"
        if self.spec.area or shape == "other":
            return self.value("area", "a body that has no shape of cylinder, sphere or plate")
        if shape == "plate":
            return self.spec.faces * self.value("length", purpose) * self.value("width", purpose)
        diameter = self.value("diameter", purpose)
        if shape == "sphere":
            return math.pi * diameter**2
        return math.pi * diameter * (self.value("length", purpose) + (diameter / 2 if self.spec.ends else 0.0))

    def length(self, is_still: bool) -> float:
        """Return the length in Nu. In a fluid at rest, that of an upright cylinder is its height."""
        is_upright = is_still and self.spec.shape == "cylinder" and self.spec.orientation == "vertical"
        is_round = self.spec.shape in ("cylinder", "sphere") and not is_upright
        return self.value("diameter" if is_round else "length", "Nu and Re")

    def frontal_area(self) -> float:
        purpose = "the duct's blockage; or give velocity_factor in place of the duct's size"
        if self.spec.shape == "sphere":
            return math.pi * self.value("diameter", purpose) ** 2 / 4
        if self.spec.shape == "cylinder":
            return self.value("diameter", purpose) * self.value("length", purpose)
        return self.value("thickness", purpose) * self.value("width", purpose)

    def directions(self) -> solids.Directions:
        """List the directions in which heat is conducted. Any other shape counts as a cylinder of the same V/F."""
        shape, purpose = self.spec.shape, f"the conduction in a {self.spec.shape}"
        if shape == "other" or not (self.spec.thickness if shape == "plate" else self.spec.diameter):
            if shape != "other" and not self.spec.mass:
                self.value("thickness" if shape == "plate" else "diameter", purpose)
            density = self.value("density") if self.has("density") else _LIGHT_SOLID
            volume = self.value("mass", "a heating or a cooling of a body of any other shape") / density
            error = self.perturb(CommonDefault("body's shape"), _OTHER_SHAPE_SPREAD)
            return [(Symmetry.CYLINDER, 2 * volume / self.area() * (1 + error))]
        if shape == "plate":
            return [(Symmetry.SLAB, self.value("thickness") / self.spec.faces)]
        radius = self.value("diameter") / 2
        if shape == "sphere":
            return [(Symmetry.SPHERE, radius)]
        ends = [(Symmetry.SLAB, self.value("length", purpose) / 2)] if self.spec.ends else []
        return [(Symmetry.CYLINDER, radius), *ends]

    def volume(self) -> float:
        """Return the volume that the shape's own sizes enclose."""
        spec = self.spec.model_copy(update={"area": None})
        return Body(spec, self.perturb).area() / sum(shape / size for shape, size in self.directions())

    def _cp(self, temperature: float) -> float:
        cp = self.value("cp", "a heating or a cooling, unless material is stated")
        if self.spec.cp:
            return cp
        return cp + solids.MATERIALS[str(self.spec.material)].cp_rise * (temperature - _TABLE_TEMPERATURE)

    def capacity_per_area(self, temperature: float) -> float:
        """Return Gc/F in J/(m² K). A cylinder that is long needs no length for this."""
        if self.spec.mass:
            return self.value("mass") * self._cp(temperature) / self.area()
        if self.spec.diffusivity:
            per_volume = self.value("conductivity", "the diffusivity to give the heat capacity") / self.value(
                "diffusivity"
            )
        else:
            purpose = "a heating or a cooling, unless material or mass is stated"
            per_volume = self.value("density", purpose) * self._cp(temperature)
        if self.spec.area:
            return per_volume * self.volume() / self.area()
        return per_volume / sum(shape / size for shape, size in self.directions())

    def true_coefficient(self, lumped: float) -> float:
        """Allow for the body's own conduction in the coefficient that its rate of cooling gives."""
        if self.has("conductivity"):
            return solids.true_coefficient(lumped, self.value("conductivity"), self.directions())
        shape, size = self.directions()[0]
        most = lumped * size / (_POOR_CONDUCTOR * (shape + 2))  # the body's share of the resistance
        return lumped * (1 + self.perturb(CONDUCTION, min(most, 1.0) / 2))

    def biot(self, alpha: float) -> float | None:
        """Return α·R/λ, with the radius or the half thickness, if the study states enough."""
        has_size = self.spec.mass or (self.spec.shape != "other" and (self.spec.diameter or self.spec.thickness))
        if not (has_size and self.has("conductivity")):
            return None
        _, radius = self.directions()[0]
        return alpha * radius / self.value("conductivity")

    def emissivity(self) -> float:
        stated = self.spec.emissivity
        if stated is None:
            return self.perturb(RADIATION, UNKNOWN_EMISSIVITY)
        is_bare = stated.value and not states_uncertainty(stated.text)
        return self.perturb.of("emissivity", stated) + self.perturb.undeclared(
            "emissivity", USUAL_EMISSIVITY_SPREAD if is_bare else 0.0
        )

    def end_loss(self, coefficient: float) -> float:
        """Return the part of the whole heat flow's coefficient that leaves by the ends and the supports."""
        if self.spec.end_loss is None:
            return self.perturb(SUPPORTS, _SUPPORTS_SPREAD) + coefficient * self.perturb(ENDS, _ENDS_SPREAD)
        stated = self.value("end_loss")
        if self.spec.end_loss.dimension == dim.FRACTION:
            return stated * coefficient
        return stated / self.area() if stated else 0.0
