"""A study's correlations as text to copy: an Excel formula, LaTeX and Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from string import ascii_uppercase

from heatfit.fit.estimate import Estimate
from heatfit.report.document import Chapter, Snippets
from heatfit.report.figures.equations import as_thirds, power_law
from heatfit.sentences import joined, say, symbols

_DIGITS = 6  # C and an exponent are correlated, so rounding them as their uncertainties allow would move the curve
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

    def _product(self, bases: list[str], times: str, to_the: str) -> str:
        factors = [f"{self.coefficient.value:.{_DIGITS}g}"]
        for base, exponent in zip(bases, self.exponents.values(), strict=True):
            power = as_thirds(exponent.value) or f"{exponent.value:.{_DIGITS}g}"
            factors.append(base + to_the + (f"({power})" if "/" in power or "-" in power else power))
        return times.join(factors)

    @property
    def cells(self) -> list[str]:
        return [f"{column}2" for column in ascii_uppercase[: len(self.exponents)]]

    @property
    def excel(self) -> str:
        return "=" + self._product(self.cells, "*", "^")

    @property
    def python(self) -> str:
        return f"{_PYTHON_NAMES.get(self.result, self.result)} = {self._product(list(self.exponents), ' * ', '**')}"

    @property
    def latex(self) -> str:
        exponents = {_MATHTEXT.get(name, name): power for name, power in self.exponents.items()}
        return power_law(_MATHTEXT.get(self.result, self.result), self.coefficient, exponents)

    def named(self, name: str) -> str:
        """Return a quantity's symbol, with its unit if it has one."""
        symbol = _SYMBOLS.get(name, symbols(name))
        return symbol + f" in {self.units[name]}" if name in self.units else symbol


def _snippets(law: PowerLaw) -> Snippets:
    places = [f"{cell} is " + law.named(name) for name, cell in zip(law.exponents, law.cells, strict=True)]
    template = "{title}. The result is {result}. In Excel, {places}."
    caption = say(template, title=law.title, result=law.named(law.result), places=joined(", ", places))
    return Snippets(caption, [("Excel", law.excel), ("LaTeX", law.latex), ("Python", law.python)])


def formulas_chapter(laws: Iterable[PowerLaw]) -> Chapter:
    return Chapter("Formulas to copy", [_snippets(law) for law in laws])
