"""What the user leaves out, and why."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import model_validator

from heatfit.arrays import between
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.schema import Name, Section, optional, required


class Exclusion(Section):
    """A run, a point or a row by its id; a sensor, in one run or in all; or a span of one run's time."""

    reason: str = required("Reason", "The report prints this reason beside what was left out.", min_length=1)
    run: Name | None = optional("Run", "This run, steady point or row is left out, or the sensor or the span in it.")
    sensor: Name | None = optional("Sensor", "This sensor is left out, in all runs unless one is named.")
    span: tuple[str | float, str | float] | None = optional(
        "Span of time", "The readings between these two times of the run are left out."
    )

    @model_validator(mode="after")
    def _names_something(self) -> "Exclusion":
        if not (self.run or (self.sensor and not self.span)):
            raise InputError("missing_key", "", "Name the run, or only a sensor, which is then left out of all runs.")
        return self

    @property
    def subject(self) -> str:
        span = f"{self.span[0]} to {self.span[1]}" if self.span else ""
        return ", ".join(
            filter(None, [self.run and f"run {self.run}", self.sensor and f'sensor "{self.sensor}"', span])
        )

    def applied(self, signals: Mapping[str, Signal], logs: Logs) -> dict[str, Signal] | None:
        """The signals without the excluded readings; None if they have no such sensor."""
        name = logs.find(self.sensor)[1].name if self.sensor and logs.has(self.sensor) else self.sensor
        if name and not any(sensor.name == name for signal in signals.values() for sensor in signal.sensors):
            return None
        span, kept = logs.window(self.span), {}
        for role, signal in signals.items():
            sensors = [s.without(between(s.time, span)) if name in (None, s.name) else s for s in signal.sensors]
            kept[role] = replace(signal, sensors=tuple(sensors))
        return kept
