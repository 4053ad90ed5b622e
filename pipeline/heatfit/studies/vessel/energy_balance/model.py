"""The energy balance as the fit sees it: from the settings of all curves to their binned readings, and to k."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from heatfit.arrays import Array, Indices, floats
from heatfit.fit.curves.problem import Output, Settings
from heatfit.fit.propagate import Perturbation
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.studies.vessel.energy_balance.conditions import Conditions, conditions_of
from heatfit.studies.vessel.energy_balance.equations import SETTING_NAMES, BalanceState, Constants, follow
from heatfit.studies.vessel.energy_balance.grid import FitCurve
from heatfit.studies.vessel.inputs.schema import VesselFit

_NO_COIL = 1e-9  # W/K


@dataclass(frozen=True)
class VesselModel:
    curves: Sequence[FitCurve]
    fit: VesselFit
    averaging: Any
    """The sparse matrix that takes the probe from the grids to the means that are fitted."""
    batch: Array
    outer_flux: Array
    viscosity_term: Array
    """These three are the latest estimates on the grids, which stay fixed during one round of the fit."""
    perturbations: Sequence[Perturbation] | None = None
    """These say which declared input is to be moved in each curve, if any."""

    @classmethod
    def from_readings(cls, curves: Sequence[FitCurve], fit: VesselFit) -> "VesselModel":
        from scipy.sparse import block_diag

        averaging = block_diag([curve.averaging for curve in curves], format="csr")
        averaging.eliminate_zeros()
        batch = np.concatenate([curve.grid.body.mean() for curve in curves])
        flux = np.concatenate([curve.run.uncorrected.k.value * curve.grid.force for curve in curves])
        return cls(curves, fit, averaging, batch, flux, np.zeros(len(batch)))

    @cached_property
    def rows(self) -> list[slice]:
        """Each curve's place on the joined grids."""
        ends = np.cumsum(self._lengths)
        return [slice(end - len(curve.grid.time), end) for curve, end in zip(self.curves, ends, strict=True)]

    @cached_property
    def _lengths(self) -> Indices:
        return np.array([len(curve.grid.time) for curve in self.curves])

    @cached_property
    def _at_temperature(self) -> Array:
        return np.concatenate([curve.at_temperature for curve in self.curves])

    @cached_property
    def conditions(self) -> Conditions:
        parts = []
        for index, (curve, rows) in enumerate(zip(self.curves, self.rows, strict=True)):
            perturb = self.perturbations[index] if self.perturbations else Perturbation()
            latest = (self.batch[rows], self.outer_flux[rows], self.viscosity_term[rows])
            parts.append(conditions_of(curve, latest, self.fit, perturb))
        return Conditions.joined(parts)

    def state(self, settings: Settings) -> BalanceState:
        constants = Constants(*(settings[name].repeat(self._lengths, axis=-1) for name in SETTING_NAMES))
        return follow(constants, self.conditions)

    def _where_k_holds(self, values: Array) -> Array:
        """Return each curve's value at the temperature for which its k is stated."""
        return floats(np.add.reduceat(self._at_temperature * values, [rows.start for rows in self.rows], axis=-1))

    def __call__(self, settings: Settings) -> Output:
        state, at = self.state(settings), self._where_k_holds
        area, heat_capacity = at(state.area), at(state.heat_capacity)
        per_capacity_rate = at(1 / self.conditions.capacity_rate)
        removal = area / (at(state.total) - settings["supply_share"] / settings["typical_k"])
        # kF as the paper defines it, for a stream in plug flow.
        conductance = conductance_from_rate(removal, 1.0, removal * per_capacity_rate)
        results = {
            "ln_k": np.log(conductance / area),
            "ln_UA": np.log(conductance),
            "ln_rate": np.log(conductance / heat_capacity),
            "ln_film": np.log(at(state.alpha) * area),
        }
        if state.coil.any():
            results["ln_coil"] = np.log(np.maximum(self._where_k_holds(state.coil), _NO_COIL))
        return Output((self.averaging @ state.probe.T).T, results)

    def refreshed(self, settings: Settings) -> "VesselModel":
        state, given = self.state(settings), self.conditions
        ln_ratio = np.zeros(len(state))
        for curve, rows in zip(self.curves, self.rows, strict=True):
            if curve.run.rig:
                viscosity, batch = curve.run.rig.liquid.viscosity, state.batch[rows]
                ln_ratio[rows] = np.log(viscosity(batch) / viscosity(batch + state.flux[rows] / state.alpha[rows]))
        term = ln_ratio * state.bulk_alpha * given.area / given.heat_capacity
        # The flux of a curve's first instant may be that of a wall which settles long before the first step ends.
        later = np.arange(len(term)) + (given.is_first > 0)
        return replace(self, batch=state.batch, outer_flux=state.outer_flux[later], viscosity_term=term[later])
