"""The correlations for tubes, Nusselt's film and the orifice, against the ht and fluids libraries."""

import fluids
import ht
import numpy as np
import pytest

from heatfit.physics import tube_flow
from heatfit.physics.condensation import film_at_wall
from heatfit.physics.orifice import orifice_flow


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (tube_flow.sieder_tate, ht.laminar_entry_Seider_Tate),
        (tube_flow.hausen, ht.laminar_entry_thermal_Hausen),
        (tube_flow.baehr_stephan, ht.laminar_entry_Baehr_Stephan),
    ],
)
@pytest.mark.parametrize("prandtl", [0.7, 5, 300])
def test_laminar_correlations(ours, theirs, prandtl):
    expected = [theirs(reynolds, prandtl, 2.0, 0.01) for reynolds in (30, 400, 2200)]
    assert ours([30, 400, 2200, 2400], prandtl, 0.005) == pytest.approx([*expected, np.nan], nan_ok=True)


def test_the_late_transition_joins_its_two_ends():
    laminar = ht.laminar_entry_Baehr_Stephan(2300, 5, 1.0, 0.001)
    turbulent = [1.01 * ht.turbulent_Gnielinski(re, 5, (1.82 * np.log10(re) - 1.64) ** -2) for re in (1e4, 3e4)]
    expected = [np.nan, laminar, (laminar + turbulent[0]) / 2, *turbulent]
    assert tube_flow.late_transition([2000, 2300, 6150, 1e4, 3e4], 5, 0.001) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(("ratio", "nusselt"), [(0.25, 7.37), (0.5, 5.74), (1, 4.86)])  # Kays and Perkins's table
def test_developed_flow_in_an_annulus(ratio, nusselt):
    assert tube_flow.laminar_annulus(100, 1, 1e-6, ratio) == pytest.approx(nusselt, rel=0.01)


def test_nusselts_film_at_a_wall_temperature():
    def vertical(height):  # with the steam tables' water at 95 °C
        return ht.Nusselt_laminar(373.15, 363.15, 0.6, 961.9, 0.6752, 2.971e-4, 2256.4e3, height)

    assert film_at_wall(100, 90, 0.7) == pytest.approx(vertical(0.7), rel=3e-3)
    assert film_at_wall(100, 90, 0.02, is_horizontal_tube=True) == pytest.approx(
        vertical(0.02) * 0.728 / 0.943, rel=3e-3
    )
    assert np.isnan(film_at_wall(100, 40, 4))  # a turbulent film


def test_an_orifice_in_a_pipe():
    expected = fluids.flow_meter_discharge(D=0.04, Do=0.025, P1=2e5, P2=1.9e5, rho=998, C=0.61)
    assert orifice_flow(1e4, 998, 0.025, 0.61, 0.04) == pytest.approx(expected)
