"""A user's formula. It is parsed, never executed: only arithmetic on floats and the named functions can happen."""

import ast
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property, reduce
from keyword import iskeyword
from typing import Any

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.messages import InputError, quoted

_LONGEST = 500  # characters, which also bounds the depth and the time of an evaluation
_LARGEST = 1e308  # that a float can hold
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "ln": np.log,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "tanh": np.tanh,
}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {"min": np.minimum, "max": np.maximum}
_CONSTANTS = {"pi": np.pi}
_SIGNS = str.maketrans({"^": "**", "·": "*", "×": "*", "−": "-"})
_IN_BACKTICKS = r"`((?:[^`]|``)+)`"


def written(name: str) -> str:
    """A column's name as a formula must have it."""
    is_plain = name.isidentifier() and not iskeyword(name) and name == unicodedata.normalize("NFKC", name)
    return name if is_plain and name not in _CONSTANTS else f"`{name.replace('`', '``')}`"


def with_columns_marked(text: str, columns: Collection[str]) -> str:
    """Put in backticks each column that would be read as something else: pi, lambda, or Tₛ beside Ts."""
    normal = [unicodedata.normalize("NFKC", name) for name in columns]

    def marked(match: re.Match[str]) -> str:
        name = match[0]
        is_taken = name in _CONSTANTS or iskeyword(name) or normal.count(unicodedata.normalize("NFKC", name)) > 1
        return written(name) if name in columns and is_taken else name

    return re.sub(rf"{_IN_BACKTICKS}|\w+", marked, text)


def _refusal(text: str, problem: str) -> InputError:
    advice = (
        f"Use numbers, names, + - * / ** and {', '.join([*_OF_ONE, *_OF_SEVERAL])}; put an odd name in `backticks`."
    )
    return InputError("bad_formula", f'"{text[:60]}"', f"{problem} {advice}")


def _takes(function: str, count: int) -> bool:
    return (function in _OF_ONE and count == 1) or (function in _OF_SEVERAL and count > 1)


def _check(node: ast.expr, text: str) -> None:
    children: list[ast.expr] = []
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool) and number < _LARGEST:
            pass
        case ast.Name():
            pass
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            children = [left, right]
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            children = [operand]
        case ast.Call(ast.Name(name), arguments, []) if _takes(name, len(arguments)):
            children = arguments
        case _:
            raise _refusal(text, f'"{ast.unparse(node)[:40]}" is not allowed in a formula.')
    for child in children:
        _check(child, text)


def _identifiers(node: ast.expr) -> list[str]:
    """List the names in a formula in the order in which they are written."""
    functions = {id(each.func) for each in ast.walk(node) if isinstance(each, ast.Call)}
    names = [each for each in ast.walk(node) if isinstance(each, ast.Name) and id(each) not in functions]
    return [each.id for each in sorted(names, key=lambda each: each.col_offset)]


def _factors(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        return _factors(node.left) + _factors(node.right)
    return [node]


@dataclass(frozen=True)
class Formula:
    text: str
    _tree: ast.expr = field(repr=False, compare=False)
    _quoted: Mapping[str, str] = field(repr=False, compare=False)
    """The names in backticks, by the identifiers that stand for them."""

    @classmethod
    def parse(cls, text: str) -> "Formula":
        if len(text) > _LONGEST:
            raise _refusal(text, f"The formula is longer than {_LONGEST} characters.")
        odd_names: dict[str, str] = {}

        def identifier(match: re.Match[str]) -> str:
            key = f"_quoted_{len(odd_names)}"
            odd_names[key] = match[1].replace("``", "`")
            return f" {key} "  # or it would merge with a name beside it

        plain = " ".join(re.sub(_IN_BACKTICKS, identifier, text).translate(_SIGNS).split())
        if "#" in plain:  # the parser would drop the rest as a comment
            raise _refusal(text, '"#" is not allowed in a formula.')
        try:
            tree = ast.parse(plain, mode="eval").body
            _check(tree, text)
        except InputError:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise _refusal(text, "This is no formula; is a bracket or a * missing?") from None
        return cls(text, tree, odd_names)

    def syntax_tree(self) -> ast.expr:
        """Return a copy of the parsed formula, in which each name is spelt as its column is."""
        tree = deepcopy(self._tree)
        for node in ast.walk(tree):
            if isinstance(node, ast.Name):
                node.id = self._quoted.get(node.id, node.id)
        return tree

    def _names_in(self, node: ast.expr) -> list[str]:
        return [self._quoted.get(each, each) for each in _identifiers(node) if each not in _CONSTANTS]

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self._names_in(self._tree)))

    @property
    def columns_only(self) -> list[str]:
        """A name in backticks is never a constant to be fitted."""
        return list(self._quoted.values())

    @cached_property
    def in_exponents(self) -> set[str]:
        powers = [each for each in ast.walk(self._tree) if isinstance(each, ast.BinOp) and isinstance(each.op, ast.Pow)]
        return {name for power in powers for name in self._names_in(power.right)}

    @property
    def coefficients(self) -> set[str]:
        """The names that stand once, as a factor of a power. Their errors are relative, as the exponent's make them."""
        found = set()
        for node in (each for each in ast.walk(self._tree) if isinstance(each, ast.BinOp)):
            factors = _factors(node)
            if any(isinstance(each, ast.BinOp) and isinstance(each.op, ast.Pow) for each in factors):
                found |= {each.id for each in factors if isinstance(each, ast.Name)}
        return {name for name in found if _identifiers(self._tree).count(name) == 1} - self.in_exponents

    def _value(self, node: Any, values: Mapping[str, Values]) -> Any:
        if isinstance(node, ast.Constant):
            return np.float64(node.value)  # type: ignore[arg-type]
        if isinstance(node, ast.Name):
            return _CONSTANTS[node.id] if node.id in _CONSTANTS else floats(values[self._quoted.get(node.id, node.id)])
        if isinstance(node, ast.BinOp):
            return _OPERATORS[type(node.op)](self._value(node.left, values), self._value(node.right, values))
        if isinstance(node, ast.UnaryOp):
            return _OPERATORS[type(node.op)](self._value(node.operand, values))
        arguments = [self._value(each, values) for each in node.args]
        name = node.func.id
        return _OF_ONE[name](*arguments) if len(arguments) == 1 else reduce(_OF_SEVERAL[name], arguments)

    def __call__(self, values: Mapping[str, Values]) -> Array:
        """NaN or infinite where the arithmetic fails."""
        if missing := [name for name in self.names if name not in values]:
            raise InputError("missing_key", "", f"The formula needs {quoted(missing)}.")
        with np.errstate(all="ignore"):
            return floats(self._value(self._tree, values))
