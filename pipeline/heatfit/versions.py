"""The versions of the packages that shape a result."""

from functools import cache
from importlib.metadata import version

from heatfit import __version__

_PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels", "lmfit", "matplotlib", "CoolProp", "pint"),
    *("pyarrow", "python-calamine", "thermocouple-its90"),
)


@cache
def versions() -> dict[str, str]:
    return {"heatfit": __version__} | {package: version(package) for package in _PACKAGES}
