"""A fitted formula for the page, for Excel, for LaTeX and for Python, and a figure's labels for the page."""

import ast
import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from heatfit.fit.formulas.formula import Formula
from heatfit.report.figures.equations import as_plain_text, as_thirds, constant_text
from heatfit.report.figures.plots import Math
from heatfit.studies.common.page.overview import Constant, Law

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_RANKS = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.Pow: 3}
_SIGNED, _WHOLE = 0, 4  # the ranks of a negative number, which is always bracketed, and of what never is
_SCRIPT = re.compile(r"([_^])(?:\\mathrm)?(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\w))")


def label_html(label: str) -> Markup:
    """Only our own mathtext gets its indices and exponents. Any other text is shown letter for letter."""
    if not isinstance(label, Math):
        return escape(label)
    html, done = Markup(), 0
    for script in _SCRIPT.finditer(label):
        html += as_plain_text(Math(label[done : script.start()]))
        tag = Markup("<sub>{}</sub>" if script[1] == "_" else "<sup>{}</sup>")
        html += tag.format(as_plain_text(Math(script[2] or script[3] or "")))
        done = script.end()
    return html + as_plain_text(Math(label[done:]))


def shown_value(constant: Constant) -> str:
    """Write a constant to the digits that the report prints, and a fixed third as a fraction."""
    return (not constant.is_free and as_thirds(constant.estimate.value)) or constant_text(constant.estimate)


class _Writer:
    """It writes a formula as Python does, with no more brackets than it needs."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self.constants = {each.name: each for each in law.constants}
        formula = Formula.parse(law.formula)
        self.inputs = [name for name in formula.names if name not in self.constants]
        self.tree = formula.syntax_tree()

    def value(self, constant: Constant) -> str:
        return (not constant.is_free and as_thirds(constant.estimate.value)) or f"{constant.estimate.value:.6g}"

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


class _Excel(_Writer):
    def name(self, name: str) -> str:
        return f"{chr(ord('A') + self.inputs.index(name))}2" if name in self.inputs else "PI()"

    def joined(self, left: str, sign: str, right: str) -> str:
        return left + sign + right

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}^{self.bracketed(exponent, _WHOLE)}"

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{'LN' if function == 'log' else function.upper()}({','.join(arguments)})"


class _Latex(_Writer):
    def value(self, constant: Constant) -> str:
        return re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", shown_value(constant))

    def name(self, name: str) -> str:
        label = dict(self.law.typeset).get(name, name)
        if isinstance(label, Math):
            return label.strip("$")
        return r"\mathrm{" + re.sub(r"([#$%&_{} ])", r"\\\1", re.sub(r"[\\^~]", " ", label)) + "}"

    def joined(self, left: str, sign: str, right: str) -> str:
        return f"{left}{' ' + sign + ' ' if sign in '+-' else sign.replace('*', chr(92) + ',')}{right}"

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}^{{{self.written(exponent)}}}"

    def call(self, function: str, arguments: list[str]) -> str:
        return rf"\mathrm{{{function}}}({', '.join(arguments)})"


class _Html(_Writer):
    """Every name is escaped as it is written, so the whole is safe."""

    def value(self, constant: Constant) -> str:
        return shown_value(constant)

    def name(self, name: str) -> str:
        return str(label_html(dict(self.law.typeset).get(name, name)))

    def joined(self, left: str, sign: str, right: str) -> str:
        between = {"*": " · " if right[0].isdigit() else " ", "/": "/", "-": " − ", "+": " + "}
        return left + between[sign] + right

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}<sup>{self.written(exponent)}</sup>"

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{function}({', '.join(arguments)})"


def formula_html(law: Law) -> Markup:
    return label_html(law.y) + " = " + Markup(_Html(law).written())


def copies(law: Law) -> Mapping[str, tuple[str, str]]:
    """Return each form of a formula by its name, with a sentence on how to use it."""
    excel, latex = _Excel(law), _Latex(law)
    typeset = dict(law.typeset)
    cells = ", ".join(f"{as_plain_text(typeset.get(name, name))} in {excel.name(name)}" for name in excel.inputs)
    y = as_plain_text(law.y)
    left = re.sub(r"\W|^(?=\d)", "_", y.replace("1/", "inverse_"))
    return {
        "Excel formula": (f"={excel.written()}", f"Copied. It gives {y}, with {cells}. {law.note}"),
        "LaTeX": (f"{latex.name(law.y)} = {latex.written()}", f"Copied. {law.note}"),
        "Python": (f"{left} = {_Writer(law).written()}", f"Copied. {law.note}"),
    }
