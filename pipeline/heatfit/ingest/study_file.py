"""Reading a TOML file and checking it against a schema, with errors that name the line."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from heatfit.ingest.files import read_bytes
from heatfit.ingest.text.encoding import decode
from heatfit.messages import InputError, line_list
from heatfit.sentences import joined, say

FORMAT = 1
FILL_IN = "FILL IN"

Model = TypeVar("Model", bound=BaseModel)
Key = Sequence[str | int]

_REMEDIES = {
    "missing": "This key is required. Add it.",
    "string_type": "Write this in quotes.",
    "tuple_type": "Write a list in square brackets.",
    "too_short": "The list is too short. Complete it.",
    "dict_type": "Write a table of keys here.",
    "model_type": "Write a table of keys here.",
}


@dataclass(frozen=True)
class StudyFile:
    path: Path
    text: str
    data: dict[str, Any]

    def _line_of(self, key: Key) -> int | None:
        """The line that sets the key, or the nearest table around it."""
        table: tuple[str | int, ...] = ()
        counts: dict[tuple[str | int, ...], int] = {}
        best: tuple[int, int | None] = (0, None)
        for number, line in enumerate(self.text.split("\n"), 1):
            match = re.match(r"\s*(?:(\[+)([^\]]+)\]+\s*(?:#.*)?$|([^=#]+?)\s*=)", line)
            if not match:
                continue
            names = tuple(part.strip(" \"'") for part in (match[2] or match[3]).split("."))
            if match[1] == "[[":
                counts[names] = counts.get(names, -1) + 1
            if match[1]:
                table = (names[0], counts[names[:1]], *names[1:]) if names[:1] in counts else names
            here = table if match[1] else table + names
            if tuple(key[: len(here)]) == here and len(here) > best[0]:
                best = (len(here), number)
        return best[1]

    def place(self, *key: str | int) -> str:
        line = self._line_of(key)
        dotted = ".".join(part for part in key if isinstance(part, str))
        return ", ".join(filter(None, [self.path.name, f"line {line}" if line else "", dotted]))

    def validate(self, model: type[Model], data: Any, key: Key = (), place: str = "") -> Model:
        """`key` says where in this file `data` stands; `place` replaces that for data from another file."""
        try:
            return model.model_validate(data)
        except ValidationError as failure:
            errors = [self._explain(problem, key, place) for problem in failure.errors()]
        # A list whose entries are wrong is also reported as too short, which would mislead.
        errors = [error for error in errors if error.message != _REMEDIES["too_short"]] or errors
        others = joined("", (say("\n  {error}", error=error) for error in errors[1:12]))
        raise InputError(errors[0].code, errors[0].where, errors[0].message + (" Also:" + others if others else ""))

    def _explain(self, problem: Any, key: Key, place: str) -> InputError:
        cause = problem.get("ctx", {}).get("error")
        if not isinstance(cause, InputError):
            code = "missing_key" if problem["type"] == "missing" else "bad_value"
            cause = InputError(code, "", _REMEDIES.get(problem["type"], f"{problem['msg']}. Correct it."))
        inner = [*problem["loc"], *filter(None, [cause.where])]
        where = f"{place}, {'.'.join(map(str, inner))}".rstrip(", ") if place else self.place(*key, *inner)
        return InputError(cause.code, where, cause.message)


def _syntax_advice(line: str) -> str:
    if re.search("[“”„‘’]", line):
        return 'Replace the curly quotes with straight ones (").'
    if "\\" in line:
        return "Write paths with / in place of \\."
    return 'Text and quantities go in quotes, as in mass = "290 kg", and each key may stand once.'


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key; anything else is replaced."""
    tables = [key for key in changes if isinstance(changes[key], Mapping) and isinstance(base.get(key), Mapping)]
    return {**base, **changes, **{key: merged(base[key], changes[key]) for key in tables}}


def read_study_file(path: Path) -> StudyFile:
    try:
        text = decode(read_bytes(path))[0]
    except InputError as error:
        raise error.within(path.name) from None
    return filled_in(path, text)


def filled_in(path: Path, text: str) -> StudyFile:
    """Refuses a draft that still asks for something."""
    unfilled = [n for n, line in enumerate(text.split("\n"), 1) if f'"{FILL_IN}' in line.split("#")[0]]
    if unfilled:
        message = f'Replace each "{FILL_IN}" with your value, or delete the line if the key does not apply.'
        raise InputError("missing_key", f"{path.name}, {line_list(unfilled, 20)}", message)
    return parsed(path, text)


def parsed(path: Path, text: str) -> StudyFile:
    text = text.replace("\xa0", " ")  # pasted text brings no-break spaces
    try:
        return StudyFile(path, text, tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        match = re.search(r"line (\d+)", str(error))
        number = int(match[1]) if match else text.count("\n") + 1
        advice = _syntax_advice(text.split("\n")[number - 1])
        cause = str(error).split(" (at ")[0]
        raise InputError(
            "bad_toml", f"{path.name}, line {number}", f"This is not valid TOML: {cause}. {advice}"
        ) from None
