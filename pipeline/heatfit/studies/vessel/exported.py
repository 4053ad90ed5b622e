"""A vessel study's correlations, as objects that can be evaluated and saved."""

from heatfit.fit.formulas.correlation import Correlation, from_power_law
from heatfit.studies.vessel.results import VesselResult


def vessel_correlations(result: VesselResult, simulated: bool) -> dict[str, Correlation]:
    found = {}
    for name, own in result.correlations.items():
        points = own.points
        found[name] = from_power_law(
            "Nu",
            "C * Re**a * Pr**b * viscosity_ratio**e",
            {"Re": points.reynolds, "Pr": points.prandtl, "viscosity_ratio": points.viscosity_ratio},
            own.regression,
            places={symbol: place for place, symbol in enumerate(("C", *own.free))},
            fixed={symbol: each.value for symbol, each in own.exponents.items() if symbol not in own.free},
            units={},
            simulated=simulated,
        )
    return found
