"""Simulated solid bodies in a stream, made without the package: layers by implicit steps, and CoolProp's fluids."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.linalg import solve_banded

SIGMA = 5.670374419e-8
POWERS = {"plate": 0, "cylinder": 1, "sphere": 2}


@cache
def _table(fluid):
    celsius = np.linspace(2, 98, 25) if fluid == "water" else np.linspace(-20, 300, 33)
    return celsius, [PropsSI(key, "T", celsius + 273.15, "P", 101325, fluid) for key in ("D", "V", "L", "Prandtl")]


def properties(fluid, celsius):
    grid, columns = _table(fluid)
    return [float(np.exp(np.interp(celsius, grid, np.log(column)))) for column in columns]


@dataclass
class Solid:
    shape: str = "cylinder"
    size: float = 0.012  # the diameter, or a plate's thickness
    length: float = 0.1  # a plate is square
    density: float = 8900
    cp: float = 390
    conductivity: float = 390
    emissivity: float = 0.0
    end_loss: float = 0.0  # W/K
    fluid: str = "air"
    C: float = 0.25
    a: float = 0.6
    stream: float = 22.0
    start: float = 80.0
    depth: float = 0.0  # of the sensor, from the centre (0) to the surface (1)
    lag: float = 0.0  # of the sensor, in time constants
    offset: float = 0.0  # by which the body's sensor reads high
    noise: float = 0.03
    digit: float = 0.01
    duration: float = 4.0  # time constants
    readings: int = 300
    between_runs: float = 0.0
    truth: dict = field(default_factory=dict)  # by run: α against the surface's temperature

    @property
    def area(self):
        areas = {
            "plate": 2 * self.length**2,
            "cylinder": np.pi * self.size * self.length,
            "sphere": np.pi * self.size**2,
        }
        return areas[self.shape]

    def alpha(self, velocity, surface):
        film = (surface + self.stream) / 2
        density, viscosity, conductivity, prandtl = properties(self.fluid, film)
        length = self.length if self.shape == "plate" else self.size
        if velocity:
            nusselt = self.C * (velocity * length * density / viscosity) ** self.a * prandtl ** (1 / 3)
        else:
            grashof = 9.80665 * abs(surface - self.stream) / (film + 273.15) * length**3 * (density / viscosity) ** 2
            nusselt = self.C * (grashof * prandtl) ** self.a
        return nusselt * conductivity / length

    def whole(self, velocity, surface, factor):
        hot, cold = surface + 273.15, self.stream + 273.15
        radiation = self.emissivity * SIGMA * (hot**2 + cold**2) * (hot + cold) if self.fluid == "air" else 0.0
        return factor * self.alpha(velocity, surface) + radiation + self.end_loss / self.area

    def history(self, velocity, factor):
        """The times and the sensor's true temperature, after a tenth of the log at rest."""
        power, radius, count = POWERS[self.shape], self.size / 2, 30
        edges = np.concatenate([[0], (np.arange(count) + 0.5) / count, [1]]) * radius
        capacities = self.density * self.cp * np.diff(edges ** (power + 1)) / (power + 1)
        links = self.conductivity * edges[1:-1] ** power * count / radius
        resistance = 1 / self.whole(velocity, (self.start + self.stream) / 2, factor) + radius / 4 / self.conductivity
        time_constant = self.density * self.cp * radius / (power + 1) * resistance
        substeps = max(1, 1500 // self.readings)
        step = self.duration * time_constant / self.readings / substeps
        layers, shown = np.full(count + 1, self.start - self.stream), [self.start - self.stream]
        older = layers
        for _ in range(self.readings * substeps):  # the backward formula of second order
            bands = np.array(
                [np.r_[0, -links], 1.5 * capacities / step + np.r_[0, links] + np.r_[links, 0], np.r_[-links, 0]]
            )
            bands[1, -1] += radius**power * self.whole(velocity, self.stream + 2 * layers[-1] - older[-1], factor)
            older, layers = (
                layers,
                solve_banded((1, 1), bands, capacities / step * (2 * layers - older / 2), check_finite=False),
            )
            memory = np.exp(-step / (self.lag * time_constant)) if self.lag else 0.0
            shown.append(memory * shown[-1] + (1 - memory) * layers[round(self.depth * count)])
        curve = self.stream + np.r_[np.full(self.readings // 10, shown[0]), shown[::substeps]]
        return np.arange(len(curve)) * step * substeps, curve

    def _read(self, values, random, offset=0.0):
        return np.round((values + offset + random.normal(0, self.noise, len(values))) / self.digit) * self.digit

    def log(self, name, velocity, random, power=None):
        """The text of one run's log. With a power, the body is held by a heater."""
        factor = np.exp(random.normal(0, self.between_runs))
        self.truth[name] = lambda surface: factor * self.alpha(velocity, surface)
        if power is None:
            time, body = self.history(velocity, factor)
        else:
            surface = self.stream + 30
            for _ in range(40):
                surface = (surface + self.stream + power / self.area / self.whole(velocity, surface, factor)) / 2
            time, body = np.arange(60.0), np.full(60, surface)
        columns = {"Time (s)": time, "Body (°C)": self._read(body, random, self.offset)}
        columns["Fluid (°C)"] = self._read(np.full(len(time), self.stream), random)
        if power is not None:
            columns["Power (W)"] = power * (1 + random.normal(0, 0.002, len(time)))
        rows = (",".join(f"{value:.6g}" for value in row) for row in zip(*columns.values(), strict=True))
        return "\n".join([",".join(columns), *rows]) + "\n"

    def sizes(self):
        if self.shape == "plate":
            return f'thickness = "{self.size} m"\nlength = "{self.length} m"\nwidth = "{self.length} m"\n'
        return f'diameter = "{self.size} m"\nlength = "{self.length} m"\n'

    def write(self, folder, velocities, seed=0, body=None, powers=None):
        """`body` is the text that follows the shape and the sizes; by default, the true properties."""
        random = np.random.default_rng(seed)
        folder.mkdir(parents=True, exist_ok=True)
        if body is None:
            body = material_lines(self.density, self.cp, self.conductivity) + f"emissivity = {self.emissivity}\n"
            body += f'end_loss = "{self.end_loss} W/K"\n'
        text = 'format = 1\nkind = "convection"\nsource = "simulated"\n'
        text += f'[body]\nshape = "{self.shape}"\n{self.sizes()}{body}'
        text += f'[stream]\nfluid = "{self.fluid}"\n[channels]\nbody = "Body"\nstream = "Fluid"\n'
        text += 'power = "Power"\n' if powers else ""
        for number, velocity in enumerate(velocities):
            name = f"R{number}"
            (folder / f"{name}.csv").write_text(self.log(name, velocity, random, powers and powers[number]), "utf-8")
            text += f'[[runs]]\nid = "{name}"\nlogs = "{name}.csv"\nvelocity = "{velocity} m/s"\n'
        (folder / "study.toml").write_text(text, "utf-8")
        return folder


def material_lines(density, cp, conductivity):
    return f'density = "{density} kg/m3"\ncp = "{cp} J/(kg K)"\nconductivity = "{conductivity} W/(m K)"\n'


def random_rig(family, seed, folder):
    """A rig with random faults, whose study states its properties a little wrongly, or not at all."""
    random = np.random.default_rng([seed, len(family)])
    shape = str(random.choice(list(POWERS)))
    rig = Solid(shape=shape, size=0.004 if shape == "plate" else random.uniform(0.01, 0.025))
    rig.C, rig.a = {"plate": (0.66, 0.5), "cylinder": (0.25, 0.6), "sphere": (0.4, 0.58)}[shape]
    rig.a += random.normal(0, 0.02)
    rig.emissivity, rig.offset = random.uniform(0.05, 0.9), random.normal(0, 0.8)
    rig.noise, rig.digit = random.choice([0.02, 0.1, 0.3]), random.choice([0.01, 0.1, 0.25])
    rig.duration, rig.readings = random.choice([1.5, 3, 7]), int(random.choice([25, 150, 600]))
    rig.lag, rig.between_runs, rig.start = random.uniform(0, 0.05), 0.015, random.choice([0.0, 60.0, 90.0, 150.0])
    velocities = np.round(np.geomspace(2, 14, random.integers(4, 8)), 2)
    if family == "large Biot number":
        rig.fluid, rig.start, rig.depth, velocities = (
            "water",
            70.0,
            random.choice([0, 0.5]),
            np.round(velocities / 20, 3),
        )
        rig.density, rig.cp = 7900, 480
        rig.conductivity = rig.alpha(velocities[-1], 30) * rig.size / 2 / random.uniform(1, 3)
    if family == "at rest":
        rig.C, rig.a, rig.start, velocities = 0.55, 0.25, max(rig.start, 60.0), [0] * 4
    rig.end_loss = random.uniform(0, 0.1) * rig.alpha(velocities[0], 50) * rig.area
    errors = np.exp(random.normal(0, [0.005, 0.02, 0.04, 0.15]))
    body = material_lines(rig.density * errors[0], rig.cp * errors[1], rig.conductivity * errors[2])
    if family != "nothing stated":
        body += f"emissivity = {np.clip(rig.emissivity + random.normal(0, 0.04), 0.01, 1):.2f}\n"
        body += f'end_loss = "{rig.end_loss * errors[3]:.4g} W/K"\n'
    powers = [random.uniform(40, 60) * rig.whole(each, 70, 1) * rig.area for each in velocities]
    return rig, rig.write(folder, velocities, seed, body, powers if family == "steady" else None)


FAMILIES = ("in air", "nothing stated", "large Biot number", "steady", "at rest")


def holds(estimate, truth):
    return estimate.ci95[0] <= truth <= estimate.ci95[1]


def scores(rig, data):
    """By result, the error of each estimate, the half-width of its interval, and whether that holds the truth."""
    pairs = {"α": [(run["alpha"], rig.truth[run["id"]](run["surface_temperature"])) for run in data["runs"]]}
    for found in data["correlations"].values():
        centre = found["centre"]
        pairs["Y"] = [(centre["Y"], rig.C * (centre.get("reynolds") or centre["rayleigh"]) ** rig.a)]
        pairs["a"] = [] if found["a_assumed"] else [(found["a"], rig.a)]
    return {
        name: [(each.value / truth - 1, np.ptp(each.ci95) / 2 / truth, holds(each, truth)) for each, truth in own]
        for name, own in pairs.items()
    }
