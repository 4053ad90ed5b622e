"""A workbench in a process of its own, and a browser that uses it."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
LAPTOP = {"width": 1366, "height": 768}
MONITOR = {"width": 1920, "height": 1080}
PATIENCE = 120_000  # ms

_UNLABELLED = """() => [...document.querySelectorAll("#page :is(input, select, button, [role=slider])")]
  .filter(each => !(each.ariaLabel || each.labels?.length || (each.matches("button") && each.textContent.trim())))
  .map(each => each.outerHTML)"""


@contextmanager
def served(folder=None, within=None):
    """Give the address of a page on this folder, or of one that was started without any."""
    command = [sys.executable, "-m", "heatfit", "open", *([str(folder)] if folder else []), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=within) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            told = process.communicate(timeout=60)[1]
        complaints = told.splitlines()[1:]  # after how to end it
        assert all(line.startswith("403 ") for line in complaints), told


class User:
    """It works the page by its visible labels, and counts clicks and pastes. Choosing from a list takes two clicks."""

    def __init__(self, page):
        self.page = page
        self.clicks = 0
        self.pastes = 0

    def settle(self):
        self.page.wait_for_selector("#page:not([aria-busy]) .study:not([data-busy])")

    def click(self, name, role="button"):
        self.clicks += 1
        self.page.get_by_role(role, name=name, exact=isinstance(name, str)).first.click()
        self.settle()

    def step(self, name):
        self.clicks += 1
        self.page.get_by_role("navigation").get_by_role("button", name=name).click()
        self.settle()

    def box(self, label):
        """A field's label may end in its symbol."""
        return self.page.get_by_label(label).and_(self.page.locator("input, select")).first

    def type(self, label, text):
        self.clicks += 1
        self.box(label).click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def choose(self, label, option):
        self.clicks += 2
        self.box(label).select_option(label=option)
        self.settle()

    def add(self, paths):
        self.clicks += 1
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Choose files…").click()
        chooser.value.set_files(list(paths))
        self.page.get_by_text("Added").wait_for()
        self.settle()

    def paste(self, text, into=None):
        if into:
            self.clicks += 1
            self.box(into).click()
        self.pastes += 1
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")
        self.settle()

    def download(self, name):
        self.clicks += 1
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name, exact=True).click()
        return Path(download.value.path()).read_bytes()

    def drag(self, start, stop):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*stop, steps=4)
        self.page.mouse.up()
        self.settle()

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def look(self, name):
        """Check a screen. With HEATFIT_SCREENSHOTS set to a folder, it is kept there in both sizes."""
        assert self.page.evaluate(_UNLABELLED) == []
        assert "heatfit itself failed" not in self.text("#page")
        if folder := os.environ.get("HEATFIT_SCREENSHOTS"):
            for size in (MONITOR, LAPTOP):
                self.page.set_viewport_size(size)
                self.page.screenshot(path=Path(folder, f"{name}-{size['width']}.png"), animations="disabled")


@contextmanager
def browsing():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@contextmanager
def opened(browser, address):
    with browser.new_context(viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]) as context:
        page, faults, asked = context.new_page(), [], []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address)
        user = User(page)
        user.settle()
        yield user
        assert not faults
        assert all(url.startswith((address, "data:", "blob:")) for url in asked)
