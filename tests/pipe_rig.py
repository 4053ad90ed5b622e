"""A simulated double pipe whose films and outlets come from the ht library, typed into a table."""

import ht
import numpy as np

import heatfit

INNER, OUTER, SHELL = 0.010, 0.012, 0.020  # diameters, m
WATER = {"cp": 4180.0, "viscosity": 6e-4, "conductivity": 0.63}
OIL = {"cp": 2100.0, "viscosity": 6e-3, "conductivity": 0.13}
AIR = {"cp": 1007.0, "viscosity": 2e-5, "conductivity": 0.028}
HEAD = 'format = 1\nkind = "exchanger"\nsource = "simulated"\npoints = "table.csv"\n'


def stated(fluid):
    return 'cp = "{cp} J/(kg K)"\nviscosity = "{viscosity} Pa s"\nconductivity = "{conductivity} W/(m K)"\n'.format(
        **fluid
    )


def prandtl(fluid):
    return fluid["cp"] * fluid["viscosity"] / fluid["conductivity"]


def tube_flow(reynolds, fluid):
    return reynolds * np.pi * INNER * fluid["viscosity"] / 4


def sieder_tate(reynolds, pr, length):
    return ht.laminar_entry_Seider_Tate(reynolds, pr, length, INNER)


def hausen(reynolds, pr, length):
    return ht.laminar_entry_thermal_Hausen(reynolds, pr, length, INNER)


def any_regime(reynolds, pr, length):
    if reynolds < 2300:
        return ht.laminar_entry_Baehr_Stephan(reynolds, pr, length, INNER)
    return ht.turbulent_Gnielinski(reynolds, pr, (0.79 * np.log(reynolds) - 1.64) ** -2)


def colburn(reynolds, pr, length):
    return ht.turbulent_Colburn(reynolds, pr)


def tube_resistance(reynolds, fluid, nusselt, length):
    return 1 / (np.pi * length * fluid["conductivity"] * nusselt(reynolds, prandtl(fluid), length))


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def double_pipe(
    write, flows, resistances, fluid=WATER, cold_flows=0.3, tube="", fit="", noise=0.0, seed=0, metered=True
):
    """The hot fluid runs in the tube. A `noise` of 0.1 is 0.1 K in the thermometers and 1 % in the flows."""
    random, rows = np.random.default_rng(seed), []
    for hot, cold, resistance in np.broadcast(flows, cold_flows, resistances):
        found = ht.effectiveness_NTU_method(
            hot, cold, fluid["cp"], 4180, "counterflow", Thi=75, Tci=15, UA=1 / resistance
        )
        temperatures = np.array([75, found["Tho"], 15, found["Tco"]]) + random.normal(0, noise, 4)
        rows.append([*temperatures.round(1 if noise else 8), *np.array([hot, cold]) * random.normal(1, noise / 10, 2)])
    write(table("hi (°C),ho (°C),ci (°C),co (°C),hot (kg/s),cold (kg/s)", rows), "table.csv")
    text = f'{HEAD}[exchanger]\narrangement = "counterflow"\n'
    if tube:
        text += f'tube = {{ stream = "hot", diameter = "{INNER} m", {tube} }}\n'
    text += f'[streams.hot]\n{stated(fluid)}inlet = "hi"\noutlet = "ho"\nflow = "hot"\n'
    text += f'[streams.cold]\n{stated(WATER)}inlet = "ci"\noutlet = "co"\n'
    if metered:
        text += 'flow = "cold"\n'
    return heatfit.reduce_study(write(f"{text}[fit]\n{fit}", "study.toml"))


def holds(estimate, truth):
    return estimate.ci95[0] <= truth <= estimate.ci95[1]
