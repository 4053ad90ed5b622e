"""The correlations for bodies in a stream against ht, and the solids against printed tables and closed forms."""

import math

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from heatfit.physics import convection, solids
from heatfit.physics.fluids.names import air
from heatfit.physics.solids import Symmetry

FLOWS = [(reynolds, prandtl) for reynolds in (5, 300, 6000, 8e4, 3e5) for prandtl in (0.7, 6, 80)]


@pytest.mark.parametrize(("reynolds", "prandtl"), FLOWS)
def test_forced_convection_agrees_with_ht(reynolds, prandtl):
    ours = [
        convection.churchill_bernstein(reynolds, prandtl),
        convection.zukauskas(reynolds, prandtl, 0.8 * prandtl),
    ]
    theirs = [
        ht.Nu_cylinder_Churchill_Bernstein(reynolds, prandtl),
        ht.Nu_cylinder_Zukauskas(reynolds, prandtl, 0.8 * prandtl),
    ]
    assert ours == pytest.approx(theirs, rel=1e-9)
    # ht has Pr^0.3 where Whitaker (1972) has Pr^0.4.
    whitaker = ht.Nu_cylinder_Whitaker(reynolds, prandtl, mu=1.3, muw=1.0) * prandtl**0.1
    assert convection.whitaker(reynolds, prandtl, 1.3) == pytest.approx(whitaker, rel=1e-9)


@pytest.mark.parametrize("reynolds", [1e3, 1e5, 4e5])
def test_a_laminar_plate_agrees_with_ht(reynolds):
    theirs = ht.conv_external.Nu_horizontal_plate_laminar_Baehr(reynolds, 0.7)
    assert convection.flat_plate(reynolds, 0.7) == pytest.approx(theirs, rel=1e-9)


def test_a_plate_with_a_turbulent_part_has_the_textbook_constant():
    assert convection.flat_plate(2e6, 1) == pytest.approx(0.037 * 2e6**0.8 - 871, rel=1e-3)


@pytest.mark.parametrize("reynolds", [2, 20, 300, 6000, 8e4])
def test_hilpert_lies_within_the_accuracy_of_churchill_and_bernstein(reynolds):
    """ht does not have Hilpert's table. The function's example is a printed one, from Incropera and DeWitt."""
    assert convection.hilpert(reynolds, 0.7) == pytest.approx(
        ht.Nu_cylinder_Churchill_Bernstein(reynolds, 0.7), rel=0.2
    )


@pytest.mark.parametrize("reynolds", [4, 40, 4e3, 4e4])
def test_hilperts_ranges_meet(reynolds):
    assert convection.hilpert(0.999 * reynolds, 1) == pytest.approx(convection.hilpert(reynolds, 1), rel=0.02)


@pytest.mark.parametrize("grashof", [1e2, 1e5, 1e8])
@pytest.mark.parametrize("prandtl", [0.7, 6])
def test_free_convection_agrees_with_ht(grashof, prandtl):
    rayleigh = grashof * prandtl
    cylinder = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof)
    assert convection.churchill_chu(rayleigh, prandtl) == pytest.approx(cylinder, rel=1e-9)
    plate = ht.Nu_vertical_plate_Churchill(prandtl, grashof)
    assert convection.churchill_chu(rayleigh, prandtl, is_vertical=True) == pytest.approx(plate, rel=1e-9)
    assert convection.churchill_sphere(rayleigh, prandtl) == pytest.approx(
        ht.Nu_sphere_Churchill(prandtl, grashof), rel=1e-6
    )


# Incropera and DeWitt, Table 5.1
@pytest.mark.parametrize(
    ("biot", "printed"),
    [(0.1, (0.3111, 0.4417, 0.5423)), (2, (1.0769, 1.5995, 2.0288)), (10, (1.4289, 2.1795, 2.8363))],
)
def test_the_first_eigenvalues_are_the_printed_ones(biot, printed):
    assert [solids.first_eigenvalue(shape, biot) for shape in Symmetry] == pytest.approx(printed, abs=1e-4)


def test_a_short_cylinder_cools_at_the_sum_of_a_long_cylinders_rate_and_a_slabs():
    directions = [(Symmetry.CYLINDER, 0.02), (Symmetry.SLAB, 0.1)]
    area_per_volume = 2 / 0.02 + 1 / 0.1
    lumped = ((1.5995 / 0.02) ** 2 + (1.4289 / 0.1) ** 2) / area_per_volume
    assert solids.true_coefficient(lumped, 1.0, directions) == pytest.approx(100, rel=1e-3)


def test_no_coefficient_cools_a_sphere_faster_than_its_conduction_allows():
    most = math.pi**2 / 3 / 0.01
    assert solids.true_coefficient(1.001 * most, 1.0, [(Symmetry.SPHERE, 0.01)]) == math.inf


@pytest.mark.parametrize("pressure", [8e4, 101325, 1.2e5])
def test_air_agrees_with_coolprop(pressure):
    fluid = air(pressure)
    celsius = np.array([-17.0, 23.0, 61.0, 188.0, 333.0])
    for name, key in {"density": "D", "viscosity": "V", "conductivity": "L", "cp": "C"}.items():
        expected = PropsSI(key, "T", celsius + 273.15, "P", pressure, "air")
        assert getattr(fluid, name)(celsius) == pytest.approx(expected, rel=1e-3)


def test_the_rayleigh_number_of_a_gas_has_the_expansion_of_an_ideal_gas():
    density, viscosity, prandtl = (PropsSI(key, "T", 320, "P", 101325, "air") for key in ("D", "V", "Prandtl"))
    expected = 9.80665 * 40 / 320 * 0.05**3 * (density / viscosity) ** 2 * prandtl
    assert convection.rayleigh_number(air(101325), 46.85, 40, 0.05) == pytest.approx(expected, rel=5e-3)
