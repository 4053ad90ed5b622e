"""The table of all codes of warnings and errors, with the cause, the remedy and the rank of each."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Code:
    """One entry of notice_codes.toml, whose first lines explain the fields."""

    topic: str
    cause: str
    remedy: str
    rank: Literal["serious", "assumed", "note"] = "serious"
    see: str | None = None


@cache
def codes() -> dict[str, Code]:
    import tomllib  # a command that gives no warning starts without it

    topics = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {name: Code(topic, **fields) for topic, entries in topics.items() for name, fields in entries.items()}
