"""Picking a warning or an error out of a result."""

import pytest

import heatfit


def only(notices, code):
    """The one notice that has this code."""
    found = [notice for notice in notices if notice.code == code]
    assert len(found) == 1, f"expected one {code} among {[(notice.code, str(notice)) for notice in notices]}"
    return found[0]


def refusal(action, *arguments, **options):
    """The error with which a call refuses its input."""
    with pytest.raises(heatfit.InputError) as caught:
        action(*arguments, **options)
    return caught.value
