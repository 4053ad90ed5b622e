"""How a study file states a heat-transfer coefficient that may change with the temperature."""

from collections.abc import Sequence
from typing import Any

from pydantic import model_validator

from heatfit.fit.propagate import Perturbation
from heatfit.ingest.folder import Folder
from heatfit.ingest.properties import property_curve, required_column
from heatfit.ingest.signals.specs import FileSpec
from heatfit.messages import InputError
from heatfit.physics.fluids.property_curve import PropertyCurve
from heatfit.physics.vessel.heating_time import OfTemperature, PowerOfTemperature
from heatfit.schema import Coefficient, Number, Section, Share, optional
from heatfit.sentences import say
from heatfit.units import dimensions as dim


class Law(Section):
    """A constant, coefficient·(t/°C)^exponent, or a table."""

    coefficient: Coefficient | None = optional(
        "Coefficient", "This is the constant value, or the factor before the power of the temperature."
    )
    exponent: Number = optional("Exponent", "The temperature in °C is raised to this power.", default=0.0)
    table: FileSpec | None = optional("Table", "This table gives the coefficient against the temperature.")
    uncertainty: Share | None = optional("Uncertainty", "The table's values have this relative standard uncertainty.")

    @model_validator(mode="before")
    @classmethod
    def _from_constant(cls, data: Any) -> Any:
        return data if isinstance(data, dict | Law) else {"coefficient": data}

    @model_validator(mode="after")
    def _one_form(self) -> "Law":
        if bool(self.coefficient) == bool(self.table) or (self.table and self.exponent):
            raise InputError("bad_value", "", "Give either coefficient (with an exponent, if it changes) or table.")
        return self

    def load(self, folder: Folder, temperatures: Sequence[float]) -> PropertyCurve | None:
        """The table, if there is one. It must cover these temperatures."""
        if self.table is None:
            return None
        read = folder.table(self.table)
        curve = property_curve(read, required_column(read, dim.COEFFICIENT), dim.COEFFICIENT)
        if outside := [each for each in temperatures if not curve.low - 1e-6 <= each <= curve.high + 1e-6]:
            message = say(
                "It covers {covered:g °C}, and is needed at {needed:g °C}. Extend it.",
                covered=(curve.low, curve.high),
                needed=outside[0],
            )
            raise InputError("property_range", read.path, message)
        return curve

    def function(
        self, table: PropertyCurve | None, name: str, perturb: Perturbation, factor: float = 1.0
    ) -> OfTemperature:
        factor *= 1 + perturb(name, self.uncertainty.value if self.uncertainty else 0.0, "share")
        if self.coefficient:
            return PowerOfTemperature(factor * perturb.of(name, self.coefficient), self.exponent)
        assert table
        return lambda temperature: factor * table(temperature)
