"""A quantity of a study file as an input of a calculation, with its declared or its usual uncertainty."""

from dataclasses import dataclass

from heatfit.fit.propagate import Perturbation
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
