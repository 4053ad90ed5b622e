"""A case as a model that gives the time for any speed and service."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.physics.condensation import condensate_film
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.property_curve import PropertyCurve, tabulated
from heatfit.physics.fluids.water import latent_heat, water
from heatfit.physics.vessel.agitated import Film, NusseltLaw, Transfer, heat_transfer
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.physics.vessel.heating_time import SPEED_EXPONENT, OfTemperature, heating_time, require_reachable
from heatfit.physics.vessel.side_heat import SideHeat
from heatfit.sentences import say, symbols
from heatfit.studies.heating_time.schema import CONDENSATION, Case
from heatfit.units import Quantity

_NO_RESISTANCE = 1e-30  # m² K/W, in place of a zero, which has no logarithm


@dataclass(frozen=True)
class SolvedBatch:
    time: float
    k: OfTemperature
    alpha: OfTemperature | None = None
    outer: OfTemperature | None = None
    delay: float = 0.0
    """The part of the time that goes into bringing the wall to its working temperature."""


@dataclass(frozen=True)
class BatchModel:
    case: Case
    """With whatever a vessel study supplies filled in."""
    service: Quantity
    liquid: Liquid | None
    table: PropertyCurve | None
    law: NusseltLaw | None
    fitted_outer: float | None = None
    side_heat: SideHeat | None = None
    """As a vessel study found it, for a case in the same vessel."""

    def stated(self, key: str, perturb: Perturbation, purpose: str = "") -> float:
        quantity: Quantity | None = getattr(self.case, key)
        if quantity is None:
            raise InputError("missing_key", "", f"{key} is needed{purpose and ' for ' + purpose}. Add it.")
        return perturb.of(key.replace("_", " "), quantity)

    def at(self, speed: float | None = None, service: float | None = None) -> "BatchModel":
        case = self.case
        if speed and case.speed:
            reference = case.speed if self.law else case.reference_speed or case.speed
            case = case.model_copy(update={"speed": replace(case.speed, value=speed), "reference_speed": reference})
        return replace(
            self, case=case, service=self.service if service is None else replace(self.service, value=service)
        )

    def cp(self, perturb: Perturbation) -> OfTemperature | float:
        return self.liquid.cp if self.liquid and not self.case.cp else self.stated("cp", perturb)

    def heat_capacity(self, temperature: Array, perturb: Perturbation) -> Array:
        cp = self.cp(perturb)
        return floats(self.stated("mass", perturb) * (cp(temperature) if callable(cp) else cp))

    def capacity_rate(self, perturb: Perturbation) -> float:
        if not self.case.coolant_flow:
            return np.inf
        cp = self.stated("coolant_cp", perturb) if self.case.coolant_cp else float(water().cp(self.service.value))
        return self.stated("coolant_flow", perturb) * cp

    def _stated_law(self, perturb: Perturbation) -> OfTemperature:
        law, factor = self.case.k or self.case.alpha, 1.0
        if self.case.reference_speed:
            factor = (self.stated("speed", perturb) / self.case.reference_speed.value) ** SPEED_EXPONENT
        assert law
        return law.function(self.table, symbols("k") if self.case.k else "alpha", perturb, factor)

    def _film(self, perturb: Perturbation) -> Film:
        if self.law is None:
            stated = self._stated_law(perturb)
            return lambda batch, surface: stated(batch)
        if self.liquid is None:
            raise InputError("missing_key", "", "A correlation needs the liquid. Give fluid, or properties.")
        impeller, speed = (self.stated(key, perturb, "a correlation") for key in ("impeller_diameter", "speed"))
        diameter = impeller if self.law.on_impeller else self.stated("diameter", perturb, "this correlation")
        return self.law.film(self.liquid, diameter, impeller, speed)

    def wall_resistance(self, perturb: Perturbation) -> float:
        """The wall is taken as flat, as in the paper."""
        thick = self.case.wall_thickness
        return self.stated("wall_thickness", perturb) / self.stated("wall_conductivity", perturb) if thick else 0.0

    def _outer(self, service: float, perturb: Perturbation) -> Callable[[Array], Values]:
        case, wall = self.case, self.wall_resistance(perturb)
        if case.outer_film == CONDENSATION:
            if case.end.value < case.start.value or case.coolant_flow:
                raise InputError("bad_value", "", "Nothing condenses here. Give outer_film as a coefficient.")
            perimeter = np.pi * self.stated("diameter", perturb, "the condensate film")

            def with_film(flux: Array) -> Values:
                load = (
                    self.stated("condensate", perturb)
                    if case.condensate
                    else flux * self.stated("area", perturb) / latent_heat(service)
                )
                return wall + 1 / condensate_film(load / perimeter, service, constant=1.0)

            return with_film
        if case.outer_film:
            resistance = wall + 1 / self.stated("outer_film", perturb)
        elif case.outer_resistance:
            resistance = self.stated("outer_resistance", perturb)
        elif self.fitted_outer is None:
            message = (
                'The service side is not known. Give outer_film (a coefficient, or "condensation") or outer_resistance.'
            )
            raise InputError("missing_key", "", message)
        else:
            resistance = self.fitted_outer
        return lambda flux: resistance

    def _transfer(self, start: float, end: float, service: float, perturb: Perturbation) -> tuple[Array, Transfer]:
        # A little past the end, for the limits; a power law stops short of 0 °C.
        furthest = end + 0.9 * (service - end)
        furthest = max(furthest, 0.1 * end) if self.case.alpha and self.case.alpha.exponent and end > 0 else furthest
        batch = np.linspace(start, furthest, 161)
        wall = self.stated("wall_heat_capacity", perturb) if self.case.wall_heat_capacity else 0.0
        stream = self.capacity_rate(perturb) / self.stated("area", perturb)
        outer, capacity = self._outer(service, perturb), wall / self.heat_capacity(batch, perturb)
        half_wall = self.wall_resistance(perturb) / 2
        transfer = heat_transfer(batch, service, self._film(perturb), outer, half_wall, capacity, stream)
        return self._with_side_heat(batch, transfer, end, service, perturb)

    def _with_side_heat(
        self, batch: Array, transfer: Transfer, end: float, service: float, perturb: Perturbation
    ) -> tuple[Array, Transfer]:
        """k as an ln-time line would show it, with the loss and the stirrer; as far as the batch still advances."""
        if not (self.side_heat and self.liquid):
            return batch, transfer
        speed, impeller, area = (self.stated(key, perturb) for key in ("speed", "impeller_diameter", "area"))
        if self.case.reference_speed:  # in a search for the speed, n³ would run far beyond what was measured
            speed = self.case.reference_speed.value
        power = self.side_heat.power(batch, self.liquid.density(batch), self.liquid.viscosity(batch), speed, impeller)
        net = (transfer.flux + power / area) / (service - batch)
        k = conductance_from_rate(net, 1.0, net * area / self.capacity_rate(perturb))
        advances = np.logical_and.accumulate(k > 0)
        if not advances.any() or (end - batch[advances][-1]) * (service - end) > 0:
            message = say(
                "With the heat loss and the stirrer's power that the vessel study found, the batch comes to rest near "
                "{rest:.1f °C}. Move the service's temperature further from the end.",
                rest=batch[np.argmin(advances)],
            )
            raise InputError("unreachable", "", message)
        columns = (k, transfer.alpha, transfer.flux, transfer.outer)
        return batch[advances], Transfer(*(column[advances] for column in columns))

    def _wall_delay(self, transfer: Transfer, difference: float, area: float, perturb: Perturbation) -> float:
        """The wall starts behind by its own time constant, between the batch and the service."""
        if not self.case.wall_heat_capacity or self.case.wall_start == "settled":
            return 0.0
        inner = 1 / transfer.alpha[0] + self.wall_resistance(perturb) / 2
        total = difference / transfer.flux[0]
        return float(self.stated("wall_heat_capacity", perturb) / area * inner * (1 - inner / total))

    def _from_resistances(
        self, start: float, end: float, service: float, area: float, perturb: Perturbation
    ) -> SolvedBatch:
        """Return a solution with the coefficients and the delay, but without the time."""
        batch, transfer = self._transfer(start, end, service, perturb)
        if not (transfer.k > 0).all():
            message = say("No `k` follows from these inputs. Check the wall's constants and the liquid.")
            raise InputError("no_fit", "", message)
        order = np.argsort(batch)
        k, alpha, outer = (
            tabulated(batch[order], each[order], True)
            for each in (transfer.k, transfer.alpha, transfer.outer + _NO_RESISTANCE)
        )
        return SolvedBatch(0.0, k, alpha, outer, self._wall_delay(transfer, service - start, area, perturb))

    def solve(self, perturb: Perturbation) -> SolvedBatch:
        service = perturb.of("service", self.service)
        start, end, area = (self.stated(key, perturb) for key in ("start", "end", "area"))
        require_reachable(start, end, service)
        if self.case.k:
            solution = SolvedBatch(0.0, self._stated_law(perturb))
        else:
            solution = self._from_resistances(start, end, service, area, perturb)
        mass = self.stated("mass", perturb)
        stream = self.capacity_rate(perturb)
        time = heating_time(
            solution.k, start, end, service, mass=mass, cp=self.cp(perturb), area=area, capacity_rate=stream
        )
        return replace(solution, time=time + solution.delay)
