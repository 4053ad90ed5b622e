"""Seeded, simulated campaigns for checking that 95 % intervals hold the truth.

All have eight runs to a series, autocorrelated noise, declared offsets of 0.2 K, a declared 0.5 % in the mass and an
undeclared 1 % of scatter between runs. The vessels state that they lose no heat and that their probes do not lag.
Except for the exchanger's, the readings skip the files. They go through all the rest of the reduction.
"""

import tomllib
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import ht
import numpy as np
from scipy.signal import lfilter
from scipy.stats import norm

from heatfit import reduce_study
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.fit.regression import ordinary_fit
from heatfit.ingest.folder import Folder
from heatfit.ingest.signals.signal import Sensor, Signal
from heatfit.ingest.study_file import StudyFile
from heatfit.physics.boiling.heaters import generating_wall_drop
from heatfit.physics.fluids.names import liquid
from heatfit.physics.fluids.property_curve import constant
from heatfit.physics.fluids.saturation import saturated
from heatfit.physics.fluids.water import saturation_temperature
from heatfit.studies.authoring.simulation import Instruments, Noise
from heatfit.studies.boiling.authoring import simulate as boiling_simulation
from heatfit.studies.boiling.correlation.power_law import fit_group
from heatfit.studies.boiling.inputs.schema import BoilingRun, BoilingStudy
from heatfit.studies.boiling.points import reading as boiling_readings
from heatfit.studies.boiling.points.regimes import sort_points
from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.studies.vessel.authoring import simulated_logs as vessel_simulation
from heatfit.studies.vessel.authoring.simulator import run_history
from heatfit.studies.vessel.energy_balance.stated_rig import StatedRig
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.plan import screening
from heatfit.studies.vessel.inputs.run_input import RunInput, build_rig
from heatfit.studies.vessel.inputs.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.single_log import reduce_single_log
from heatfit.studies.vessel.study import reduce_runs
from heatfit.studies.vessel.uncorrected.measured_run import measure_run
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity
from oil_rig import csv_text

OFFSET = 0.2
NOISE = Noise(temperature="0.05 K", correlation_time="15 s", offset=f"{OFFSET} K", between_runs=0.01)
RECIPE = tomllib.loads((Path(__file__).parents[1] / "raw_data/vimmer-1973/simulation.toml").read_text("utf-8"))
VESSEL = vessel_simulation.VesselRecipe.model_validate(RECIPE)
AGITATOR = VESSEL.series["impeller-baffled"]
GLYCEROL = liquid("glycerol", 0.7)
PLAIN_FITS = ("heatfit.fit.log_linear", "heatfit.fit.nonlinear")
TIDY = {"heat_loss": "0 W/K", "probe_lag": "0 s"}


def context():
    return StudyContext(StudyFile(Path("study.toml"), "", {}), Folder(Path()))


def signal(time, columns, dimension=dim.TEMPERATURE):
    offset = np.full(len(time), OFFSET * (dimension == dim.TEMPERATURE))
    return Signal(
        dimension, tuple(Sensor(name, time, np.round(values, 6), {name: offset}) for name, values in columns.items())
    )


def stated_mass(true_mass, random):
    return f"{true_mass * (1 + 0.005 * random.normal()):.6f} kg +/- 0.5 %"


def plainly(fit):
    """The same fit with every point taken as independent, and nothing declared."""
    with ExitStack() as stack:
        for module in PLAIN_FITS:
            stack.enter_context(patch(f"{module}.clustered_fit", lambda design, y, *_: ordinary_fit(design, y)))
        return fit()


@cache
def history(speed, mode, level, levels):
    """The scatter between runs is drawn from a few equally likely values, so that each run is solved only once."""
    grid = norm.ppf((np.arange(levels) + 0.5) / levels)
    plant = vessel_simulation.simulated_vessel(
        VESSEL, AGITATOR, GLYCEROL, np.exp(NOISE.between_runs * grid[level] / grid.std())
    )
    operation = vessel_simulation.operations(VESSEL, speed, 0)[mode]
    return operation, run_history(plant, operation, 5.0)


