import doctest
import inspect
import pkgutil
from importlib import import_module

import numpy as np
import pytest

import heatfit
import heatfit.physics

MODULES = [import_module(found.name) for found in pkgutil.walk_packages(heatfit.physics.__path__, "heatfit.physics.")]
PHYSICS = {
    f"{module.__name__}.{name}": member
    for module in MODULES
    for name, member in vars(module).items()
    if not name.startswith("_") and callable(member) and getattr(member, "__module__", None) == module.__name__
}
API = {f"heatfit.{name}": getattr(heatfit, name) for name in heatfit.__all__}
PUBLIC = PHYSICS | API
FUNCTIONS = [name for name, member in PUBLIC.items() if inspect.isfunction(inspect.unwrap(member))]


def failures(documented, names):
    report = []
    runner = doctest.DocTestRunner(verbose=False)
    for test in doctest.DocTestFinder().find(documented, globs=names | {"heatfit": heatfit, "np": np}):
        runner.run(test, out=report.append)
    return "".join(report)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_examples_of_physics(module):
    report = failures(module, vars(module))
    assert not report, report


@pytest.mark.parametrize("name", API)
def test_examples_of_the_public_api(name):
    """Without the module's own names, which a user who pastes the example does not have."""
    report = failures(API[name], {})
    assert not report, report


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_an_example(name):
    assert doctest.DocTestParser().get_examples(PUBLIC[name].__doc__ or "")
