"""GBK and CP949 are told from each other, and from the code pages whose bytes they share."""

import pytest

from heatfit import read_log


@pytest.mark.parametrize(
    ("encoding", "heading", "name"),
    [
        ("gbk", "温度 (°C)", "温度"),
        ("gbk", "T1 (℃)", "T1"),
        ("gbk", "溫度 (K)", "溫度"),
        ("gbk", "夹套水温 (K)", "夹套水温"),
        ("cp949", "온도 (°C)", "온도"),
        ("cp949", "T1 (℃)", "T1"),
        ("cp949", "냉각수조 (K)", "냉각수조"),
        ("cp932", "ジャケット温度 (℃)", "ジャケット温度"),
        ("cp932", "ｵﾝﾄﾞ (ﾟC)", None),
        ("cp1251", "ВОДА ВХОД (°С)", None),
        ("cp1251", "Вода вход (K)", "Вода вход"),
        ("cp1250", "Płaszcz żółć (°C)", "Płaszcz żółć"),
        ("cp1252", "Größe Füße (°C)", "Größe Füße"),
    ],
)
def test_encoding(write, encoding, heading, name):
    table = read_log(write(f"t (s),{heading}\n0,1\n1,2\n", encoding=encoding))
    assert table.details["encoding"] == encoding
    assert name in (None, table.channels[0].name)