def vessel(seed, method, levels=25):
    random = np.random.default_rng(seed)
    tools, inputs = Instruments(NOISE, 5.0, random), []
    sections = {
        "format": 1,
        "kind": "vessel",
        "vessel": RECIPE["vessel"] | TIDY,
        "channels": {},
        "fit": {"b": "1/3", "e": 0.24},
    }
    sections["batch"] = {"mass": stated_mass(295, random)}
    sections["series"] = {"s": {"impeller_diameter": "540 mm"}}
    study = VesselStudy.model_validate(sections)
    for speed, mode in ((speed, mode) for speed in AGITATOR.speeds for mode in "HC"):
        operation, truth = history(speed.value, mode, int(random.integers(levels)), levels)
        columns, time = vessel_simulation.logger_columns(truth, operation, tools, method == "wall"), truth.time
        prefixes = {"batch": "T", "wall": "W", "coolant_in": "CW in", "coolant_out": "CW out"}
        groups = {role: {k: v for k, v in columns.items() if k.startswith(start)} for role, start in prefixes.items()}
        signals = {role: signal(time, group) for role, group in groups.items() if group}
        if mode == "H":
            steam = saturation_temperature(1e5 * columns["Steam (barg)"] + 101325)
            signals["steam"] = signal(time, {"Steam": steam + tools.thermocouple("Steam", 0 * time).mean()})
        else:
            signals["coolant_flow"] = signal(time, {"Flow": VESSEL.cooling.flows[0].value + 0 * time}, dim.MASS_FLOW)
        run = VesselRun(id=f"{mode}{speed.text}", logs="none", speed=speed.text)
        rig = build_rig(run, "s", study, (GLYCEROL, liquid("water")), signals)
        inputs.append(RunInput(run.id, "s", "", signals, None, rig, run))
    record = context()
    screened = screening().apply({f"run {run.id}": run.signals for run in inputs})
    runs = [measure_run(replace(run, signals=own)) for run, own in zip(inputs, screened, strict=True)]
    found = reduce_runs(study, runs, record).correlations["s"]
    line = ordinary_fit(np.vander(np.log(found.points.reynolds), 2, increasing=True), np.log(found.reduced_nusselt))
    ours = {"a": found.exponents["a"], "C": found.coefficient, "Y at Re = 50,000": found.curve(5e4)}
    plain = [line.parameter(1), line.parameter(0).exp(), line.estimate(np.array([1, np.log(5e4)])).exp()]
    alarms = [*record.warnings, *record.left_out, *(notice for run in runs for notice in run.notices)]
    # Glycerol's properties are extrapolated here, which is true and no false alarm.
    return ours, dict(zip(ours, plain, strict=True)), [each for each in alarms if each.code != "property_range"]


BOILING = boiling_simulation.BoilingRecipe(
    kind="boiling",
    interval="2 s",
    step="160 s",
    time_constant="12 s",
    natural_convection=False,
    noise=NOISE,
    fluxes=[f"{flux} kW/m2" for flux in (60, 45, 32, 22, 15, 10, 7, 5)],
    heater={
        "type": "tube",
        "diameter": "8 mm",
        "length": "120 mm",
        "wall_thickness": "0.4 mm",
        "conductivity": "15 W/mK",
    },
    series={
        "s": {"fluid": "R134a", "A": 1.2, "n": 0.7, "m": 0.45, "temperatures": [f"{t} degC" for t in range(-15, 35, 7)]}
    },
)


def stepped_run(truth, temperature, tools):
    return boiling_simulation.logger_columns(BOILING, truth, temperature, tools).values()


def ramped_run(truth, temperature, tools):
    """5 to 60 kW/m² in ten minutes, on a tube of steel that stores heat."""
    time, (diameter, thickness, length) = np.arange(0.0, 600, 2), (0.008, 0.0004, 0.12)
    bar = float(saturated("R134a").at_temperature(temperature).pressure) / 1e5
    flux = np.linspace(5e3, 6e4, len(time))
    superheat = flux ** (1 - truth.n) / (truth.A * tools.run_factor() * bar**truth.m)
    wall = superheat + generating_wall_drop(flux, diameter, thickness, 15)
    stored = 7900 * 500 * thickness * (1 - thickness / diameter) * np.gradient(wall, time)
    current = np.sqrt((flux + stored) * np.pi * diameter * length) * (1 + tools.jitter(5e-4, len(time)))
    sensors = [tools.thermocouple("Tube", temperature + wall), tools.thermocouple("Vapour", temperature + 0 * time)]
    return time, current, current, *sensors


