"""A held bath of water whose coil obeys Nu = 0.03·Re^0.67·Pr^(1/3) on the tube, against laws worked out by hand."""

import numpy as np
import pytest

import heatfit
from oil_rig import csv_text

AREA, TUBE, IMPELLER, VESSEL, OUTER = 0.05, 0.008, 0.07, 0.2, 2.5e-4
PRANDTL, CONDUCTIVITY, KINEMATIC_VISCOSITY = 3.26, 0.646, 5.113e-7  # at 55 °C, from the steam tables
RPM = np.array([80, 160, 300, 500, 800])
REYNOLDS = IMPELLER**2 * RPM / 60 / KINEMATIC_VISCOSITY
ALPHA = 0.03 * REYNOLDS**0.67 * PRANDTL ** (1 / 3) * CONDUCTIVITY / TUBE
FLUX = 40 * 104.5 * -np.expm1(-AREA / (OUTER + 1 / ALPHA) / 104.5) / AREA  # 90 kg/h of water is 104.5 W/K
STUDY = """format = 1
kind = "vessel"
source = "simulated"
points = "table.csv"
{vessel}
coil = {{ tube_diameter = "8 mm", length = "1.989 m" }}
fit = {{ b = "1/3", e = 0, nusselt_length = "{length}" }}
series.s.impeller_diameter = "70 mm"
batch.fluid = "water"
channels = {{ batch = "Bath", coolant_in = "In", coolant_out = "Out", coolant_flow = "Flow", speed = "Speed" }}
"""


def reduce(write, length, vessel='vessel.diameter = "0.2 m"'):
    ones = np.ones(len(RPM))
    columns = {"Speed (rpm)": RPM, "Bath (°C)": 55 * ones, "In (°C)": 15 * ones, "Flow (kg/h)": 90 * ones}
    write(csv_text(columns | {"Out (°C)": np.round(15 + FLUX * AREA / 104.5, 2)}), "table.csv")
    return heatfit.reduce_study(write(STUDY.format(length=length, vessel=vessel), "study.toml"))


@pytest.mark.parametrize(("length", "metres"), [("tube", TUBE), ("vessel", VESSEL)])
def test_each_law_gives_its_own_alpha_whatever_the_length_in_nu(write, length, metres):
    result = reduce(write, length)
    found = result.data["correlations"]["s"]["literature"]
    wall_viscosity = 2.414e-5 * 10 ** (247.8 / (55 - FLUX / ALPHA + 133.15))  # Vogel's equation
    by_hand = {
        "kraussold": 0.4 * REYNOLDS**0.66 * PRANDTL**0.33 / IMPELLER,
        "vimmer-anchor": 0.46 * REYNOLDS**0.62 * PRANDTL ** (1 / 3) * (5.04e-4 / wall_viscosity) ** 0.24 / VESSEL,
    }
    for name, alpha_over_conductivity in by_hand.items():
        ratio = np.mean(alpha_over_conductivity * CONDUCTIVITY / ALPHA)
        assert 1 + found[name]["bias"] == pytest.approx(ratio, rel=0.03)
        assert found[name]["mean_deviation"] == pytest.approx(abs(found[name]["bias"]))
    outside = [found[name]["out_of_range"] for name in ("kraussold", "chilton-drew-jebens", "vimmer-anchor")]
    assert outside == [None, 0, 5]  # Vimmer's Pr begins at 16
    (plot,) = (each for each in result.report.content.plots() if each.name == "literature")
    (line,) = (each for each in plot.columns[0][0].layers if each.label.startswith("Kraussold"))
    assert line.y == pytest.approx(0.4 * line.x**0.66 * PRANDTL ** (0.33 - 1 / 3) * metres / IMPELLER, rel=1e-3)


def test_a_law_on_an_unknown_diameter_is_left_out(write):
    result = reduce(write, "tube", vessel="")
    assert list(result.data["correlations"]["s"]["literature"]) == ["kraussold"]
    assert len(result.to_frame("literature-deviations")) == 1
