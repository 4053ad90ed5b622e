import re

import numpy as np
import pytest

from heatfit.physics.thermocouple import thermocouple_temperature, thermocouple_voltage


@pytest.mark.parametrize("letter", "KTJEN")
def test_against_the_nist_tables(shared, letter):
    table, step = {}, 1
    for line in (shared / f"public/reference/type_{letter.lower()}.tab").read_text("latin-1").splitlines():
        if "°C" in line and " 0 " in line:
            step = -1 if " -1 " in line else 1
        elif re.fullmatch(r"\s*-?\d+(\s+-?\d+\.\d{3})+\s*", line):
            start, *millivolts = line.split()
            table |= {int(start) + step * i: float(value) / 1000 for i, value in enumerate(millivolts)}
    temperature, volts = np.array(sorted(table.items())).T
    assert len(temperature) > 600
    assert thermocouple_voltage(temperature, letter) == pytest.approx(volts, abs=0.501e-6)
    found = thermocouple_temperature(volts[3:-1], letter)
    assert thermocouple_voltage(found, letter) == pytest.approx(volts[3:-1], abs=1e-10)


@pytest.mark.parametrize(
    ("letter", "millivolts"), [("K", 4.096), ("T", 4.279), ("J", 5.269), ("E", 6.319), ("N", 2.774)]
)
def test_printed_voltage_at_100_degrees(letter, millivolts):
    assert thermocouple_temperature(millivolts / 1000, letter) == pytest.approx(100, abs=0.02)
    assert np.isnan(thermocouple_temperature(1.0, letter))
