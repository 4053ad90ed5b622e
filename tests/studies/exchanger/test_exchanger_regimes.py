"""Laminar, transitional and mixed flow, and a cooling water that is not metered."""

import shutil

import numpy as np
import pytest

import heatfit
import pipe_rig as rig
from notices import only
from oil_rig import codes
from pipe_rig import OIL, WATER, holds

RESISTANCE = 2e-3


@pytest.fixture
def pipe(write):
    def reduce(reynolds, fluid, nusselt, tube='length = "2 m"', **options):
        films = np.array([rig.tube_resistance(each, fluid, nusselt, 2.0) for each in reynolds])
        return rig.double_pipe(write, rig.tube_flow(reynolds, fluid), films + RESISTANCE, fluid, tube=tube, **options)

    return reduce


LAMINAR = np.geomspace(200, 1800, 7)


@pytest.mark.parametrize("fit", ["", 'exponent = "1/3"'])
def test_laminar_oil_with_constant_properties(pipe, fit):
    result = pipe(LAMINAR, OIL, rig.sieder_tate, fit=fit)
    film = result.data["nusselt"]
    found = [film["C"].value, film["a"].value, film["resistance"].value, *film["Re_range"]]
    assert found == pytest.approx([1.86 * 0.005 ** (1 / 3), 1 / 3, RESISTANCE, 200, 1800], rel=1e-4)
    assert film["over_published"]["Sieder-Tate"] == pytest.approx(1, rel=1e-4)
    assert (film["regime"], film["over_published"]["Dittus-Boelter"], result.warnings) == ("laminar", None, ())


def test_a_turbulent_exponent_that_is_stated_for_laminar_flow(pipe):
    result = pipe(LAMINAR, OIL, rig.sieder_tate, fit="exponent = 0.8")
    assert result.data["nusselt"]["a"].value == 0.8
    assert '"1/3"' in only(result.warnings, "not_turbulent").message


def test_without_a_tube_the_points_themselves_show_laminar_flow(pipe):
    assert '"1/3"' in only(pipe(LAMINAR, OIL, rig.hausen, tube="").warnings, "not_turbulent").message
    assert pipe(np.geomspace(1e4, 5e4, 7), WATER, rig.colburn, tube="").warnings == ()


@pytest.mark.parametrize(
    ("lowest", "highest", "fluid", "nusselt", "regime"),
    [
        (200, 1800, OIL, rig.hausen, "laminar"),
        (400, 2100, WATER, rig.hausen, "laminar"),
        (400, 2100, WATER, rig.any_regime, "laminar"),
        (2500, 9000, WATER, rig.any_regime, "transitional"),
        (2500, 9000, WATER, rig.colburn, "transitional"),
        (4500, 15000, WATER, rig.any_regime, "turbulent"),
    ],
)
def test_the_interval_holds_a_film_that_is_no_power_of_re(pipe, lowest, highest, fluid, nusselt, regime):
    result = pipe(np.geomspace(lowest, highest, 7), fluid, nusselt)
    assert holds(result.data["wilson"]["resistance"], RESISTANCE)
    assert holds(result.data["nusselt"]["resistance"], RESISTANCE)
    assert result.data["wilson"]["streams"]["hot"]["regime"] == regime
    assert codes(result.warnings) - {"negative_resistance"} == (
        {"not_turbulent"} if regime == "transitional" else set()
    )


MIXED = np.array([900, 1400, 2000, 8000, 12000, 18000, 27000, 40000])


def test_only_one_side_of_the_transition_is_fitted(pipe):
    result = pipe(MIXED, WATER, lambda re, *more: (rig.sieder_tate if re < 2300 else rig.colburn)(re, *more))
    film = result.data["nusselt"]
    assert [film["C"].value, film["resistance"].value, *film["Re_range"]] == pytest.approx(
        [0.023, RESISTANCE, 8e3, 4e4]
    )
    assert "3 points: 1, 2, 3" in only(result.warnings, "not_turbulent").message
    expected = [rig.sieder_tate(re, rig.prandtl(WATER), 2.0) for re in MIXED[:3]]
    assert list(result.to_frame("tube-film")["Nu"][:3]) == pytest.approx(expected, rel=1e-4)


