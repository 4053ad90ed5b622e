"""How a study file names its files and channels."""

from typing import Any, Literal

from pydantic import model_validator

from heatfit.ingest.options import ReadOptions
from heatfit.messages import InputError
from heatfit.schema import Name, Names, Section


class FileSpec(ReadOptions):
    """A path, or a table with `path` and the options for reading that file."""

    path: str

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data


class ChannelSpec(Section):
    """A column's name, a list of names, a stated value, or a table of the keys below."""

    column: Name | None = None
    columns: Names = ()
    value: str | None = None
    unit: str | None = None
    uncertainty: str | None = None
    calibration: FileSpec | None = None
    reading: Literal["cumulative", "interval", "rate", "gauge", "absolute"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_names(cls, data: Any) -> Any:
        if isinstance(data, list):
            return {"columns": data}
        return {"column": data} if isinstance(data, str | int) else data

    @model_validator(mode="after")
    def _one_source(self) -> "ChannelSpec":
        if sum(map(bool, (self.column, self.columns, self.value))) != 1:
            raise InputError("bad_value", "", "Give exactly one of column, columns and value.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return (self.column,) if self.column else self.columns
