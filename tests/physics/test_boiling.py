import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, get_fluid_param_string
from scipy.integrate import solve_bvp

from heatfit import InputError, boiling_coefficient, saturated
from heatfit.physics.boiling.heaters import generating_wall_drop, natural_convection
from heatfit.physics.boiling.modern import GORENFLO_ALPHA0, critical_flux

ATA = 98066.5
RZ = {"roughness_rz": 3.84e-6}


@pytest.mark.parametrize(
    ("name", "inputs", "r21", "rc318"),
    [
        ("kruzhilin", {}, 908, 699),
        ("kutateladze", {}, 725, 669),
        ("labuntsov", {}, 1171, 999),
        ("rohsenow-1967", {}, 692, 341),
        ("ratiani", {"ratiani_x": 0}, 852, 852),
        ("borishansky", {}, 1340, 1236),
        ("danilova", RZ, 933, 1006),
    ],
)
def test_table_4_as_recomputed(name, inputs, r21, rc318):
    found = [boiling_coefficient(name, fluid, 1e4, ATA, **inputs).alpha for fluid in ("Freon 21", "C-318")]
    assert found == pytest.approx([r21, rc318], rel=0.03)


@pytest.mark.parametrize(("flux", "speed"), [(1e5, 0.155), (3e4, 0.08)])
def test_tolubinskys_printed_formula_with_steam_tables(flux, speed):
    """Table 4 cannot check it, because the paper prints no bubble speed. The properties are water's at 100 °C."""
    capillary_length = np.sqrt(0.05891 / (9.80665 * (958.35 - 0.598)))
    nusselt = 75 * (flux / (2256.4e3 * 0.598 * speed)) ** 0.7 * 1.753**-0.2
    found = boiling_coefficient("tolubinsky", "water", flux, 101418, tolubinsky_w=speed)
    assert found.alpha == pytest.approx(nusselt * 0.6772 / capillary_length, rel=0.003)


@pytest.mark.parametrize(("temperature", "ratios"), [(20, [1.39, 0.67, 0.43]), (0, [1.34, 0.67, 0.53])])
def test_table_3_as_recomputed(temperature, ratios):
    def alpha(fluid):
        return boiling_coefficient(
            "danilova", fluid, 1e4, saturated(fluid).at_temperature(temperature).pressure, **RZ
        ).alpha

    assert [alpha(fluid) / alpha("R12") for fluid in ("R22", "RC318", "R21")] == pytest.approx(ratios, abs=0.005)


@pytest.mark.parametrize(("fluid", "form"), [("Water", "water"), ("R134a", "refrigerant"), ("Ethanol", "general")])
@pytest.mark.parametrize("pressure", [1e5, 1.2e6])
def test_modern_correlations_against_ht(fluid, form, pressure):
    def at(output, quality=0):
        return PropsSI(output, "P", pressure, "Q", quality, fluid)

    q, critical = 5e4, PropsSI("pcrit", fluid)
    phases = {"rhol": at("D"), "rhog": at("D", 1), "Hvap": at("H", 1) - at("H"), "sigma": at("I")}
    liquid = phases | {"mul": at("V"), "kl": at("L"), "Cpl": at("C"), "q": q}
    # For water, ht puts the latent heat where its own documentation has c_p·T.
    mended = (at("C") * at("T") / phases["Hvap"]) ** 1.26 if fluid == "Water" else 1
    for name, inputs, expected in [
        ("cooper", {"roughness_rp": 3e-6}, ht.Cooper(pressure, critical, 1000 * at("M"), q=q, Rp=3e-6)),
        (
            "gorenflo",
            {"roughness_ra": 1e-6},
            ht.Gorenflo(pressure, critical, q, CASRN=get_fluid_param_string(fluid, "CAS"), Ra=1e-6),
        ),
        ("mostinski", {}, ht.Montinsky(pressure, critical, q=q)),
        ("stephan-abdelsalam", {}, ht.Stephan_Abdelsalam(**liquid, Tsat=at("T"), correlation=form) * mended),
        ("rohsenow", {"rohsenow_csf": 0.01}, ht.Rohsenow(**liquid, Csf=0.01, n=1 if fluid == "Water" else 1.7)),
    ]:
        assert boiling_coefficient(name, fluid, q, pressure, **inputs).alpha == pytest.approx(expected, rel=1e-3), name
    assert critical_flux(saturated(fluid).at_pressure(pressure)) == pytest.approx(
        ht.Zuber(**phases, K=np.pi / 24), rel=1e-3
    )


def test_gorenflos_reference_values_against_ht():
    listed = ht.boiling_nucleic.h0_Gorenflow_1993
    assert {name: listed[get_fluid_param_string(name, "CAS")] for name in GORENFLO_ALPHA0} == GORENFLO_ALPHA0


def test_ranges_and_arrays():
    found = boiling_coefficient("danilova", "R21", np.array([[1e4], [5e6]]), np.array([ATA, 3e5]), **RZ)
    assert found.in_range.tolist() == [[False, True], [False, False]]
    with pytest.raises(InputError, match="aladiev_b"):
        boiling_coefficient("aladiev", "R21", 1e4, ATA)


def test_gaps_in_coolprop_are_filled():
    r21 = saturated("R21").at_pressure(ATA)
    assert (r21["viscosity"], r21["conductivity"]) == pytest.approx((0.375e-3, 0.108), rel=0.02)
    assert saturated("R22").at_temperature(0)["viscosity"] == pytest.approx(0.216e-3, rel=0.02)  # ASHRAE's table
    assert saturated("RC318").curve("vapour_viscosity").low < -20
    assert "thermo" in saturated("R22").source


def test_drop_through_a_generating_wall_against_the_differential_equation():
    outer, inner, flux, conductivity = 4e-3, 2.5e-3, 5e4, 15
    source = 2 * flux * outer / (outer**2 - inner**2)
    radius = np.linspace(inner, outer, 50)
    solution = solve_bvp(
        lambda r, y: np.vstack([y[1], -y[1] / r - source / conductivity]),
        lambda bore, face: [bore[1], face[0]],
        radius,
        np.zeros((2, 50)),
        tol=1e-6,
    )
    assert generating_wall_drop(flux, 2 * outer, outer - inner, conductivity) == pytest.approx(
        solution.y[0, 0], rel=1e-6
    )


def test_natural_convection_against_ht():
    state = saturated("water").at_temperature(100.0)
    grashof = 9.80665 * 7.5e-4 * 4 * 0.01**3 / 2.94e-7**2
    assert natural_convection(4.0, state, 0.01) == pytest.approx(
        ht.Nu_horizontal_cylinder_Churchill_Chu(1.75, grashof) * 67.7, rel=0.01
    )
