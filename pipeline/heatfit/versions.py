"""The versions of the packages that shape a result."""

from functools import cache
from importlib.metadata import version

_PACKAGES = (
    *("heatfit", "numpy", "scipy", "pandas", "statsmodels", "lmfit", "matplotlib", "CoolProp", "pint"),
    *("pyarrow", "python-calamine", "thermocouple-its90"),
)


@cache
def versions() -> dict[str, str]:
    return {package: version(package) for package in _PACKAGES}
