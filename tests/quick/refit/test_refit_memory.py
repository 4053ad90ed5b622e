"""A refit's memory grows with its rows, not with their square. The table is simulated."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import heatfit

ROWS = 6000


@pytest.mark.parametrize("run", [None, "Run"])
def test_no_matrix_of_rows_by_rows_is_built(run):
    random = np.random.default_rng(0)
    x = random.uniform(1, 10, ROWS)
    table = pd.DataFrame({"x": x, "y": 2 * x**0.8 * random.lognormal(0, 0.02, ROWS), "Run": ["a", "b"] * (ROWS // 2)})
    heatfit.fit_table(table[:50], "y", "x", run=run)  # loads the libraries
    tracemalloc.start()
    try:
        (fit,) = heatfit.fit_table(table, "y", "x", run=run).fits
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert fit.exponents["x"].value == pytest.approx(np.polyfit(np.log(x), np.log(table.y), 1)[0])
    assert peak < 8 * (ROWS / 2) ** 2 / 4  # a quarter of one run's square matrix
