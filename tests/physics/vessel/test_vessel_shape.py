import numpy as np
import pytest

from heatfit.physics.vessel.shape import filling


@pytest.mark.parametrize(
    ("bottom", "volume", "depth", "area"),
    [
        ("hemispherical", np.pi / 12, 0.5, np.pi / 2),
        ("ellipsoidal", np.pi / 24, 0.25, np.pi / 4 * (1 + np.arctanh(0.75**0.5) / 4 / 0.75**0.5)),
        ("torispherical", 0.0990, 0.1938, 0.990),  # the handbook's Klöpper head, without its straight flange
        ("conical", np.pi / 24, 0.5, np.pi / 4 * 2**0.5),
        ("flat", 0.0, 0.0, np.pi / 4),
    ],
)
def test_a_bottom_under_one_diameter_of_cylinder(bottom, volume, depth, area):
    found = filling(8 * (volume + np.pi / 4), 2.0, bottom)
    assert (found.level, found.area) == pytest.approx((2 * (depth + 1), 4 * (area + np.pi)), rel=3e-4)


def test_a_partly_filled_hemisphere_is_a_spherical_cap():
    found = filling(np.pi * 0.2**2 * (0.5 - 0.2 / 3), 1.0, "hemispherical")
    assert (found.level, found.area) == pytest.approx((0.2, np.pi * 0.2), rel=1e-4)


def test_only_the_jacketed_part_counts():
    found = filling(np.pi / 12 + np.pi / 4, 1.0, "hemispherical", jacket_top=1.2, bottom_jacketed=False)
    assert found.area == pytest.approx(0.7 * np.pi)
