"""Write the table of units that keeps pint's slow start off every command.

Run from the project's root after adding a name to `SPELLINGS`: python tools/make_unit_table.py
"""

from decimal import Decimal
from pathlib import Path
from typing import Any

import pint

from heatfit.units.spelling import SPELLINGS

TARGET = Path("pipeline/heatfit/unit_table.py")
BASE_DIMENSIONS = ("[mass]", "[length]", "[time]", "[temperature]", "[current]")
DEGREE_SIZE = {"degree_Celsius": "kelvin", "degree_Fahrenheit": "degree_Rankine"}


def registry() -> Any:
    units: Any = pint.UnitRegistry(non_int_type=Decimal)  # so that each size is rounded once
    units.define("radian_of_turn = 1 / (2 * pi)")
    units.define("ten = 10")
    units.define("water_column = 9806.65 * pascal / meter")  # the conventional 1000 kg/m³ at standard gravity
    return units


def row(name: str, units: Any) -> str:
    step = units.Quantity(Decimal(1), DEGREE_SIZE.get(name, name)).to_base_units()
    powers = tuple(int(step.dimensionality[dimension]) for dimension in BASE_DIMENSIONS)
    return f'    "{name}": ({float(step.magnitude)!r}, {powers}),'.replace("e+", "e")


def main() -> None:
    units = registry()
    lines = [
        '"""The sizes of the units, from pint. Written by tools/make_unit_table.py."""',
        "",
        f'PINT_VERSION = "{pint.__version__}"',
        "",
        "# One step of the unit in SI, and its powers of kg, m, s, K and A",
        "UNITS = {",
        *(row(name, units) for name in (*SPELLINGS, "ten")),
        "}",
    ]
    TARGET.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
