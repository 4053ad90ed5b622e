import subprocess
import sys

import heatfit
from heatfit.versions import versions


def test_the_version_is_that_of_the_results_and_costs_no_import():
    script = "import sys, heatfit; print(heatfit.__version__, 'numpy' in sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.split() == [versions()["heatfit"], "False"]
    assert heatfit.__version__[0].isdigit()
