"""What heatfit tells its user: a notice about a result, or an error that stops one."""

import difflib
import inspect
import re
import traceback
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from heatfit.sentences import joined, say

FRAME_NAME = "the DataFrame"


def _with_rows(where: str) -> str:
    """A place in a DataFrame is a row, not a line. Whoever names the place need not know what the table came from."""
    return re.sub(r"(?<=, )line(?=s? -?\d)", "row", where) if FRAME_NAME in where else where


@dataclass(frozen=True)
class Notice:
    """A warning about a result.

    Attributes
    ----------
    code : str
        Stable, and explained in docs/reference/warnings.md.
    where : str
        The file, run or key that it concerns; empty for the whole study.
    message : str
        The cause and the remedy, in SI units.

    Examples
    --------
    >>> str(heatfit.Notice("excluded", "run 3", "The stirrer stopped."))
    'run 3: The stirrer stopped.'
    """

    code: str
    where: str
    message: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "where", _with_rows(self.where))

    def __str__(self) -> str:
        return say("{where}: {message}", where=self.where, message=self.message) if self.where else self.message

    def within(self, place: str) -> "Notice":
        """The same notice, with the wider place that only the caller knows."""
        return Notice(self.code, joined(", ", filter(None, [place, self.where])), self.message)


class InputError(ValueError):
    """Input that cannot be used. It has the `code`, `where` and `message` of a `Notice`.

    Examples
    --------
    >>> try:
    ...     heatfit.read_log("absent.csv")
    ... except heatfit.InputError as error:
    ...     print(error.where)
    absent.csv
    """

    def __init__(self, code: str, where: str, message: str) -> None:
        super().__init__(code, where, message)
        self.code = code
        self.where = _with_rows(where)
        self.message = message

    def __str__(self) -> str:
        return str(self.notice)

    @property
    def notice(self) -> Notice:
        return Notice(self.code, self.where, self.message)

    def within(self, place: str) -> "InputError":
        """The same error, with the wider place that only the caller knows."""
        return InputError(self.code, self.notice.within(place).where, self.message)


def closest(word: str, choices: Iterable[str], count: int = 3) -> list[str]:
    folded = {choice.casefold(): choice for choice in choices}
    return [folded[match] for match in difflib.get_close_matches(word.casefold(), folded, count, 0.5)]


def quoted(names: Iterable[object], most: int = 12) -> str:
    shown = [f'"{name}"' for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choices, or all of them if none is near."""
    known = list(choices)
    near = closest(word, known)
    return f"Did you mean {quoted(near)}?" if near else f"The choices are {quoted(known, 20)}."


def internal_error(error: Exception) -> InputError:
    """A fault of ours, with the place where it was raised."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{Path(place.filename).name}, line {place.lineno}"
    return InputError("internal_error", "", f"heatfit itself failed, with {error!r} in {where}. Please report it.")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def line_list(lines: Iterable[int], most: int = 5) -> str:
    numbers = lines if isinstance(lines, Collection) else list(lines)
    more = f" and {len(numbers) - most} more" if len(numbers) > most else ""
    return f"line{'s' if len(numbers) > 1 else ''} {', '.join(map(str, islice(numbers, most)))}{more}"


# What a reader can set is named as a Python argument, as a key of a study file, or as the command line says.
_Spell = Callable[[str, str], str]  # from a name and a value, which may be empty


def _keyword(name: str, value: str) -> str:
    if value == "true":
        return f"{name}=True"
    return f"{name}={value}" if value.isdigit() or not value else f'{name}="{value}"'


def _read_options(key: str, value: str) -> str:
    return f"ReadOptions({_keyword(key, value)}{'' if value else '...'})"


def study_key(key: str, value: str) -> str:
    if value == "true":  # such a switch describes one file, not all of a study's
        return f"{key} = true beside the file's path"
    return f'{key} = "{value}" under [read]' if value else f"{key} under [read]"


_ARGUMENT: ContextVar[_Spell] = ContextVar("argument", default=_keyword)
_OPTION: ContextVar[_Spell] = ContextVar("option", default=_read_options)


def argument(name: str, value: str = "") -> str:
    """Name an argument of a public function as the user must type it: in Python, or as a flag."""
    return _ARGUMENT.get()(name, value)


def option(key: str, value: str = "") -> str:
    """Name an option for reading a file as the user must type it: in Python, as a flag, or as a key."""
    return _OPTION.get()(key, value)


@contextmanager
def naming(*, options: _Spell, arguments: _Spell | None = None) -> Iterator[None]:
    """Choose how the messages made within name options and arguments. Elsewhere they use Python's names."""
    option_token, argument_token = _OPTION.set(options), _ARGUMENT.set(arguments or _ARGUMENT.get())
    try:
        yield
    finally:
        _OPTION.reset(option_token)
        _ARGUMENT.reset(argument_token)


def warn(message: str) -> None:
    """Give a `UserWarning` at the user's own line, since Python shows a warning once for each line."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("heatfit."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)
