"""One heater: its optimum, what it costs, and whether it pays."""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.campaign.work import Work
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Shift, vary
from heatfit.messages import InputError
from heatfit.physics.batch import log_mean
from heatfit.physics.coolprop import KELVIN
from heatfit.physics.curves import Curve
from heatfit.physics.exergy import exergy_loss, optimal_mean_difference, parity_factor, terminal_difference
from heatfit.studies.exergy.schema import Case

FLAT = 0.05  # the share of extra cost that bounds the flat range

_SMALLEST_TERMINAL = 0.01  # K


@dataclass(frozen=True)
class Heater:
    case: Case
    table: Curve | None
    shift: Shift

    def __getitem__(self, key: str) -> float:
        quantity = getattr(self.case, key)
        return self.shift.of(key.replace("_", " "), quantity) if quantity else np.nan

    @property
    def known(self) -> float:
        return self["hot_mean" if self.case.hot_is_known else "cold_mean"]

    def k(self, temperature: Values) -> Array:
        """A table is read at the mean temperature that is known."""
        assert self.case.k
        return self.case.k.function(self.table, "k", self.shift)(temperature)

    def parity(self, temperature: Values, cost_factor: float = 1.0) -> Array:
        costs = self["cost_per_kw"], cost_factor * self["cost_per_m2"]
        return parity_factor(self.k(temperature), self["ambient"], self["exergy_efficiency"], *costs)

    def optimum(self, temperature: Values, cost_factor: float = 1.0) -> Array:
        side = "hot_mean" if self.case.hot_is_known else "cold_mean"
        return optimal_mean_difference(self.parity(temperature, cost_factor), **{side: temperature})

    def loss(self, difference: Values) -> Array:
        hot = self.known + (0 if self.case.hot_is_known else difference)
        return exergy_loss(hot, hot - floats(difference), self["ambient"])

    def costs(self, difference: Values) -> tuple[Array, Array]:
        """Of the lost exergy and of the area, per kW of duty."""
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
            terminal = self.shift.of("existing terminal difference", existing.terminal_difference)
            inlet = self["inlet_difference"] if self.case.inlet_difference else terminal + self.end_gap
            if inlet <= 0:
                raise InputError(
                    "bad_value", "existing", "With this terminal difference the two sides would cross. Check it."
                )
            return float(log_mean(inlet, terminal))
        if existing.area:
            return self["duty"] / (float(self.k(self.known)) * self.shift.of("existing area", existing.area))
        if existing.mean_difference:
            return self.shift.of("existing mean difference", existing.mean_difference)
        return self["hot_mean"] - self["cold_mean"]

    def results(self) -> dict[str, float]:
        """NaN for whatever the case does not determine."""
        existing, kilowatts = self.existing_difference(), self["duty"] / 1000
        if self.case.hot_is_known and existing >= self.known + KELVIN:
            raise InputError(
                "bad_value", "existing", "This would put the cold side below absolute zero. Check the units."
            )
        found = {"existing_mean_difference": existing, "existing_exergy_loss": float(self.loss(existing))}
        if self.case.k is None:
            return found
        if existing == 0:
            raise InputError(
                "bad_value", "", "Both sides have the same mean temperature, so no heat would flow. Give only one."
            )
        mean = float(self.optimum(self.known))
        (lost, area_cost), terminal = map(float, self.costs(mean)), self.terminal(mean)
        extra = float(sum(self.costs(existing))) - lost - area_cost
        return found | {
            "k": float(self.k(self.known)),
            "parity_factor": float(self.parity(self.known)),
            "mean_difference": mean,
            "terminal_difference": terminal,
            "end_gap": self["inlet_difference"] - terminal if self.case.inlet_difference else self.end_gap,
            "exergy_loss": float(self.loss(mean)),
            "cost_per_kw_of_duty": lost + area_cost,
            "area": kilowatts * area_cost / self["cost_per_m2"],
            "exergy_cost": kilowatts * lost,
            "area_cost": kilowatts * area_cost,
            "total_cost": kilowatts * (lost + area_cost),
            "extra_cost_share": extra / (lost + area_cost),
            "extra_cost": kilowatts * extra,
        }

    def flat_range(self, mean: float) -> list[float | None]:
        """The mean differences between which the cost stays within `FLAT` of its least."""
        from scipy.optimize import brentq

        def excess(difference: float) -> float:
            return float(sum(self.costs(difference)) / sum(self.costs(mean))) - 1 - FLAT

        largest = min(10 * mean, 0.999 * (self.known + KELVIN)) if self.case.hot_is_known else 10 * mean
        return [float(brentq(excess, mean, end)) if excess(end) > 0 else None for end in (mean / 10, largest)]


@dataclass(frozen=True)
class CaseResult:
    heater: Heater
    estimates: dict[str, Estimate]
    data: dict[str, Any]

    @property
    def case(self) -> Case:
        return self.heater.case


def heating_span(heater: Heater) -> float:
    """Stated, or the cold side's rise by the capacity ratio, or all that condensing steam could give."""
    if heater.case.heating_span:
        return heater["heating_span"]
    return (
        heater["inlet_difference"]
        if heater.case.type == "condensing"
        else heater["hot_drop"] / heater["capacity_ratio"]
    )


def _verdict(heater: Heater, results: dict[str, float], work: Work) -> tuple[bool | None, str]:
    where, mean, terminal = f"case {heater.case.id}", results["mean_difference"], results["terminal_difference"]
    if heater.case.inlet_difference and np.isnan(terminal):
        message = (
            f"The cheapest mean difference, {mean:.3g} K, exceeds the inlet "
            f"difference of {heater['inlet_difference']:.3g} K, "
            "so no terminal difference gives it. At these costs the heater does not pay."
        )
        work.warn("no_terminal_difference", where, message)
        return False, "does not pay: its optimum exceeds its inlet difference"
    if terminal < _SMALLEST_TERMINAL:
        message = (
            f"The cheapest mean difference, {mean:.3g} K, is so far below the "
            "inlet's that the terminal difference would be "
            f"{terminal:.1g} K, which no heater reaches. Choose the terminal difference on practical grounds."
        )
        work.warn("no_terminal_difference", where, message)
    span = heating_span(heater)
    if np.isnan(span + terminal):
        return None, "not known without " + ("inlet_difference" if np.isnan(terminal) else "heating_span")
    if terminal >= span:
        work.warn(
            "does_not_pay",
            where,
            f"Its terminal difference, {terminal:.3g} K, reaches its heating span of {span:.3g} K.",
        )
    return bool(terminal < span), f"{'pays' if terminal < span else 'does not pay'}: its heating span is {span:.3g} K"


def solve_case(case: Case, work: Work) -> CaseResult:
    known = case.hot_mean if case.hot_is_known else case.cold_mean
    assert known
    table = case.k.load(work.folder, [known.value]) if case.k else None
    varied, heater = vary(lambda shift: Heater(case, table, shift).results()), Heater(case, table, Shift())
    results = {key: value for key, value in varied.nominal.items() if np.isfinite(value)}
    estimates = {key: Estimate.combined(value, varied.contributions(itemgetter(key))) for key, value in results.items()}
    data: dict[str, Any] = {"id": case.id} | dict.fromkeys(("parity_factor", "mean_difference", "terminal_difference"))
    data |= {key: results.get(key) for key in varied.nominal} | {
        "estimates": {k: e for k, e in estimates.items() if e.u}
    }
    if case.k:
        data["pays"], data["verdict"] = _verdict(heater, varied.nominal, work)
        data["flat_range"] = heater.flat_range(results["mean_difference"])
    return CaseResult(heater, estimates, data)
