"""One walk over everything that a report says, for whatever changes its text or its numbers."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Equation


class Rewriter:
    """Copies a report, or any part of one, and passes each of its strings through `text`."""

    def text(self, text: str) -> str:
        raise NotImplementedError

    def rewrite(self, value: Any) -> Any:
        match value:
            case str():
                return self.text(value)
            case Equation():
                return Equation(self.text(value.sentence))
            case list() | tuple():
                return type(value)(map(self.rewrite, value))
        if not is_dataclass(value) or isinstance(value, Estimate | type):
            return value
        return replace(value, **{each.name: self.rewrite(getattr(value, each.name)) for each in fields(value)})
