"""The fluid of each stream: a liquid, a gas or condensing steam."""

from dataclasses import dataclass

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.physics.fluids.coolprop import coolprop_gas, name_key
from heatfit.physics.fluids.liquid import Liquid
from heatfit.sentences import say
from heatfit.studies.common.stated_inputs import GASES
from heatfit.studies.exchanger.inputs.schema import StreamSpec
from heatfit.units import dimensions as dim

_DENSEST_GAS = 50.0  # kg/m³, which air reaches at about 40 bar


@dataclass(frozen=True)
class Medium:
    name: str
    spec: StreamSpec
    fluid: Liquid | None

    def cp(self, temperature: float, perturb: Perturbation) -> float:
        if self.spec.cp:
            return perturb.of(f"{self.name} cp", self.spec.cp)
        return float(self.fluid.cp(temperature)) if self.fluid else np.nan

    def density(self, temperature: float, perturb: Perturbation) -> float:
        if self.spec.density:
            return perturb.of(f"{self.name} density", self.spec.density)
        if self.fluid is None:
            raise InputError(
                "missing_key", f"[streams.{self.name}]", "This flow needs a density. Add density or fluid."
            )
        return float(self.fluid.density(temperature))

    def viscosity(self, temperature: float, perturb: Perturbation) -> float:
        """The dynamic viscosity; NaN if it is not known."""
        if stated := self.spec.viscosity:
            value = perturb.of(f"{self.name} viscosity", stated)
            return value * self.density(temperature, perturb) if stated.dimension == dim.KINEMATIC_VISCOSITY else value
        return float(self.fluid.viscosity(temperature)) if self.fluid else np.nan

    def conductivity(self, temperature: float, perturb: Perturbation) -> float:
        if self.spec.conductivity:
            return perturb.of(f"{self.name} conductivity", self.spec.conductivity)
        return float(self.fluid.conductivity(temperature)) if self.fluid else np.nan

    @property
    def has_transport_properties(self) -> bool:
        """Whether Re, Pr and Nu can be formed."""
        return bool(self.fluid or (self.spec.cp and self.spec.viscosity and self.spec.conductivity))

    def is_gas_at(self, temperature: float) -> bool:
        if not (self.fluid or self.spec.density):
            return False
        return self.density(temperature, Perturbation()) < _DENSEST_GAS

    @property
    def source(self) -> str:
        """Where the properties come from, for a report."""
        stated = [name for name in ("cp", "density", "viscosity", "conductivity") if getattr(self.spec, name)]
        if self.fluid and stated:
            return f"{self.fluid.source}, but {' and '.join(stated)} as stated"
        return self.fluid.source if self.fluid else "as stated"


def load_medium(name: str, spec: StreamSpec, context: StudyContext) -> Medium:
    where = context.file.place("streams", name)
    if spec.is_steam and name_key(spec.fluid or "water") not in ("water", "steam", "h2o"):
        raise InputError("bad_value", where, "The only vapour that can condense here is steam. Remove fluid.")
    if spec.is_steam and spec.properties:
        raise InputError("bad_value", where, "Steam's properties come from the steam table. Remove properties.")
    if spec.is_steam or not (spec.fluid or spec.properties):
        return Medium(name, spec, None)
    if spec.fluid and not spec.properties and (spec.gas_pressure or name_key(spec.fluid) in GASES):
        pressure = spec.gas_pressure.value if spec.gas_pressure else context.folder.ambient_pressure
        if spec.flow and not (spec.gas_pressure or spec.density):
            message = say(
                "The gas was taken to be at {pressure:.4g bar}, also in its flow meter. State gas_pressure.",
                pressure=pressure / 1e5,
            )
            context.warn("pressure_assumed_ambient", where, message)
        try:
            return Medium(name, spec, coolprop_gas(spec.fluid, pressure))
        except InputError as error:
            raise error.within(where) from None
    return Medium(name, spec, spec.load(context.folder, where))
