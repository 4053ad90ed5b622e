"""How soon the page shows an edit's result, and a zoom into a long log, as ratios within one run. Needs Chromium."""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from speed import CAMPAIGN, HEATFIT, compared, long_log, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from served import CHROMIUM, opened, served, spot, type_in

ONE_RUN = """format = 1
kind = "vessel"
batch.fluid = "FILL IN"
channels.batch = "T0"
find_runs.logs = "log.csv"
"""
SHOWN = "[...Bokeh.documents[0].all_models].find(model => model.css_classes?.includes('headlines')).text"
DRAWN = "[...Bokeh.documents[0].all_models].find(model => model.data?.time?.length).data.time.at(-1)"


def until_changed(page, expression, action):
    before, start = page.evaluate(expression), time.perf_counter()
    action()
    page.wait_for_function(f"before => {expression} != before", arg=before, polling=10)
    seconds = time.perf_counter() - start
    page.wait_for_timeout(1500)
    return seconds


def edits(folder):
    study = shutil.copytree(CAMPAIGN, folder / "vessel")
    ((first, *_),) = compared([*HEATFIT, "run", study, "--out", folder / "out", "--force"])
    with served(study) as address, opened(address) as page:
        page.get_by_text("Nu =").first.wait_for()
        page.get_by_text("Rig", exact=True).click()
        values = ("0.1", "0.2", "0.12", "0.18", "0.16")
        times = [until_changed(page, SHOWN, lambda e=e: type_in(page, "fit.e", e)) for e in values]
    report("An edit on the page / first run", median(times), first, 0.25)


def zoom(folder, rows):
    folder.mkdir()
    long_log(folder / "log.csv", rows, "iso")
    (folder / "study.toml").write_text(ONE_RUN, "utf-8")
    with served(folder) as address, opened(address) as page:
        page.locator(".curves canvas").first.wait_for(state="attached")
        page.wait_for_timeout(3000)
        page.mouse.move(*spot(page, "curves", rows / 10))
        return median(until_changed(page, DRAWN, lambda: page.mouse.wheel(0, -200)) for _ in range(5))


if __name__ == "__main__":
    if not (CHROMIUM and CAMPAIGN.is_dir()):
        sys.exit(print(f"This needs Chromium, and the check campaign at {CAMPAIGN}."))
    with tempfile.TemporaryDirectory() as temporary:
        root = Path(temporary)
        edits(root)
        report("A zoom, a million rows / ten thousand", zoom(root / "long", 10**6), zoom(root / "short", 10**4), 2)
