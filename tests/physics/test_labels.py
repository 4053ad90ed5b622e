"""Series whose indexes differ, and the doubt between a label and a place. tests/release has what each release gave."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import heatfit

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
HOT = pd.Series({"a": 226.85, "b": 126.85})  # 500 and 400 K


def loss(hot, cold):
    return heatfit.exergy_loss(hot, cold, ambient=26.85)


def test_shared_labels_pair_by_label():
    with pytest.warns(UserWarning, match="hot and cold .* paired by label") as caught:
        found = loss(HOT, pd.Series({"c": 0, "b": 26.85, "a": 126.85}))
    assert found.to_dict() == pytest.approx({"a": 300 / 400 - 300 / 500, "b": 1 - 300 / 400, "c": np.nan}, nan_ok=True)
    assert [warning.filename for warning in caught if warning.category is UserWarning] == [__file__]


@pytest.mark.parametrize("index", [[0, 1], ["b", "b"]])
def test_foreign_or_repeated_labels_pair_by_place(index):
    with pytest.warns(UserWarning, match="hot and cold .* paired by place"):
        found = loss(HOT, pd.Series([126.85, 26.85], index))
    assert found.to_dict() == pytest.approx({"a": 0.15, "b": 0.25})


def test_a_function_that_returns_arrays_pairs_by_place():
    mass = pd.Series({"b": 1, "a": 2})
    with pytest.warns(UserWarning, match="k and mass .* paired by place"):
        seconds = heatfit.heating_time(pd.Series({"a": 100, "b": 50}), 20, 60, 100, mass=mass, cp=100, area=1)
    assert seconds == pytest.approx(np.log(2) * np.array([1, 4]))


def test_a_number_that_may_be_a_label_or_a_place_gets_a_warning():
    turned = heatfit.time_at_speed(pd.Series([10, 20], index=[1, 0]), 1)
    with pytest.warns(UserWarning, match="taken as a label"):
        assert turned[0] == 20
    filtered = heatfit.time_at_speed(pd.Series([10, 20], index=[5, 7]), 1)
    with pytest.warns(UserWarning, match="taken as a place"):
        assert filtered[0] == 10
    assert [turned.loc[0], turned.iloc[0], turned[-1], filtered[5], filtered.get(0)] == [20, 10, 20, 10, None]


def test_the_ordinary_work_of_pandas_gives_no_warning():
    plain = pd.Series([10.0, 30.0, 20.0], index=[2, 0, 1])
    found = heatfit.time_at_speed(plain, 1)
    for use in (
        lambda times: times.describe(),
        lambda times: times.sort_values().head(2),
        lambda times: times.groupby([0, 0, 1]).mean(),
        lambda times: times.loc[[0, 1]],
        lambda times: times[times > 15],
        lambda times: times[1:],
        lambda times: times.nlargest(2),
        lambda times: pd.DataFrame({"time": times}).time,
    ):
        assert use(found).to_dict() == use(plain).to_dict()
    assert repr(found) == repr(plain)


def test_a_series_in_a_grid_gives_an_array():
    assert heatfit.time_at_speed(pd.Series([8, 4]), [[1], [2]], 1).tolist() == [[8, 4], [4, 2]]


def test_a_list_of_durations():
    assert list(heatfit.time_at_speed([timedelta(hours=1)], 2, 1)) == [timedelta(minutes=30)]
