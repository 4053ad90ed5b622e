"""Ctrl-C, sent as a terminal sends it: to the command and all its workers."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs process groups")]

# Workers import this script too. `stall` tells the test that the moment has come.
SCRIPT = """
import os, sys, time

def stall(*_):
    print("now", flush=True)
    time.sleep(600)

class Finder:
    def find_spec(self, name, *_):
        if name == "typer":
            stall()

moment = os.environ["MOMENT"]
if moment == "import":
    sys.meta_path.insert(0, Finder())
elif moment == "work":
    import heatfit.runner.workers
    heatfit.runner.workers.reduce_job = stall
elif __name__ != "__main__":
    stall()
if __name__ == "__main__":
    from heatfit.cli import main
    main()
"""


@pytest.mark.parametrize("moment", ["import", "start of a worker", "work"])
def test_ctrl_c_ends_everything_quietly(write, tmp_path, moment):
    for name in "ab":
        write("format = 1", f"in/{name}/study.toml")
    with subprocess.Popen(
        [sys.executable, write(SCRIPT, "script.py"), "run", tmp_path / "in", "--out", tmp_path / "out", "--jobs", "2"],
        env=os.environ | {"MOMENT": moment},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline().startswith("now")
            os.killpg(process.pid, signal.SIGINT)
            told = process.communicate(timeout=60)[1]  # the pipes close only when the workers are gone too
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == 130
    assert all(line.endswith("...") for line in told.splitlines()), told
    assert not list(tmp_path.glob("out/*/*"))
