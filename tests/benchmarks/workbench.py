"""How soon the page shows an edit's result, and a zoom into a long log, as ratios within one run. Needs Chromium."""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from speed import CAMPAIGN, HEATFIT, long_log, once, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from served import CHROMIUM, browsing, opened, served

ONE_RUN = """format = 1
kind = "vessel"
channels.batch = "T0"
find_runs.logs = "log.csv"
[batch]
"""
# Polling would take time from the server, which shares the cores with the browser.
CHANGED = """([selector, before]) => new Promise(done => {
  const look = () => document.querySelector(selector).textContent != before && done();
  new MutationObserver(look).observe(document.body, {subtree: true, childList: true, characterData: true});
  look();
})"""


def until_changed(user, selector, action):
    """Return the seconds until a part of the page changes, and until the page has settled."""
    before, start = user.page.locator(selector).first.text_content(), time.perf_counter()
    action()
    user.page.evaluate(CHANGED, [selector, before])
    shown = time.perf_counter() - start
    user.settle()
    return shown, time.perf_counter() - start


def edits(browser, folder):
    """A first run and an edit take turns, so that a change in the machine's load meets them alike."""
    study = shutil.copytree(CAMPAIGN, folder / "vessel", copy_function=shutil.copyfile)
    study.chmod(0o755)
    run = [*HEATFIT, "run", study, "--out", folder / "out", "--force"]
    once(*run)  # which compiles the package
    times = []
    with served(study) as address, opened(browser, address) as user:
        user.step("Result")
        for value in ("0.1", "0.2", "0.12", "0.18", "0.16"):
            user.box("Value of e").fill(value)
            times.append((once(*run)[0], *until_changed(user, "#formula", lambda: user.page.keyboard.press("Enter"))))
    first, shown, confirmed = map(median, zip(*times, strict=True))
    report("An edit on the page, first look / first run", shown, first, 0.2)
    report("The same, confirmed / first run", confirmed, first, 1)


def zoom(browser, folder, rows):
    folder.mkdir()
    long_log(folder / "log.csv", rows, "iso")
    (folder / "study.toml").write_text(ONE_RUN, "utf-8")
    times = []
    with served(folder) as address, opened(browser, address) as user:
        user.step("Runs")
        frame = user.page.locator(".frame").first.bounding_box()
        for _ in range(5):
            user.drag(*((frame["x"] + share * frame["width"], frame["y"] + 50) for share in (0.2, 0.8)))
            times.append(until_changed(user, ".chart", user.page.get_by_role("button", name="Zoom in").click)[0])
    return median(times)


if __name__ == "__main__":
    if not (CHROMIUM and CAMPAIGN.is_dir()):
        sys.exit(print(f"This needs Chromium, and the check campaign at {CAMPAIGN}."))
    with tempfile.TemporaryDirectory() as temporary, browsing() as chromium:
        root = Path(temporary)
        edits(chromium, root)
        long, short = zoom(chromium, root / "long", 10**6), zoom(chromium, root / "short", 10**4)
        report("A zoom, a million rows / ten thousand", long, short, 2)
