"""Time and memory of the vessel's fit alone, for 8 and for 80 simulated runs of a glass reactor."""

import os
import statistics
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).parents[1]))

import heatfit
import real_rig
from heatfit.studies.vessel.correlation.series_fit import fit_all_series
from heatfit.studies.vessel.energy_balance.corrected_run import corrected
from heatfit.studies.vessel.energy_balance.grid import Route


def measured(repeats):
    with tempfile.TemporaryDirectory() as folder:
        study = real_rig.write_campaign(Path(folder), speeds=real_rig.LAB.speeds * repeats)
        prepared = heatfit.reduce_study(study).details.fit

    def fit():
        campaign = fit_all_series(prepared.runs, {"s": Route.WILSON}, prepared.model.fit, prepared.stated)
        return [corrected(run, campaign.fit) for run in campaign.fit.runs]

    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        fit()
        seconds.append(time.perf_counter() - start)
    tracemalloc.start()
    fit()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return statistics.median(seconds), peak / 1e6


def main():
    (few_seconds, few_bytes), (many_seconds, many_bytes) = measured(1), measured(10)
    print(f"8 runs: {few_seconds:.2f} s, {few_bytes:.1f} MB")
    print(f"80 runs: {many_seconds / few_seconds:.1f} times the time, {many_bytes / few_bytes:.1f} times the memory")


if __name__ == "__main__":
    main()
