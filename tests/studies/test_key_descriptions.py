"""Every key of a study file says what it is."""

import inspect
import re
from typing import get_args

import pytest

from heatfit.campaign.finding.spec import Source
from heatfit.campaign.runs import RunSpec
from heatfit.schema import Section
from heatfit.studies import KINDS, load_kind
from heatfit.studies.exergy.schema import Case as ExergyCase
from heatfit.studies.heating_time.schema import Case as HeatingCase
from heatfit.studies.three_fluid.schema import Case as ThreeFluidCase


def sections_in(annotation, found):
    for part in get_args(annotation):
        sections_in(part, found)
    if inspect.isclass(annotation) and issubclass(annotation, Section) and annotation not in found:
        found.append(annotation)
        for field in annotation.model_fields.values():
            sections_in(field.annotation, found)


def all_sections():
    """Runs and cases are checked one by one, so no study's own schema leads to them."""
    found, studies = [], [load_kind(kind).spec for kind in KINDS]
    for root in (*studies, *RunSpec.__subclasses__(), Source, ExergyCase, HeatingCase, ThreeFluidCase):
        sections_in(root, found)
    return found


@pytest.mark.parametrize("section", all_sections(), ids=lambda section: f"{section.__module__}.{section.__name__}")
def test_every_key_has_a_title_and_a_sentence(section):
    for key, field in section.model_fields.items():
        assert re.fullmatch(r"[A-Z][^_`]*[^.]", field.title or ""), key
        assert re.fullmatch(r"[A-Z][^_`]+ [^_`]+\.", field.description or ""), key
