"""A fitted formula for the page, for Excel, for LaTeX and for Python, and a figure's labels for the page."""

import ast
import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from heatfit.fit.estimate import Estimate
from heatfit.report.figures.equations import as_plain_text, as_thirds, constant_text, exponent_text
from heatfit.report.figures.plots import Math
from heatfit.report.formula_text import ExcelWriter, LatexWriter, PythonWriter
from heatfit.studies.common.page.overview import Constant, Law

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


class _Html(PythonWriter):
    """Every name is escaped as it is written, so the whole is safe."""

    def value(self, constant: Estimate) -> str:
        return exponent_text(constant)

    def name(self, name: str) -> str:
        return str(label_html(self.typeset.get(name, name)))

    def joined(self, left: str, sign: str, right: str) -> str:
        between = {"*": " · " if right[0].isdigit() else " ", "/": "/", "-": " − ", "+": " + "}
        return left + between[sign] + right

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}<sup>{self.written(exponent)}</sup>"

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{function}({', '.join(arguments)})"


def _parts(law: Law) -> tuple[str, dict[str, Estimate], dict[str, str]]:
    return law.formula, {each.name: each.estimate for each in law.constants}, dict(law.typeset)


def formula_html(law: Law) -> Markup:
    return label_html(law.y) + " = " + Markup(_Html(*_parts(law)).written())


def copies(law: Law) -> Mapping[str, tuple[str, str]]:
    """Return each form of a formula by its name, with a sentence on how to use it."""
    excel, latex = ExcelWriter(*_parts(law)), LatexWriter(*_parts(law))
    typeset = dict(law.typeset)
    cells = ", ".join(f"{as_plain_text(typeset.get(name, name))} in {excel.name(name)}" for name in excel.inputs)
    y = as_plain_text(law.y)
    left = re.sub(r"\W|^(?=\d)", "_", y.replace("1/", "inverse_"))
    return {
        "Excel formula": (f"={excel.written()}", f"Copied. It gives {y}, with {cells}. {law.note}"),
        "LaTeX": (f"{latex.name(law.y)} = {latex.written()}", f"Copied. {law.note}"),
        "Python": (f"{left} = {PythonWriter(*_parts(law)).written()}", f"Copied. {law.note}"),
    }
