import json
import os
import subprocess
import sys

import pytest

from heatfit.cli.code_pages import spelled


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("α = 3 W/(m²·K), −y", "cp1252", "alpha = 3 W/(m²·K), -y"),
        ("α, m³, 10⁻², λ", "cp437", "α, m^3, 10^-2, lambda"),
        ("ΔT ≈ 2 °C, μ, t₁", "cp850", "Delta_T ~ 2 °C, µ, t1"),
        ("5 μm, μ, 温", "ascii", "5 um, mu, \\u6e29"),
        ("α⁻¹ μ", "utf-8", "α⁻¹ μ"),
        ("", "cp850", ""),
    ],
)
def test_spelling(text, encoding, expected):
    assert spelled(text, encoding) == expected


@pytest.mark.slow
def test_redirected_output(write):
    def printed(*arguments):
        command, environment = [sys.executable, "-m", "heatfit", *arguments], {"PYTHONIOENCODING": "cp850"}
        return subprocess.check_output(command, env=os.environ | environment).decode("cp850")

    log = write("time (s),α−y\n0,1\n1,2\n2,3\n")
    assert "alpha-y" in printed("inspect", log)
    assert "α−y" in str(json.loads(printed("inspect", log, "--json")))
    assert "alpha," in printed("run", "--help")
