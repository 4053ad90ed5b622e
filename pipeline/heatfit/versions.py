"""The versions of the packages that shape a result."""

from functools import cache
from importlib.metadata import version

from heatfit import __version__
from heatfit.unit_table import PINT_VERSION

_PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels", "lmfit", "matplotlib", "CoolProp"),
    *("pyarrow", "python-calamine", "thermocouple-its90"),
)


@cache
def versions() -> dict[str, str]:
    installed = {package: version(package) for package in _PACKAGES}
    return {"heatfit": __version__, **installed, "pint": PINT_VERSION}
