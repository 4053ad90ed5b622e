"""How a study file names its files and channels."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from heatfit.ingest.options import ReadOptions
from heatfit.messages import InputError, quoted
from heatfit.schema import Density, Length, Names, Section, Statement, as_text, optional, quantity_of, required
from heatfit.units import Quantity
from heatfit.units import dimensions as dim


class FileSpec(ReadOptions):
    """A path, or a table with `path` and the options for reading that file."""

    path: str = required("File", "The file lies at this path, counted from the study file.")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data


def _letter(value: Any) -> Any:
    return value.upper().removeprefix("TYPE").strip() if isinstance(value, str) else value


class ChannelSpec(Section):
    """A column's name, a list of names, a stated value, or a table of the keys below."""

    column: Annotated[Statement, BeforeValidator(as_text)] | None = optional(
        "Column", "This column holds the readings."
    )
    columns: Names = optional("Columns", "The readings of these columns are averaged.", default=())
    value: Statement | None = optional("Value", "This constant value stands in place of readings.")
    unit: str | None = optional("Unit", "The readings are in this unit, whatever the header says.")
    uncertainty: Statement | None = optional(
        "Sensor uncertainty", "Each sensor may read this much high or low, in all runs alike."
    )
    calibration: tuple[tuple[str, FileSpec], ...] = optional(
        "Calibration table", "This table turns each reading into the true value.", default=()
    )
    """Pairs of a column's name ("" for every column) and its table."""
    reading: Literal["cumulative", "interval", "rate", "gauge", "absolute"] | None = optional(
        "Kind of reading", "A pressure is gauge or absolute; an amount is a running total, one interval's, or a rate."
    )
    thermocouple: Annotated[Literal["K", "T", "J", "E", "N"], BeforeValidator(_letter)] | None = optional(
        "Thermocouple type", "The column holds the voltage of a thermocouple of this type."
    )
    cold_junction: "ChannelSpec | None" = optional(
        "Cold junction", "The thermocouple's cold junction has this temperature."
    )
    full_scale: Annotated[Quantity, quantity_of(*dim.FLOWS)] | None = optional(
        "Flow at full scale", "A rotameter that is read in percent passes this flow at 100."
    )
    calibration_density: Density | None = optional(
        "Density at calibration", "The rotameter was calibrated with a fluid of this density."
    )
    float_density: Density | None = optional("Density of the float", "The rotameter's float has this density.")
    density: Density | None = optional(
        "Density at the meter", "The fluid in the rotameter has this density, if not the stream's own."
    )
    tank_diameter: Length | None = optional(
        "Diameter of the collecting tank", "The reading is a level in an upright round tank of this inner diameter."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_short_forms(cls, data: Any) -> Any:
        if isinstance(data, list):
            return {"columns": data}
        if not isinstance(data, dict):
            return {"column": data} if isinstance(data, str | int) else data
        tables = data.get("calibration", ())
        if isinstance(tables, list):
            if len(tables) != len(data.get("columns", [None])):
                raise InputError("bad_value", "calibration", "List one table for each of the columns, in their order.")
            tables = dict(zip(map(str, data.get("columns", [""])), tables, strict=True))
        if isinstance(tables, dict) and "path" not in tables:
            return data | {"calibration": tuple(tables.items())}
        return data if isinstance(tables, tuple) else data | {"calibration": (("", tables),)}

    @model_validator(mode="after")
    def _consistent(self) -> "ChannelSpec":
        strangers = [name for name, _ in self.calibration if name and name not in self.names]
        for wrong, message in (
            (sum(map(bool, (self.column, self.columns, self.value))) != 1, "Give one of column, columns and value."),
            (len(set(self.names)) < len(self.names), "A column is listed twice. Remove one."),
            (strangers, f"calibration names {quoted(strangers)}. Use the channel's own {quoted(self.names)}."),
            (
                bool(self.thermocouple) != bool(self.cold_junction),
                'thermocouple and cold_junction go together. The latter is a column or a value, "0 degC" for ice.',
            ),
            (self.full_scale and self.tank_diameter, "Give full_scale or tank_diameter, not both."),
            (self.full_scale and self.calibration, "Give full_scale or calibration, not both."),
            (
                (self.calibration_density or self.float_density or self.density)
                and not (self.calibration_density and self.float_density),
                "A correction for density needs both calibration_density and float_density.",
            ),
        ):
            if wrong:
                raise InputError("bad_value", "", message)
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return (self.column,) if self.column else self.columns

    def calibration_of(self, name: str) -> FileSpec | None:
        return next((table for column, table in self.calibration if column in ("", name)), None)
