"""Write the table of air that keeps CoolProp's slow import off the common path.

Run from the project's root: python tools/make_air_table.py
"""

from pathlib import Path

import CoolProp
from CoolProp.CoolProp import PropsSI

TARGET = Path("pipeline/heatfit/physics/fluids/air_table.py")
TEMPERATURES = [*range(-100, 200, 25), *range(200, 1001, 100)]


def row(celsius: float) -> str:
    values = [celsius, *(PropsSI(output, "T", celsius + 273.15, "P", 101325, "Air") for output in "DCVL")]
    return "    (" + ", ".join(f"{value:.6g}" for value in values) + "),"


def main() -> None:
    lines = [
        f'"""Dry air at 1 atm from CoolProp {CoolProp.__version__}. Written by tools/make_air_table.py."""',
        "",
        "# °C, density, cp, viscosity, conductivity; SI",
        "ROWS = (",
        *map(row, TEMPERATURES),
        ")",
    ]
    TARGET.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
