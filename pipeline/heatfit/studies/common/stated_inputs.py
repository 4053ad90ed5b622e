"""Inputs that several kinds of study state alike: a quantity with its uncertainty, and a liquid."""

from dataclasses import dataclass

from pydantic import Field

from heatfit.fit.propagate import Perturbation
from heatfit.ingest.folder import Folder
from heatfit.ingest.properties import read_liquid
from heatfit.ingest.signals.specs import FileSpec
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.names import liquid
from heatfit.schema import Section
from heatfit.units import Quantity
from heatfit.units.quantity import states_uncertainty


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
    fluid: str | None = None
    mass_fraction: float | None = Field(default=None, ge=0, le=1)
    properties: FileSpec | None = None

    def load(self, folder: Folder, where: str) -> Liquid:
        if (self.fluid is None) == (self.properties is None):
            raise InputError("bad_value", where, 'Give either fluid, such as "water", or properties, a table file.')
        if self.properties:
            return read_liquid(folder.table(self.properties))
        try:
            return liquid(self.fluid or "", self.mass_fraction)
        except InputError as error:
            raise error.within(where) from None
