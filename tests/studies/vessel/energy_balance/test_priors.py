"""The priors stand in one table, and the manual shows that table."""

import re
import runpy
from pathlib import Path

from heatfit.studies.vessel.energy_balance import priors


def test_the_manual_has_the_priors_of_the_code(root):
    tool = runpy.run_path(str(root / "tools/make_prior_table.py"))
    printed = tool["TABLE"].search((root / tool["TARGET"]).read_text(encoding="utf-8"))[0]
    assert printed == tool["table"](), "Run python tools/make_prior_table.py."


def test_every_prior_is_used_and_none_is_made_elsewhere():
    table = Path(priors.__file__)
    others = "".join(path.read_text(encoding="utf-8") for path in table.parents[1].rglob("*.py") if path != table)
    assert not re.findall(r"\b(?:Prior|Variance|VarianceComponent)\(", others)
    by_symbol = [*priors.FREE_EXPONENTS.values(), *priors.ASSUMED_EXPONENTS.values()]
    for name in re.findall(r"^([A-Z]\w+) = ", table.read_text(encoding="utf-8"), re.MULTILINE):
        assert re.search(rf"priors\.{name}\b", others) or getattr(priors, name) in by_symbol, name
