"""One heater: its existing design, its optimum, and what each costs."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.physics.exergy import exergy_loss, optimal_mean_difference, parity_factor, terminal_difference
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.physics.vessel.batch import log_mean
from heatfit.sentences import symbols
from heatfit.studies.exergy.schema import Case

FLAT = 0.05  # the share of extra cost that bounds the flat range
FACTORS = (0.5, 1.0, 2.0)  # on the case's own value, for a family of curves

_FLAT_REACH = 10  # times the optimum, either way, within which those bounds are sought

# As calculated, both are floats, with NaN for what a case does not determine. In a result they are estimates, or None.
Certain = TypeVar("Certain")
Possible = TypeVar("Possible")


@dataclass(frozen=True)
class ExistingDesign(Generic[Possible]):
    mean_difference: Possible
    exergy_loss: Possible


@dataclass(frozen=True)
class Optimum(Generic[Certain, Possible]):
    k: Certain
    parity_factor: Certain
    mean_difference: Certain
    terminal_difference: Possible
    end_gap: Possible
    """The inlet difference less the terminal one."""
    exergy_loss: Certain
    cost_per_kw_of_duty: Certain
    area: Possible
    exergy_cost: Possible
    area_cost: Possible
    total_cost: Possible
    extra_cost_share: Possible
    extra_cost: Possible
    """Of the existing design."""


@dataclass(frozen=True)
class HeaterModel:
    case: Case
    table: PropertyCurve | None
    perturb: Perturbation

    def __getitem__(self, key: str) -> float:
        quantity = getattr(self.case, key)
        return self.perturb.of(key.replace("_", " "), quantity) if quantity else np.nan

    @property
    def known(self) -> float:
        return self["hot_mean" if self.case.hot_is_known else "cold_mean"]

    @property
    def temperature_range(self) -> tuple[float, float]:
        """The known mean temperatures to which the optimum is carried: those of k's table, or some on either side."""
        if self.table:
            return self.table.low, self.table.high
        reach = min(100.0, (self.known + KELVIN) / 3)
        return self.known - reach, self.known + reach

    def k(self, temperature: Values) -> Array:
        """A table is read at the mean temperature that is known."""
        assert self.case.k
        return self.case.k.function(self.table, symbols("k"), self.perturb)(temperature)

    def parity(self, temperature: Values, cost_factor: float = 1.0) -> Array:
        costs = self["cost_per_kw"], cost_factor * self["cost_per_m2"]
        return parity_factor(self.k(temperature), self["ambient"], self["exergy_efficiency"], *costs)

    def optimum(self, temperature: Values, cost_factor: float = 1.0) -> Array:
        return self.optimum_for(self.parity(temperature, cost_factor), temperature)

    def optimum_for(self, parity: Values, temperature: Values) -> Array:
        side = "hot_mean" if self.case.hot_is_known else "cold_mean"
        return optimal_mean_difference(parity, **{side: temperature})

    def loss(self, difference: Values) -> Array:
        hot = self.known + (0 if self.case.hot_is_known else difference)
        return exergy_loss(hot, hot - floats(difference), self["ambient"])

    def costs(self, difference: Values) -> tuple[Array, Array]:
        """Return the costs of the lost exergy and of the area, per kW of duty."""
        lost = self["cost_per_kw"] * self["exergy_efficiency"] * self.loss(difference)
        return lost, self["cost_per_m2"] * 1000 / (self.k(self.known) * difference)

    @property
    def end_gap(self) -> float:
        return self["hot_drop"] * (1 - 1 / self["capacity_ratio"])

    def terminal(self, difference: float) -> float:
        if self.case.inlet_difference:
            return float(terminal_difference(difference, inlet_difference=self["inlet_difference"]))
        return float(terminal_difference(difference, end_gap=self.end_gap))

    def existing_difference(self) -> float:
        existing = self.case.existing
        if existing.terminal_difference:
            terminal = self.perturb.of("existing terminal difference", existing.terminal_difference)
            inlet = self["inlet_difference"] if self.case.inlet_difference else terminal + self.end_gap
            if inlet <= 0:
                raise InputError(
                    "bad_value", "existing", "With this terminal difference the two sides would cross. Check it."
                )
            return float(log_mean(inlet, terminal))
        if existing.area:
            return self["duty"] / (float(self.k(self.known)) * self.perturb.of("existing area", existing.area))
        if existing.mean_difference:
            return self.perturb.of("existing mean difference", existing.mean_difference)
        return self["hot_mean"] - self["cold_mean"]

    @property
    def cold_rise(self) -> float:
        """The cold side's rise in temperature follows from the capacity ratio, or else is the prescribed span."""
        return self["hot_drop"] / self["capacity_ratio"] if self.case.hot_drop else self["heating_span"]

    def existing_design(self) -> ExistingDesign[float]:
        difference = self.existing_difference()
        if self.case.hot_is_known and difference >= self.known + KELVIN:
            raise InputError(
                "bad_value", "existing", "This would put the cold side below absolute zero. Check the units."
            )
        return ExistingDesign(difference, float(self.loss(difference)))

    def cheapest_design(self) -> Optimum[float, float]:
        existing = self.existing_difference()
        if existing == 0:
            raise InputError(
                "bad_value", "", "Both sides have the same mean temperature, so no heat would flow. Give only one."
            )
        kilowatts = self["duty"] / 1000
        mean = float(self.optimum(self.known))
        terminal = self.terminal(mean)
        lost, area_cost = map(float, self.costs(mean))
        extra = float(sum(self.costs(existing))) - lost - area_cost
        return Optimum(
            k=float(self.k(self.known)),
            parity_factor=float(self.parity(self.known)),
            mean_difference=mean,
            terminal_difference=terminal,
            end_gap=self["inlet_difference"] - terminal if self.case.inlet_difference else self.end_gap,
            exergy_loss=float(self.loss(mean)),
            cost_per_kw_of_duty=lost + area_cost,
            area=kilowatts * area_cost / self["cost_per_m2"],
            exergy_cost=kilowatts * lost,
            area_cost=kilowatts * area_cost,
            total_cost=kilowatts * (lost + area_cost),
            extra_cost_share=extra / (lost + area_cost),
            extra_cost=kilowatts * extra,
        )

    def flat_range(self, mean: float) -> tuple[float | None, float | None]:
        """The mean differences between which the cost stays within `FLAT` of its least."""
        from scipy.optimize import brentq

        def excess(difference: float) -> float:
            return float(sum(self.costs(difference)) / sum(self.costs(mean))) - 1 - FLAT

        def bound(furthest: float) -> float | None:
            return float(brentq(excess, mean, furthest)) if excess(furthest) > 0 else None

        largest = _FLAT_REACH * mean
        if self.case.hot_is_known:  # the cold side must stay above absolute zero
            largest = min(largest, 0.999 * (self.known + KELVIN))
        return bound(mean / _FLAT_REACH), bound(largest)