def test_a_stated_exponent_chooses_the_side(pipe):
    assert pipe(MIXED, WATER, rig.any_regime, fit='exponent = "1/3"').data["nusselt"]["Re_range"][1] == pytest.approx(
        2000
    )


def test_too_few_points_on_either_side_keep_their_conductances(pipe):
    result = pipe(MIXED[1:5], WATER, rig.any_regime)
    assert (codes(result.warnings), result.left_out) == ({"not_turbulent", "too_few_points"}, ())
    assert (len(result.data["points"]), result.data["wilson"]) == (4, None)


@pytest.mark.parametrize(
    ("highest", "shell", "regime"),
    [
        (2100, ', outer_diameter = "12 mm", shell_diameter = "20 mm"', "laminar"),
        (1300, "", "laminar"),
        (2100, "", None),
    ],
)
def test_a_laminar_annulus(write, highest, shell, regime):
    """The film is Stephan's, which heatfit does not use."""
    reynolds, gap = np.geomspace(400, highest, 7), rig.SHELL - rig.OUTER
    graetz = reynolds * rig.prandtl(WATER) * gap / 2
    nusselt = 3.66 + 1.2 * 0.6**-0.8 + (1 + 0.14 * 0.6**-0.5) * 0.19 * graetz**0.8 / (1 + 0.117 * graetz**0.467)
    films = gap / (nusselt * WATER["conductivity"] * np.pi * rig.OUTER * 2)
    flows = reynolds * np.pi * (rig.OUTER + rig.SHELL) * WATER["viscosity"] / 4
    result = rig.double_pipe(write, 0.1, films + RESISTANCE, cold_flows=flows, tube=f'length = "2 m"{shell}')
    assert result.data["wilson"]["streams"]["cold"]["regime"] == regime
    assert ("not_turbulent" in codes(result.warnings)) == (regime is None)
    assert holds(result.data["wilson"]["resistance"], RESISTANCE)


@pytest.mark.parametrize("cold_flow", [0.1, 5.0], ids=["warms", "stays within the noise"])
def test_an_unmetered_cooling_water_is_not_fitted(pipe, cold_flow):
    result = pipe(LAMINAR, OIL, rig.sieder_tate, metered=False, cold_flows=cold_flow, noise=0.05)
    wilson = result.data["wilson"]
    assert (list(wilson["streams"]), wilson["points"], result.left_out) == (["hot"], 7, ())
    assert holds(wilson["resistance"], RESISTANCE)
    assert "outer_film_varies" not in codes(result.warnings)
    assert ("flow_inferred" in codes(result.warnings)) == (cold_flow > 1)


def test_an_unmetered_flow_that_was_turned_is_named(pipe, write):
    turned = np.geomspace(0.02, 0.1, 7)
    result = pipe(np.geomspace(1e4, 5e4, 7), WATER, rig.colburn, metered=False, cold_flows=turned[::-1])
    assert only(result.warnings, "outer_film_varies").where == "Wilson fit, stream cold"
    result = rig.double_pipe(write, 0.1, 1e-3 + 2e-4 * turned**-0.8, cold_flows=turned, metered=False)
    assert (result.data["wilson"], codes(result.warnings)) == (None, {"flow_inferred"})


def test_the_laminar_stand_in(shared, tmp_path):
    result = heatfit.reduce_study(shutil.copytree(shared / "faults/0.2/steady/laminar-tube", tmp_path / "study"))
    film = result.data["nusselt"]
    assert [film["C"].value, film["resistance"].value] == pytest.approx([0.295, 4.8e-3], abs=5e-4)
    assert result.warnings == ()
