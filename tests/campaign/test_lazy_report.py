import subprocess
import sys

import pytest


@pytest.mark.slow
def test_a_reduction_draws_nothing_and_uses_the_libraries_that_users_know(root):
    script = (
        f"import sys, heatfit; heatfit.reduce_study({str(root / 'raw_data/danilova-1967')!r}).to_json();"
        "print(*(name in sys.modules for name in ('matplotlib.figure', 'pandas', 'statsmodels')))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "True", "True"]
