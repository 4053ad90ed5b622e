"""Whole-process time and peak memory, as ratios within one run. Needs Linux or macOS.

Usage: python speed.py [campaign] [reading] [scaling]. All logs but the check campaign's are simulated here.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
CAMPAIGN = HERE.parents[2] / "shared/checks/vessel"
HEATFIT = [sys.executable, "-m", "heatfit"]
ARROW = """
import sys, pyarrow as pa, pyarrow.csv as csv
german = sys.argv[2] == "german"
types = {"Time": pa.timestamp("s")} | {f"T{n} (°C)": pa.float64() for n in range(11)}
options = csv.ConvertOptions(column_types=types, null_values=["OVLD"], decimal_point=".,"[german],
                             timestamp_parsers=["%d.%m.%Y %H:%M:%S"] if german else None)
csv.read_csv(sys.argv[1], parse_options=csv.ParseOptions(delimiter=",;"[german]), convert_options=options)
"""


def once(*command):
    """Seconds, the peak memory of the largest process in MB, and the processor's seconds in all of them."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, megabytes, usage.ru_utime + usage.ru_stime


def compared(*commands, repeats=3):
    """The commands take turns, so that a change in the machine's load meets them alike."""
    once(sys.executable, "-m", "compileall", HERE.parents[1] / "pipeline")  # as pip does for every installed package
    rounds = [[once(*command) for command in commands] for _ in range(repeats)]
    return [tuple(map(median, zip(*each, strict=True))) for each in zip(*rounds, strict=True)]


def report(what, own, other, target, unit="s"):
    print(f"| {what} | {own:.3g} {unit} / {other:.3g} {unit} | {own / other:.2f} | {target:g} |", flush=True)


def campaign(folder):
    ((usage, *_),) = compared([*HEATFIT, "--help"], repeats=5)
    report("`--help` / 0.3 s", usage, 0.3, 1)
    if not CAMPAIGN.is_dir():
        return print(f"The check campaign is not at {CAMPAIGN}.")
    run = [*HEATFIT, "run", CAMPAIGN, "--out", folder / "out"]
    script = [sys.executable, HERE / "plain_script.py", CAMPAIGN, folder]
    plain, first, again = compared(script, [*run, "--force"], run, repeats=5)
    report("Check campaign / plain script", first[0], plain[0], 0.7)
    report("Their processor time", first[2], plain[2], 1)
    return report("Unchanged re-run / first run", again[0], first[0], 0.1)


def long_log(path, rows, style):
    """In a process of its own, because a child's peak memory counts from its parent's."""
    once(sys.executable, HERE / "long_log.py", path, rows, style)
    return path


def reading(folder):
    for style in ("iso", "german"):
        log = long_log(folder / "long.csv", 2_000_000, style)
        own, arrow = compared([*HEATFIT, "inspect", log], [sys.executable, "-c", ARROW, log, style], repeats=5)
        report(f"`inspect`, 2 million rows, {style} / pyarrow", own[0], arrow[0], 2)
        report("Its memory / the file", own[1], log.stat().st_size / 1e6, 4, "MB")


def simulated(folder, interval, repeats):
    """One series of the bundled vessel campaign, at another logging interval, with its runs repeated."""
    import tomli_w

    source = HERE.parents[1] / "raw_data/vimmer-1973"
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("logs", "study.toml"))
    recipe = tomllib.loads((source / "simulation.toml").read_text("utf-8"))
    name, series = next(iter(recipe["series"].items()))
    recipe |= {"interval": interval, "series": {name: series | {"speeds": series["speeds"][:4] * repeats}}, "study": {}}
    (folder / "simulation.toml").write_text(tomli_w.dumps(recipe), "utf-8")
    once(*HEATFIT, "simulate", folder / "simulation.toml", "--out", folder)
    return [*HEATFIT, "run", folder, "--out", folder.with_name("out"), "--force"]


def scaling(folder):
    pairs = {
        "rows, `inspect`": [
            [*HEATFIT, "inspect", long_log(folder / f"{n}.csv", n, "iso")] for n in (200_000, 2_000_000)
        ],
        "rows, `run`": [simulated(folder / "a", "1 s", 1), simulated(folder / "b", "0.1 s", 1)],
        "runs": [simulated(folder / "c", "0.5 s", 1), simulated(folder / "d", "0.5 s", 10)],
    }
    for what, commands in pairs.items():
        small, large = compared(*commands)
        report(f"Ten times the {what}", large[0], small[0], 11)
    report("Memory at ten times the runs", large[1], small[1], 1.5, "MB")


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| Measure | Values | Ratio | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for part in (campaign, reading, scaling):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(scratch))
