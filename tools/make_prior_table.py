"""Copy the priors of the energy balance from their table in the code to docs/methods/energy-balance.md.

Run from the project's root: python tools/make_prior_table.py
"""

import math
import re
from pathlib import Path

from heatfit.fit.curves.problem import Role, VarianceComponent
from heatfit.studies.vessel.energy_balance import priors

TARGET = Path("docs/methods/energy-balance.md")
TABLE = re.compile(r"^\| Prior \|.*\n(?:\|.*\n)*", re.MULTILINE)


def number(value):
    return {2 / 3: "2/3", 1 / 3: "1/3"}.get(value, f"{value:.10g}")


def prior_row(prior):
    notes = [f"at least {number(prior.low)}"] if math.isfinite(prior.low) else []
    if math.isfinite(prior.high):
        notes.append(f"at most {number(prior.high)}")
    if prior.role is Role.CARRIED:
        notes.append("carried")
    return prior.title, f"{number(prior.expected)} ± {number(prior.spread)}", ", ".join(notes)


def variance_row(component):
    notes = [f"estimated, with weight {component.weight}"] if math.isfinite(component.weight) else []
    if math.isfinite(component.largest):
        notes.append(f"at most {number(component.largest)}")
    return component.name, f"0 ± {number(component.expected)}", ", ".join(notes)


def table():
    """A comment on a line of its own is a heading, and one behind a number says what that number is."""
    rows = [("Prior", "Default", "Notes"), ("---",) * 3]
    for line in Path(priors.__file__).read_text(encoding="utf-8").splitlines():
        value = getattr(priors, line.partition(" = ")[0], None)
        if line.startswith("# "):
            rows.append((f"**{line[2:]}**", "", ""))
        elif isinstance(value, priors.Prior):
            rows.append(prior_row(value))
        elif isinstance(value, VarianceComponent):
            rows.append(variance_row(value))
        elif isinstance(value, int | float):
            rows.append((line.partition("# ")[2], number(value), ""))
    return "".join(f"| {' | '.join(row)} |\n".replace("|  |", "| |") for row in rows).replace("R*", r"R\*")


if __name__ == "__main__":
    TARGET.write_text(TABLE.sub(lambda _: table(), TARGET.read_text(encoding="utf-8")), encoding="utf-8")
