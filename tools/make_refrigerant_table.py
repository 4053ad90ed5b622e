"""Write the transport properties that CoolProp lacks, from the thermo library's fits to REFPROP.

Run from the project's root, after `pip install thermo`: python tools/make_refrigerant_table.py
"""

from pathlib import Path

import thermo

TARGET = Path("pipeline/heatfit/physics/fluids/refrigerant_table.py")
METHOD = "REFPROP_FIT"  # pinned: thermo's own choice of method changes between releases
SOURCES = {
    "viscosity": "ViscosityLiquid",
    "conductivity": "ThermalConductivityLiquid",
    "vapour_viscosity": "ViscosityGas",
    "vapour_conductivity": "ThermalConductivityGas",
}
WANTED = {
    "R21": ("75-43-4", list(SOURCES)),
    "RC318": ("115-25-3", list(SOURCES)),
    "R22": ("75-45-6", ["viscosity"]),
}


def main() -> None:
    lines = [
        f'"""From thermo {thermo.__version__}. Written by tools/make_refrigerant_table.py."""',
        "",
        f'SOURCE = "the fits to REFPROP in thermo {thermo.__version__}"',
        "",
        "# Pairs of °C and the value in SI. The vapour's are those of the dilute gas.",
        "# fmt: off",
        "TABLES = {",
    ]
    for fluid, (cas, names) in WANTED.items():
        chemical = thermo.Chemical(cas)
        for name in names:
            source = getattr(chemical, SOURCES[name])
            low, high = source.T_limits[METHOD]
            temperatures = [t for t in range(-100, 131, 10) if low <= t + 273.15 <= min(high, 0.97 * chemical.Tc)]
            pairs = [f"({t}, {source.calculate(t + 273.15, METHOD):.5g})," for t in temperatures]
            lines.append(f'    ("{fluid}", "{name}"): (')
            lines += ["        " + " ".join(pairs[start : start + 5]) for start in range(0, len(pairs), 5)]
            lines.append("    ),")
    TARGET.write_text("\n".join([*lines, "}", "# fmt: on", ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
