from heatfit import Notice
from heatfit.notice_groups import grouped


def test_what_affects_the_result_comes_first_and_nothing_is_lost():
    notices = [Notice("no_header", f"R{index}.csv", "No names.") for index in range(10)]
    notices += [Notice("time_gap", f"R{index}.csv", f"A gap at {index} s.") for index in range(5)]
    notices += [Notice("unit_assumed", "T1", "°C?"), Notice("heat_balance", "point R9", "Far off.")]
    balance, unit, header, gaps = grouped(notices)
    assert [str(group.shown[0]) for group in (balance, unit)] == ["point R9: Far off.", "T1: °C?"]
    assert [str(entry) for entry in header.shown] == ["R0.csv: No names. Likewise: R1.csv; R2.csv; R3.csv and 6 more."]
    assert (len(header.shown[0].places), len(gaps.shown), len(gaps.further)) == (10, 1, 4)


def test_ten_notes_on_headers_do_not_hide_a_heat_balance(shared, cli, tmp_path):
    answer = cli("run", shared / "faults/steady/notices-hide-balance", "--out", tmp_path, "--no-figures")
    warnings = [line for line in answer.err.splitlines() if line.startswith("warning")]
    assert ("R9" in warnings[0], warnings[0].endswith("[heat_balance]")) == (True, True)
    assert sum("[no_header]" in line for line in warnings) == 1
    page = (tmp_path / "notices-hide-balance/report.html").read_text("utf-8")
    assert page.index("heat_balance</code>") < page.index("no_header</code>")
    assert page.count("no_header</code>") == 1