def boiling(seed, run=stepped_run):
    """Here the declared 0.5 % is in the heated length."""
    random = np.random.default_rng(seed)
    tools, truth, fluid, record = Instruments(NOISE, 2.0, random), BOILING.series["s"], saturated("R134a"), context()
    length = parse_quantity(f"{120 * (1 + 0.005 * random.normal()):.6f} mm +/- 0.5 %", dim.LENGTH)
    heater = BOILING.heater.model_copy(update={"length": length})
    study = BoilingStudy(
        format=1, kind="boiling", heater=heater, channels={}, series={"s": {"fluid": "R134a"}}, runs=[1]
    )
    logs = {}
    for temperature in truth.temperatures:
        time, *columns = run(truth, temperature.value, tools)
        roles = {"voltage": dim.VOLTAGE, "current": dim.CURRENT, "wall": dim.TEMPERATURE, "saturation": dim.TEMPERATURE}
        logs[temperature.text] = {r: signal(time, {r: v}, d) for (r, d), v in zip(roles.items(), columns, strict=False)}
    screened = boiling_readings.screening(study).apply(logs)
    runs = [RunSignals(BoilingRun(id=name, logs="none"), "", {}, own) for name, own in zip(logs, screened, strict=True)]
    series = sort_points(
        "s", [boiling_readings.reduce_run(run, study, {"s": fluid}, record) for run in runs], fluid, study
    )

    def fit():
        (found,) = fit_group([series], study)
        return {"n": found.exponent("n"), "m": found.exponent("m"), "A": found.coefficient}

    return fit(), plainly(fit), [*record.warnings, *filter(None, series.reason)]


def single_log(seed):
    """One run of a constant k; there is no other run to scatter against."""
    random = np.random.default_rng(seed)
    tools, time = Instruments(NOISE, 5.0, random), np.arange(0.0, 1800, 5)
    truths = {"batch": 90 - 70 * np.exp(-1.5e-3 * np.maximum(time - 100, 0)), "jacket": 90 + 0 * time}
    signals = {role: signal(time, {role: tools.thermocouple(role, truth)}) for role, truth in truths.items()}
    mass, area = parse_quantity(stated_mass(100, random), dim.MASS), parse_quantity("1 m2", dim.AREA)
    batch_constants = BatchConstants(
        NamedQuantity("mass", mass), constant(4000), NamedQuantity("area", area), liquid("water")
    )
    tidy = StatedRig(
        parse_quantity("0 W/K", dim.CONDUCTANCE),
        None,
        parse_quantity("0 s", dim.TIME),
        parse_quantity("0 J/K", dim.HEAT_CAPACITY),
    )
    found = reduce_single_log(signals, (None, None), batch_constants, tidy, True, "")
    readings = found.line.readings
    plain = ordinary_fit(np.column_stack([readings.time**0, readings.time]), -np.log(readings.force)).parameter(1)
    return (
        {"rate": found.line.rate, "k": found.corrected.k},
        {"rate": plain, "k": plain.scaled(4000 * mass.value)},
        list(found.notices),
    )


EXCHANGER = """format = 1
kind = "exchanger"
source = "simulated"
exchanger.arrangement = "counterflow"
runs = [{runs}]
"""
STREAM = """[streams.{name}]
cp = "4180 J/(kg K)"
flow = "{name} flow"
inlet = {{ column = "{name} in", uncertainty = "{offset} K" }}
outlet = {{ column = "{name} out", uncertainty = "{offset} K" }}
"""


def hunting_log(cold_flow, factor, tools, random):
    """Five minutes of counterflow. The cold flow hunts by 2 to 6 %, and both meters have 1 % of slow noise."""
    time = np.arange(0.0, 300, 2)
    wave = np.tanh(2 * np.sin(2 * np.pi * time / random.uniform(15, 60) + random.uniform(0, 2 * np.pi)))
    hot, cold = 4180 * 0.4, 4180 * cold_flow * (1 + random.uniform(0.02, 0.06) * wave)
    conductance = factor / (TRUTH["R"] + TRUTH["c"] * (cold / 4180) ** -0.8)
    duty = (
        50
        * cold
        * np.array([ht.effectiveness_from_NTU(kF / c, c / hot) for kF, c in zip(conductance, cold, strict=True)])
    )
    truths = {
        "hot in": 65 + 0 * time,
        "hot out": 65 - duty / hot,
        "cold in": 15 + 0 * time,
        "cold out": 15 + duty / cold,
    }
    columns = {f"{name} (°C)": tools.thermocouple(name, truth) for name, truth in truths.items()}
    keep = np.exp(-2 / 15)
    for name, rate in (("hot", hot), ("cold", cold)):
        slow = lfilter([np.sqrt(1 - keep**2)], [1, -keep], random.normal(size=100 + len(time)))[100:]
        columns[f"{name} flow (kg/s)"] = rate / 4180 * (1 + 0.01 * slow)
    return {"t (s)": time} | columns


