"""A study's correlations as text to copy: an Excel formula, LaTeX and Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Chapter, Snippets
from heatfit.report.figures.equations import power_law
from heatfit.report.formula_text import ExcelWriter, PythonWriter
from heatfit.sentences import joined, say, symbols

_SYMBOLS = {"alpha": symbols("α"), "viscosity_ratio": symbols("μ/μ_wall")}
_MATHTEXT = {"alpha": r"\alpha", "viscosity_ratio": r"(\mu/\mu_\mathrm{wall})"}
_PYTHON_NAMES = {"alpha": "film_coefficient"}


@dataclass(frozen=True)
class PowerLaw:
    """A correlation whose result and inputs have the names that a program would give them."""

    title: str
    result: str
    coefficient: Estimate
    powers: Mapping[str, Estimate]
    units: Mapping[str, str] = field(default_factory=dict)

    @property
    def exponents(self) -> dict[str, Estimate]:
        """A factor whose exponent is fixed at zero is left out."""
        return {name: power for name, power in self.powers.items() if power.value or power.u}

    def writer(self, language: type[PythonWriter]) -> PythonWriter:
        constants = {f"power_of_{name}": power for name, power in self.exponents.items()}
        formula = " * ".join(["C", *(f"{name}**power_of_{name}" for name in self.exponents)])
        return language(formula, constants | {"C": self.coefficient})

    @property
    def latex(self) -> str:
        exponents = {_MATHTEXT.get(name, name): power for name, power in self.exponents.items()}
        return power_law(_MATHTEXT.get(self.result, self.result), self.coefficient, exponents)

    def named(self, name: str) -> str:
        """Return a quantity's symbol, with its unit if it has one."""
        symbol = _SYMBOLS.get(name, symbols(name))
        return symbol + f" in {self.units[name]}" if name in self.units else symbol


def _snippets(law: PowerLaw) -> Snippets:
    excel, python = law.writer(ExcelWriter), law.writer(PythonWriter)
    places = [f"{excel.name(name)} is " + law.named(name) for name in law.exponents]
    template = "{title}. The result is {result}. In Excel, {places}."
    caption = say(template, title=law.title, result=law.named(law.result), places=joined(", ", places))
    assignment = f"{_PYTHON_NAMES.get(law.result, law.result)} = {python.written()}"
    return Snippets(caption, [("Excel", f"={excel.written()}"), ("LaTeX", law.latex), ("Python", assignment)])


def formulas_chapter(laws: Iterable[PowerLaw]) -> Chapter:
    return Chapter("Formulas to copy", [_snippets(law) for law in laws])
