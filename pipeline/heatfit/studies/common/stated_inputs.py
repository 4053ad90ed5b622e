"""Inputs that several kinds of study state alike: a quantity with its uncertainty, and a liquid."""

from dataclasses import dataclass

from heatfit.fit.propagate import Perturbation
from heatfit.ingest.folder import Folder
from heatfit.ingest.properties import read_liquid
from heatfit.ingest.signals.specs import FileSpec
from heatfit.messages import InputError
from heatfit.physics.fluids.coolprop import coolprop_gas, name_key
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.names import air, liquid
from heatfit.physics.fluids.water import water
from heatfit.schema import Section, optional
from heatfit.units import Quantity
from heatfit.units.quantity import states_uncertainty

_NEARLY_IDEAL = 2e5  # Pa, below which air's other properties are within 0.2 % of those at 1 atm
GASES = {
    *("air", "nitrogen", "oxygen", "argon", "helium", "hydrogen", "methane", "carbondioxide"),
    *("n2", "o2", "ar", "he", "h2", "ch4", "co2"),
}

ANY_LIQUID = {"density": 0.005, "cp": 0.015, "viscosity": 0.05, "conductivity": 0.03}  # a handbook's or a supplier's
WATER = {"density": 0.001, "cp": 0.002, "viscosity": 0.01, "conductivity": 0.01}


@dataclass(frozen=True)
class NamedQuantity:
    """A quantity of the study file, under the name that it has in a budget. `run` is set if it is one run's own."""

    name: str
    quantity: Quantity
    run: str = ""
    is_nominal: bool = False
    """The study leaves it out, and this is only a usual size."""
    usual_share: float = 0.0
    """The relative standard uncertainty that it has because the study declares none."""
    follows: tuple[tuple["NamedQuantity", float], ...] = ()
    """The quantities that it was computed from, each with its derivative by that quantity."""

    @classmethod
    def stated(cls, name: str, quantity: Quantity, usual_share: float, run: str = "") -> "NamedQuantity":
        """The usual share applies unless the quantity states its own uncertainty, even as "+/- 0"."""
        is_declared = quantity.u or states_uncertainty(quantity.text)
        return cls(name, quantity, run, usual_share=0.0 if is_declared else usual_share)

    def __call__(self, perturb: Perturbation) -> float:
        value = perturb.of(self.name, self.quantity, self.run)
        value += perturb.undeclared(self.name, self.usual_share * self.quantity.value)
        return value + sum(slope * (source(perturb) - source.quantity.value) for source, slope in self.follows)


class LiquidSpec(Section):
    fluid: str | None = optional("Fluid", "The built-in properties of this fluid are used.")
    mass_fraction: float | None = optional(
        "Concentration", "The solute makes up this share of a solution's mass.", ge=0, le=1
    )
    properties: FileSpec | None = optional(
        "Fluid property table", "This table gives your own density, heat capacity, viscosity and conductivity."
    )

    def load(self, folder: Folder, where: str) -> Liquid:
        if (self.fluid is None) == (self.properties is None):
            raise InputError("bad_value", where, 'Give either fluid, such as "water", or properties, a table file.')
        if self.properties:
            return read_liquid(folder.table(self.properties))
        try:
            return liquid(self.fluid or "", self.mass_fraction)
        except InputError as error:
            raise error.within(where) from None

    def load_either(self, folder: Folder, where: str, gas_pressure: Quantity | None) -> Liquid:
        """Load a liquid or a gas. A common gas is at the ambient pressure, and any other fluid needs `gas_pressure`."""
        if self.properties or not (self.fluid and (gas_pressure or name_key(self.fluid) in GASES)):
            return self.load(folder, where)
        pressure = gas_pressure.value if gas_pressure else folder.ambient_pressure
        try:
            is_tabulated = name_key(self.fluid) == "air" and pressure < _NEARLY_IDEAL
            return air(pressure) if is_tabulated else coolprop_gas(self.fluid, pressure)
        except InputError as error:
            raise error.within(where) from None


def undeclared_property_share(name: str, liquid: Liquid) -> float:
    return (WATER if liquid is water() or liquid.name == "air" else ANY_LIQUID)[name]