def reduced_exchanger(logs, offset):
    with TemporaryDirectory() as folder:
        for index, columns in enumerate(logs):
            Path(folder, f"{index}.csv").write_text(csv_text(columns), "utf-8")
        runs = ", ".join(f'{{ id = "{index}", logs = "{index}.csv" }}' for index in range(len(logs)))
        streams = "".join(STREAM.format(name=name, offset=offset) for name in ("hot", "cold"))
        Path(folder, "study.toml").write_text(EXCHANGER.format(runs=runs) + streams, "utf-8")
        return reduce_study(folder)


def exchanger(seed):
    random = np.random.default_rng(seed)
    tools = Instruments(NOISE, 2.0, random)
    logs = [hunting_log(flow, tools.run_factor(), tools, random) for flow in np.geomspace(0.04, 0.3, 8)]

    def constants(result):
        wilson = result.data["wilson"]
        return {"R": wilson["resistance"], "c": wilson["streams"]["cold"]["coefficient"]}

    result = reduced_exchanger(logs, OFFSET)
    # At the lowest flow the offsets can really put the balance 15 % off, which is no false alarm. Nor is it
    # one to name a stretch of a hunting flow that really gave no point.
    alarms = [notice for notice in result.warnings if notice.code not in ("heat_balance", "stretch_left_out")]
    return constants(result), constants(plainly(lambda: reduced_exchanger(logs, OFFSET))), alarms


def exchanger_point(seed):
    """Nothing is declared, so the interval rests on the noise of the means alone."""
    random = np.random.default_rng(seed)
    tools = Instruments(Noise(temperature="0.05 K", correlation_time="15 s"), 2.0, random)
    log = hunting_log(0.1, 1.0, tools, random)
    result = reduced_exchanger([log], 0)
    (point,) = result.data["points"]
    _, hot_in, hot_out, cold_in, cold_out, hot, cold = log.values()
    duty = 4180 * (hot * (hot_in - hot_out) + cold * (cold_out - cold_in)) / 2
    ends = hot_in - cold_out, hot_out - cold_in
    plain = ordinary_fit(np.ones((len(duty), 1)), duty * np.log(ends[0] / ends[1]) / (ends[0] - ends[1]))
    return {"kF": point["kF"]}, {"kF": plain.parameter(0)}, list(result.warnings)


TRUTH = {
    "R": 1e-3,
    "c": 3e-4,
    "kF": 1 / (1e-3 + 3e-4 * 0.1**-0.8),
    "a": 2 / 3,
    "C": 0.39,
    "Y at Re = 50,000": 0.39 * 5e4 ** (2 / 3),
    "n": 0.7,
    "m": 0.45,
    "A": 1.2,
    "rate": 1.5e-3,
    "k": 600,
}
ROUTES = {
    "wall": lambda seed, **options: vessel(seed, "wall", **options),
    "Wilson": lambda seed, **options: vessel(seed, "wilson", **options),
    "boiling": lambda seed, **options: boiling(seed),
    "ramped boiling": lambda seed, **options: boiling(seed, ramped_run),
    "exchanger": lambda seed, **options: exchanger(seed),
    "exchanger point": lambda seed, **options: exchanger_point(seed),
    "single log": lambda seed, **options: single_log(seed),
}


def summary(outcomes):
    """For each result: its coverage, that of plain least squares, and the mean half-width in standard deviations."""
    table = {}
    for name in outcomes[0][0]:
        ours, plain = ([outcome[which][name] for outcome in outcomes] for which in (0, 1))
        held = [
            np.mean([each.ci95[0] <= TRUTH[name] <= each.ci95[1] for each in estimates]) for estimates in (ours, plain)
        ]
        half_width = np.mean([np.ptp(each.ci95) / 2 for each in ours])
        table[name] = (*held, half_width / np.std([each.value for each in ours], ddof=1))
    return table
