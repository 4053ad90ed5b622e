"""A workbench in a process of its own, and a browser that looks at it."""

import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
LAPTOP = {"width": 1366, "height": 768}

_FIRST_CHART = """pane => [...Bokeh.index.all_views()].find(
  view => view.model.type == "Figure" && view.parent.model.css_classes.includes(pane))"""
# Where on the screen a pair of values lies.
_SPOT = """(chart, [x, y]) => {
  const box = chart.canvas_view.el.getBoundingClientRect(), frame = chart.frame;
  return [box.left + frame.x_scale.compute(x), box.top + (y === null ? frame.bbox.vcenter : frame.y_scale.compute(y))];
}"""
_POINT = """chart => {
  const data = chart.model.renderers.find(each => each.name == "points").data_source.data;
  return ["x", "y", "id"].map(key => data[key][0]);
}"""


@contextmanager
def served(folder):
    """Gives the address."""
    command = [sys.executable, "-m", "heatfit", "open", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            told = process.communicate(timeout=60)[1]
        complaints = told.splitlines()[1:]  # after how to end it
        assert all(line.startswith("403 ") for line in complaints), told


@contextmanager
def opened(address):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page, faults, asked = browser.new_page(viewport=LAPTOP), [], []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address)
        yield page
        assert not faults
        assert all(url.startswith((address, "data:")) for url in asked)


def spot(page, pane, x, y=None):
    return page.evaluate_handle(_FIRST_CHART, pane).evaluate(_SPOT, [x, y])


def some_point(page):
    """Of the result's figure: its place on the screen, and its id."""
    x, y, name = page.evaluate_handle(_FIRST_CHART, "result").evaluate(_POINT)
    return spot(page, "result", x, y), name


def drag(page, start, stop):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*stop, steps=8)
    page.mouse.up()


def type_in(page, key, text):
    field = page.locator(f".{key.replace('.', '-')} input")
    field.fill(text)
    field.press("Enter")
