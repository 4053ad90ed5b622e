"""A fitted formula with its constants filled in, as Python, Excel or LaTeX would have it."""

import ast
import re
from collections.abc import Mapping

from heatfit.fit.estimate import Estimate
from heatfit.fit.formulas.formula import Formula
from heatfit.report.figures.equations import as_thirds, exponent_text
from heatfit.report.figures.plots import Math

_DIGITS = 6  # constants are correlated, so rounding them as their uncertainties allow would move the curve
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_RANKS = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.Pow: 3}
_SIGNED, _WHOLE = 0, 4  # the ranks of a negative number, which is always bracketed, and of what never is


class PythonWriter:
    """It writes a formula as Python does, with no more brackets than it needs."""

    def __init__(self, text: str, constants: Mapping[str, Estimate], typeset: Mapping[str, str] | None = None) -> None:
        """`typeset` gives mathtext for the names that need it."""
        self.constants = constants
        self.typeset = typeset or {}
        formula = Formula.parse(text)
        self.inputs = [name for name in formula.names if name not in self.constants]
        self.tree = formula.syntax_tree()

    def value(self, constant: Estimate) -> str:
        return as_thirds(constant.value) or f"{constant.value:.{_DIGITS}g}"

    def name(self, name: str) -> str:
        return "np.pi" if name == "pi" and name not in self.inputs else re.sub(r"\W|^(?=\d)", "_", name)

    def joined(self, left: str, sign: str, right: str) -> str:
        return f"{left} {sign} {right}"

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}**{self.bracketed(exponent, _WHOLE)}"

    def call(self, function: str, arguments: list[str]) -> str:
        if function in ("min", "max"):
            return f"{function}({', '.join(arguments)})"
        return f"np.{ {'ln': 'log', 'atan': 'arctan'}.get(function, function) }({arguments[0]})"

    def bracketed(self, node: ast.expr, least: int) -> str:
        text = self.written(node)
        rank = _RANKS[type(node.op)] if isinstance(node, ast.BinOp) else _WHOLE
        if isinstance(node, ast.Name) and node.id in self.constants and "/" in text:
            rank = _RANKS[ast.Div]
        if text.startswith("-") and least > _RANKS[ast.Add]:
            rank = _SIGNED
        return f"({text})" if rank < least else text

    def written(self, node: ast.expr | None = None) -> str:
        match node or self.tree:
            case ast.Name(name):
                return self.value(self.constants[name]) if name in self.constants else self.name(name)
            case ast.UnaryOp(sign, operand):
                return ("-" if isinstance(sign, ast.USub) else "") + self.bracketed(operand, _WHOLE)
            case ast.BinOp(left, ast.Pow(), right):
                return self.power(self.bracketed(left, _WHOLE), right)
            case ast.BinOp(left, operator, right):
                rank = _RANKS[type(operator)]
                return self.joined(self.bracketed(left, rank), _SIGNS[type(operator)], self.bracketed(right, rank + 1))
            case ast.Call(ast.Name(function), arguments):
                return self.call(function, [self.written(each) for each in arguments])
            case number:
                return ast.unparse(number)


class ExcelWriter(PythonWriter):
    def name(self, name: str) -> str:
        return f"{chr(ord('A') + self.inputs.index(name))}2" if name in self.inputs else "PI()"

    def joined(self, left: str, sign: str, right: str) -> str:
        return left + sign + right

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}^{self.bracketed(exponent, _WHOLE)}"

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{'LN' if function == 'log' else function.upper()}({','.join(arguments)})"


class LatexWriter(PythonWriter):
    def value(self, constant: Estimate) -> str:
        return re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", exponent_text(constant))

    def name(self, name: str) -> str:
        label = self.typeset.get(name, name)
        if isinstance(label, Math):
            return label.strip("$")
        return r"\mathrm{" + re.sub(r"([#$%&_{} ])", r"\\\1", re.sub(r"[\\^~]", " ", label)) + "}"

    def joined(self, left: str, sign: str, right: str) -> str:
        return f"{left}{' ' + sign + ' ' if sign in '+-' else sign.replace('*', chr(92) + ',')}{right}"

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}^{{{self.written(exponent)}}}"

    def call(self, function: str, arguments: list[str]) -> str:
        return rf"\mathrm{{{function}}}({', '.join(arguments)})"
