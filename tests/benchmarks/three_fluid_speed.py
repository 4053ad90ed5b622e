"""The three-fluid solver beside the paper's method and scipy's solve_bvp, all held to 1e-8 of the inlets' span."""

import statistics
import time
from functools import partial

import numpy as np
from scipy.integrate import solve_bvp

import heatfit
from heatfit.physics.three_fluid.horvath import by_the_paper
from heatfit.physics.three_fluid.layout import ARRANGEMENTS, SURFACES
from heatfit.studies.three_fluid.case import parameter_rows
from heatfit.studies.three_fluid.schema import ParameterTable

ACCURACY = 1e-8
INLET, RATES = np.array([1, 0.3, 0]), [1000, 1600, 800]
SETS = [(2000, 700, 1500), (0, 700, 1500), (2000, 0, 1500), (2000, 700, 0), (20000, 7000, 15000)]


def seconds(task):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return min(times)


def by_solve_bvp(exact, tolerance):
    signs = np.array([1 if direction[0] == "+" else -1 for direction in exact.direction])
    matrix = signs[:, None] * (exact.units - np.diag(exact.units.sum(axis=1)))
    solution = solve_bvp(
        lambda s, t: matrix @ t,
        lambda first, last: np.where(signs > 0, first, last) - INLET,
        np.linspace(0, 1, 11),
        np.tile(INLET[:, None], 11),
        fun_jac=lambda s, t: np.repeat(matrix[:, :, None], len(s), axis=2),
        tol=tolerance,
        max_nodes=100_000,
    )
    return np.where(signs > 0, solution.y[:, -1], solution.y[:, 0])


def by_corrections(exact, tolerance):
    return by_the_paper("successive correction", exact.units, exact.direction, INLET, tolerance).outlet


def at_equal_accuracy(method, exact):
    """With the loosest tolerance that is still accurate enough; None if there is none."""
    for tolerance in 10.0 ** -np.arange(3, 11):
        outlet = method(exact, tolerance)
        if outlet is not None and np.abs(outlet - exact.outlet).max() < ACCURACY:
            return seconds(partial(method, exact, tolerance))
    return None


def main():
    own, paper, scipy = [], [], []
    for values in SETS:
        for direction in ARRANGEMENTS:
            solve = partial(heatfit.three_fluid, INLET, RATES, direction, dict(zip(SURFACES, values, strict=True)))
            exact = solve(tolerance=1e-13)
            assert np.abs(solve(tolerance=ACCURACY).outlet - exact.outlet).max() < ACCURACY
            own.append(seconds(partial(solve, tolerance=ACCURACY)))
            if taken := at_equal_accuracy(by_corrections, exact):
                paper.append(taken / own[-1])
            if "+x" not in direction:
                scipy.append(at_equal_accuracy(by_solve_bvp, exact) / own[-1])
    table = seconds(partial(parameter_rows, ParameterTable(direction=["-y", "+y", "+x"], values=[0, 0.5, 1, 4])))
    print(f"median of {len(own)} cases: {1000 * statistics.median(own):.2f} ms; slowest {1000 * max(own):.2f} ms")
    print(f"256-row table: {table:.2f} s")
    print(f"successive correction: {statistics.median(paper):.1f} times as long, in the {len(paper)} cases it solves")
    print(f"solve_bvp: {statistics.median(scipy):.1f} times as long, in the {len(scipy)} parallel cases")


if __name__ == "__main__":
    main()
