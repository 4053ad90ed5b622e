"""What a report shows for each run: k, or UA where the area is not known."""

from collections.abc import Iterable
from dataclasses import dataclass

from heatfit.fit.estimate import Estimate
from heatfit.report.tables.table import Field
from heatfit.sentences import measure, symbols
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult

COEFFICIENT_UNIT = "W/(m² K)"


@dataclass(frozen=True)
class KOrUA:
    has_area: bool

    @classmethod
    def of(cls, runs: Iterable[RunResult]) -> "KOrUA":
        return cls(all(run.has_area for run in runs))

    @property
    def symbol(self) -> str:
        return symbols("k" if self.has_area else "UA")

    @property
    def unit(self) -> str:
        return COEFFICIENT_UNIT if self.has_area else "W/K"

    @property
    def field(self) -> Field:
        return Field(self.symbol, self.unit)

    def text(self, value: Estimate) -> str:
        return measure(value, self.unit)

    def best(self, run: RunResult) -> Estimate:
        return run.corrected.k if self.has_area else run.corrected.conductance

    def uncorrected(self, run: RunResult) -> Estimate:
        return run.uncorrected.k if self.has_area else run.uncorrected_conductance
