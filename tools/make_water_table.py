"""Write the saturated-water table that keeps CoolProp's slow import off the common path.

Run from the project's root: python tools/make_water_table.py
"""

from pathlib import Path

import CoolProp
from CoolProp.CoolProp import PropsSI

TARGET = Path("pipeline/heatfit/physics/fluids/water_table.py")
TEMPERATURES = [0.01, *range(2, 20, 2), *range(20, 341, 5), *range(342, 361, 2)]


def row(celsius: float) -> str:
    def saturated(output: str, quality: int = 0) -> float:
        return float(PropsSI(output, "T", celsius + 273.15, "Q", quality, "Water"))

    latent_heat = saturated("H", 1) - saturated("H")
    values = [celsius, *(saturated(output) for output in "PDCVL"), latent_heat]
    return "    (" + ", ".join(f"{value:.8g}" for value in values) + "),"


def main() -> None:
    lines = [
        f'"""Saturated water from CoolProp {CoolProp.__version__}. Written by tools/make_water_table.py."""',
        "",
        "# °C, pressure, density, cp, viscosity, conductivity, latent heat; SI",
        "ROWS = (",
        *map(row, TEMPERATURES),
        ")",
    ]
    TARGET.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
