from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import heatfit

EXPECTED = {
    "1-one-log": ["text/html", "image/png", "Simulated data"],
    "2-campaign": ["text/html", "image/png", "scatter"],
    "3-boiling": ["text/html", "image/png", "Rohsenow"],
    "4-design": ["51.6"],  # minutes, by the closed form of Lienerth's Eq. 20
    "5-refit": ["image/png", "preferred", "Simulated data", "in_range"],
    "6-convection": ["image/png", "Simulated data", "Churchill and Bernstein", "polished"],
}


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")), ids=lambda path: path.stem
)
@pytest.mark.slow
def test_a_notebook_runs(path, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shown = str([cell.get("outputs") for cell in NotebookClient(nbformat.read(path, 4), timeout=200).execute().cells])
    assert [text for text in EXPECTED[path.stem] if text not in shown] == []


def test_results_as_frames(root, write):
    result = heatfit.reduce_study(root / "raw_data/double-pipe", changes={"fit": {"exponents": {"hot": 0.75}}})
    assert result.data["wilson"]["streams"]["hot"]["exponent"].value == pytest.approx(0.75)
    assert result.to_frame("points")["kF (W/K)"].tolist() == [point["kF"].value for point in result.data["points"]]
    assert ("points" in result.tables, "nusselt" in result.figures, "changes" in result.data) == (True, True, True)
    with pytest.raises(heatfit.InputError, match='Did you mean "points"'):
        result.to_frame("point")
    fit = heatfit.fit_table(write("x,<y>\n1,3\n2,12\n3,27\n4,48\n"), "<y>", ["x"])
    assert fit.to_frame().loc[0, ["Coefficient", "Exponent of x"]].tolist() == pytest.approx([3, 2])
    assert "<table>" in fit._repr_html_()
