from contextlib import ExitStack

import pytest

from served import CHROMIUM, browsing, opened, served


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with browsing() as found:
        yield found


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "rig").mkdir()
    return tmp_path / "rig"


@pytest.fixture
def user(browser, folder):
    """Someone at the page of an empty folder."""
    with ExitStack() as stack:
        yield stack.enter_context(opened(browser, stack.enter_context(served(folder))))
