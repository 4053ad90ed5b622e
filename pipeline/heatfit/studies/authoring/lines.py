"""The lines of a drafted study file."""

import json
import textwrap

from heatfit.ingest.study_file import FILL_IN

_WIDTH = 118


def text(value: str | list[str]) -> str:
    """Writes a TOML string or list of strings. JSON's are valid TOML but for one control character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f").replace("\xa0", "\\u00a0")


def comment(words: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in words)


def paragraph(words: str) -> list[str]:
    """A comment of several lines."""
    return [comment(line) for line in textwrap.wrap(words, _WIDTH)]


def to_fill(key: str, hint: str) -> str:
    return f'{key} = "{FILL_IN}"  {comment(hint)}'


def guessed(key: str, value: str, why: str) -> str:
    """`value` is TOML already."""
    return f"{key} = {value}  {comment('guess: ' + why)}"
