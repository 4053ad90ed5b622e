"""The keys of [find_runs]."""

from typing import Any, Literal

from pydantic import Field, model_validator

from heatfit.messages import InputError
from heatfit.schema import Name, Names, Section


class FindRuns(Section):
    logs: Names = Field(min_length=1)
    with_logs: Names = ()
    sheets: bool = False
    by: Names = ()
    side_by_side: bool = False
    cycles: bool = False
    settings: dict[str, Any] = Field(default_factory=dict)
    """These are all other keys. They are the kind's own for a run, and hold for every run that is found."""

    @model_validator(mode="before")
    @classmethod
    def _gather_settings(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        own = cls.model_fields.keys() - {"settings"}
        settings = {key: value for key, value in data.items() if key not in own}
        return {key: value for key, value in data.items() if key in own} | {"settings": settings}

    @model_validator(mode="after")
    def _companions_have_a_star(self) -> "FindRuns":
        if not all("*" in pattern for pattern in self.with_logs):
            message = 'Write * for the first log\'s name without its ending, as in "*-condensate.csv".'
            raise InputError("bad_value", "with_logs", message)
        return self


class Source(Section):
    """Where a setting is to be read. `from` is a word of Python's, so the field is `place`."""

    place: Literal["name", "header", "column"]
    name: Name | None = None
    unit: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _renamed(cls, data: Any) -> Any:
        return {("place" if key == "from" else key): value for key, value in data.items()}

    @model_validator(mode="after")
    def _is_named(self) -> "Source":
        if (self.place == "name") == bool(self.name):
            message = 'A header and a column need their name, as in name = "Speed"; the run\'s own name takes none.'
            raise InputError("bad_value", "", message)
        return self
