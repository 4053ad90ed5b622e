"""A kind that is registered with one line is found by `init` and by the workbench."""

import sys
import tomllib
from dataclasses import replace
from types import SimpleNamespace

import pytest

import heatfit
from heatfit.campaign.plan import Plan
from heatfit.campaign.runs import RunSpec
from heatfit.campaign.screening import Screening
from heatfit.report.document import Content
from heatfit.studies import KINDS
from heatfit.studies.common.kind import Kind, MeasuredSpec, Sign, Strength
from heatfit.workbench.form.study_form import page_kinds
from heatfit.workbench.page import Page
from heatfit.workbench.view import Step


class ToyStudy(MeasuredSpec):
    shape: str


TOY = Kind(
    ToyStudy,
    reduce=lambda study, context: study.shape,
    data=lambda shape: {"shape": shape},
    content=lambda shape: Content(),
    draft=lambda survey: 'shape = "torus"\n[[runs]]\nid = "first"\nlogs = ["run.csv"]',
    plan=lambda study: Plan(RunSpec, lambda run: {}, lambda channels: [], Screening({})),
    signs=[Sign(Strength.MODERATE, lambda roles: "a torus is named" if roles.thermometers("torus") else None)],
)


@pytest.fixture
def register(monkeypatch):
    def add(kind=TOY):
        monkeypatch.setitem(sys.modules, "toy_study", SimpleNamespace(KIND=kind))
        monkeypatch.setitem(KINDS, "toy", "toy_study")

    return add


def cooling(folder, column="torus"):
    rows = [f"{10 * row},{20 + 60 * 0.95**row:.2f},20" for row in range(40)]
    (folder / "run.csv").write_text("\n".join([f"time [s],{column} [degC],T2 [degC]", *rows]))
    return folder


@pytest.mark.parametrize(("column", "kind"), [("torus", "toy"), ("T1", "vessel")])
def test_its_sign_outranks_a_curve_that_cools_as_a_batch_does(register, tmp_path, column, kind):
    register()
    assert tomllib.loads(heatfit.draft_study(cooling(tmp_path, column)).read_text("utf-8"))["kind"] == kind


def test_of_equal_signs_the_kind_registered_first_wins(register, tmp_path):
    register(replace(TOY, signs=[replace(TOY.signs[0], strength=Strength.WEAK)]))
    assert 'kind = "vessel"' in heatfit.draft_study(cooling(tmp_path)).read_text("utf-8")


def test_it_is_offered_where_no_kind_is_recognised(register, tmp_path):
    register()
    (tmp_path / "run.csv").write_text("time [s],level [m]\n0,1\n1,1.5\n2,1.7\n")
    with pytest.raises(heatfit.InputError, match="or toy"):
        heatfit.draft_study(tmp_path)


def test_the_workbench_drafts_lists_and_reduces_it(register, tmp_path):
    register()
    page = Page(cooling(tmp_path))
    try:
        page.session.wait()
        assert "toy" in page_kinds()
        assert "exergy" not in page_kinds()
        assert list(page.session.listing.runs) == ["first"]
        assert page.session.outcome.result.data["shape"] == "torus"
        page.view.go(Step.RIG)
        assert 'value="torus"' in page.render()["html"]
    finally:
        page.close()
