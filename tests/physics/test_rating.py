import ht
import numpy as np
import pytest

import heatfit

IN_HT = {
    "counterflow": ("counterflow", None),
    "parallel": ("parallel", None),
    "S&T": ("shell-and-tube", None),
    "crossflow": ("crossflow", None),
    "crossflow, mixed Cmin": ("crossflow", "weaker"),
    "crossflow, mixed Cmax": ("crossflow", "stronger"),
}


@pytest.mark.parametrize("subtype", IN_HT)
@pytest.mark.parametrize(("units", "ratio"), [(0.1, 0.2), (1.5, 0.7), (4, 0.99)])
def test_effectiveness_and_its_inverse_agree_with_ht(subtype, units, ratio):
    arrangement, mixed = IN_HT[subtype]
    expected = ht.effectiveness_from_NTU(units, ratio, subtype)
    assert heatfit.effectiveness(units, ratio, arrangement, mixed=mixed) == pytest.approx(expected, rel=1e-9)
    assert heatfit.transfer_units(expected, ratio, arrangement, mixed=mixed) == pytest.approx(units, rel=1e-7)


@pytest.mark.parametrize(("arrangement", "mixed"), IN_HT.values())
def test_with_steam_all_arrangements_are_alike(arrangement, mixed):
    assert heatfit.effectiveness([0, 2], 0, arrangement, mixed=mixed) == pytest.approx([0, 1 - np.exp(-2)])
    assert heatfit.transfer_units([0, 1 - np.exp(-2)], 0, arrangement, mixed=mixed) == pytest.approx([0, 2])


def test_the_mean_difference_agrees_with_ht():
    ends = (130, 95, 15, 70)
    counterflow = ht.LMTD(*ends)
    assert heatfit.log_mean_difference(*ends, "counterflow") == pytest.approx(counterflow)
    assert heatfit.log_mean_difference(*ends, "parallel") == pytest.approx(ht.LMTD(*ends, counterflow=False))
    assert heatfit.log_mean_difference(*ends, "shell-and-tube") == pytest.approx(counterflow * ht.F_LMTD_Fakheri(*ends))
    assert heatfit.log_mean_difference([80, 50], 50, [20, 20], [50, 20], "counterflow") == pytest.approx([30, 30])


@pytest.mark.parametrize(("tank", "role", "ends"), [("cold", "weaker", (60, 25)), ("hot", "stronger", (80, 25))])
def test_a_stirred_tank_is_at_its_outlet_temperature_throughout(tank, role, ends):
    mean = (ends[0] - ends[1]) / np.log(ends[0] / ends[1])
    assert heatfit.log_mean_difference(130, 95, 15, 70, "stirred-tank", mixed=tank) == pytest.approx(mean)
    assert heatfit.effectiveness(55 / mean, 35 / 55, "stirred-tank", mixed=role) == pytest.approx(55 / 115)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (heatfit.log_mean_difference, (80, 40, 30, 60, "parallel")),
        (heatfit.log_mean_difference, (80, 40, 30, 85, "counterflow")),
        (heatfit.log_mean_difference, (80, 85, 30, 60, "counterflow")),
        (heatfit.log_mean_difference, (30, 60, 80, 40, "counterflow")),
        (heatfit.log_mean_difference, (80, np.nan, 30, 60, "counterflow")),
        (heatfit.log_mean_difference, (80, 40, 30, np.nan, "counterflow")),
        (heatfit.effectiveness, (-1, 0.5, "counterflow")),
        (heatfit.effectiveness, (1, 2, "counterflow")),
        (heatfit.transfer_units, (0.6, 1, "parallel")),
        (heatfit.transfer_units, (75, 1, "counterflow")),
    ],
)
def test_the_impossible_is_nan_with_a_warning(function, arguments):
    with pytest.warns(UserWarning, match="NaN for 1 of 1"):
        assert np.isnan(function(*arguments))


@pytest.mark.parametrize(
    ("arrangement", "mixed", "named"),
    [
        ("spiral", None, "arrangement"),
        ("stirred-tank", None, "mixed"),
        ("parallel", "weaker", "mixed"),
        ("crossflow", "hot", "mixed"),
    ],
)
def test_an_unclear_arrangement_is_refused(arrangement, mixed, named):
    with pytest.raises(heatfit.InputError, match=named):
        heatfit.effectiveness(1, 0.5, arrangement, mixed=mixed)
