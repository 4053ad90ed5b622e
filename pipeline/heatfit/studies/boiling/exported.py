"""A boiling study's correlations, as objects that can be evaluated and saved."""

from heatfit.fit.formulas.correlation import Correlation, from_power_law
from heatfit.physics.boiling.soviet import BAR
from heatfit.studies.boiling.results import BoilingResult


def boiling_correlations(result: BoilingResult, simulated: bool) -> dict[str, Correlation]:
    found = {}
    for name, own in result.correlations.items():
        points = own.series.fitted
        found[name] = from_power_law(
            "alpha",
            "A * q**n * p**m" if own.exponent("m") else "A * q**n",
            {"q": points.flux, "p": points.pressure / BAR},
            own.regression,
            places={letter: own.index[letter] for letter in "Anm" if letter in own.index},
            fixed=own.fixed,
            units={"alpha": "W/(m² K)", "q": "W/m²", "p": "bar"},
            simulated=simulated,
        )
    return found
