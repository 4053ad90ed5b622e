"""A fitted equation, typeset for a figure."""

from collections.abc import Mapping

from heatfit.fit.estimate import Estimate
from heatfit.report.plots import Math


def constant_text(constant: Estimate) -> str:
    """Without its uncertainty, but with the digits that this calls for."""
    return constant.rounded(constant.value) if constant.u else f"{constant.value:.4g}"


def power_law(result: str, coefficient: Estimate, exponents: Mapping[str, Estimate]) -> Math:
    """`result` and the keys of `exponents` are in mathtext. A factor whose exponent is fixed at zero is left out."""
    factors = [f"{base}^{{{constant_text(power)}}}" for base, power in exponents.items() if power.value or power.u]
    return Math(f"${result} = " + r"\,".join([constant_text(coefficient), *factors]) + "$")
