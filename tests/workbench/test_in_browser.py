"""What the page does in the browser itself: keys, pointer, clipboard, reloads and a server that stops."""

import re
import shutil
import tomllib

import pytest
from playwright.sync_api import expect

from served import PATIENCE, opened, served

pytestmark = pytest.mark.slow
expect.set_options(timeout=PATIENCE)

NASTY = "<img src=x onerror=alert(1)>$$x$$ 60%"
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def rod(root, tmp_path):
    """The simulated cooling rod, whose fit is quick."""
    return shutil.copytree(root / "raw_data/cooling-rod", tmp_path / "rod")


@pytest.fixture
def at_rod(browser, rod):
    with served(rod) as address, opened(browser, address) as user:
        yield user


def saved(user, folder):
    user.click("Save")
    return tomllib.loads((folder / "study.toml").read_text("utf-8"))


def test_undo_and_redo_by_key_move_the_field_and_the_result_together(at_rod):
    user, keys = at_rod, at_rod.page.keyboard
    user.step("Rig")
    before = user.text("#answer")
    user.type("Diameter", "25")
    after = user.text("#answer")
    assert after != before
    keys.type("999")
    for key, shown, answer in (("z", "25", after), ("z", "12.5", before), ("y", "25", after)):
        keys.press(f"Control+{key}")
        user.settle()
        expect(user.box("Diameter")).to_have_value(shown)
        assert user.text("#answer") == answer
    user.click("Undo")
    assert user.text("#state") == "All changes saved"
    user.click("Redo")
    assert user.text("#answer") == after


def test_a_refused_entry_stays_in_view_and_blocks_saving(at_rod):
    user = at_rod
    user.step("Rig")
    user.type("Diameter", "3 kg")
    expect(user.page.locator(".refusal")).to_contain_text("kg")
    user.click("Save")
    expect(user.page.locator(".toast.error")).to_contain_text("refused")
    user.look("refused")
    user.click("Undo")
    expect(user.box("Diameter")).to_have_value("12.5")

    user.type("Search the settings", "duct")
    user.click(re.compile("Section of the duct"))
    user.page.keyboard.type("150 cm2")
    user.page.keyboard.press("Tab")
    user.settle()
    expect(user.page.get_by_role("button", name="Section of the duct")).to_contain_text("150 cm²")
    user.look("setting")


def test_a_window_is_dragged_or_moved_by_key_and_a_span_is_left_out(at_rod, rod):
    user, page = at_rod, at_rod.page
    user.step("Runs")
    frame = page.locator(".frame").first.bounding_box()
    edge = page.get_by_role("slider", name="Window to").bounding_box()
    height = frame["y"] + frame["height"] / 2
    user.drag((edge["x"] + edge["width"] / 2, height), (frame["x"] + frame["width"] / 4, height))
    duration = float((rod / "logs/V01.csv").read_text("utf-8").splitlines()[-1].split(",")[0])
    dragged = float(user.box("Window to of V01").input_value())
    assert dragged == pytest.approx(duration / 4, abs=duration / 100)
    page.get_by_role("slider", name="Window to").press("ArrowRight")
    user.settle()
    assert float(user.box("Window to of V01").input_value()) > dragged

    user.drag((frame["x"] + 0.6 * frame["width"], height), (frame["x"] + 0.8 * frame["width"], height))
    user.look("span")
    user.click("Leave out a span…")
    user.look("reason")
    page.keyboard.type("A door opened\n")
    user.settle()
    user.click("Use V03", role="checkbox")
    page.keyboard.press("Escape")
    user.settle()
    expect(page.get_by_label("Use V03")).to_be_checked()
    user.click("Use V03", role="checkbox")
    page.keyboard.type("The fan stalled\n")
    user.settle()
    assert "5 of 6" in user.text("#answer")
    user.click("More…")
    user.look("run-settings")
    user.click("Done")
    span, run = saved(user, rod)["exclude"]
    assert run == {"run": "V03", "reason": "The fan stalled"}
    assert [float(end.removesuffix(" s")) / duration for end in span["span"]] == pytest.approx([0.6, 0.8], abs=0.01)


def test_a_pasted_column_leaves_the_next_cell_and_tab_leaves_the_table(at_rod):
    user, page = at_rod, at_rod.page
    user.step("Runs")
    user.paste("7,5\r\n10\r\n", into="Velocity of V02")
    assert [user.box(f"Velocity of V0{run}").input_value() for run in "1234"] == ["6", "7.5", "10", "15"]
    user.box("Window to of V06").focus()
    page.keyboard.press("Tab")
    assert page.evaluate("!document.activeElement.closest('table')")


def test_a_point_leads_to_its_run_and_the_report_opens(at_rod):
    user, page = at_rod, at_rod.page
    user.step("Result")
    page.locator('.marker[data-value="V04"]').first.click()
    user.settle()
    expect(page.locator("tr.selected")).to_contain_text("V04")
    user.step("Result")
    user.click("US")
    user.click("k, α")
    user.look("us-units")
    assert "Film α" in user.text("#answer")
    assert "Btu/(h ft² °F)" in user.text("#answer")
    with page.expect_popup() as report:
        page.get_by_role("link", name="Save and open report").click()
    expect(report.value.locator("body")).to_contain_text("Btu/(h ft² °F)")


def test_edits_outlast_a_reload_and_a_stopped_server(browser, rod):
    before = (rod / "study.toml").read_bytes()
    server = served(rod)
    with opened(browser, server.__enter__()) as user:
        try:
            user.step("Rig")
            user.type("Length", "96")
            user.page.reload()
            expect(user.box("Length")).to_have_value("96")
        finally:
            server.__exit__(None, None, None)
        expect(user.page.get_by_role("heading", name="heatfit has stopped")).to_be_visible()
        assert user.page.evaluate("document.querySelector('#gone').matches(':modal')")
        user.look("stopped")
    assert (rod / "study.toml").read_bytes() == before
    with served(rod) as address, opened(browser, address) as user:
        expect(user.page.get_by_text("Your unsaved edits")).to_be_visible()
        assert saved(user, rod)["body"]["length"] == "96 mm"
    assert sorted(path.name for path in rod.iterdir()) == ["logs", "simulation.toml", "study.toml"]


def test_names_stay_text_a_corrupt_file_is_named_and_an_editors_change_is_kept(at_rod, rod):
    user, page = at_rod, at_rod.page
    page.evaluate(DROP, ["broken.xlsx", "PK\x03\x04 not a workbook"])
    page.get_by_text("Cannot be read", exact=True).wait_for()
    user.settle()
    user.look("corrupt")
    user.step("Runs")
    assert "broken.xlsx" in user.text(".notices")
    user.paste(f"{NASTY}\r\n" * 6, into="Series of V01")
    for step in ("Rig", "Runs", "Result"):
        user.step(step)
        user.look(f"nasty-{step}")
        assert not page.locator("img").count()
    assert NASTY in user.text(".law")

    study = rod / "study.toml"
    theirs = study.read_text("utf-8").replace("95 mm", "90 mm")
    study.write_text(theirs, "utf-8")
    user.click("Drop my edits and load that version")
    user.step("Rig")
    expect(user.box("Length")).to_have_value("90")
    assert study.read_text("utf-8") == theirs


def test_without_a_folder_an_example_opens_and_takes_another_formula(browser, tmp_path):
    with served(within=tmp_path) as address, opened(browser, address) as user:
        user.look("no-folder")
        user.click(re.compile("Stirred vessel"))
        assert (tmp_path / "lab-reactor/study.toml").is_file()
        user.click("Change…")
        user.look("reading-options")
        user.step("Runs")
        user.click("H03")
        user.look("example-runs")
        user.step("Result")
        user.look("example-result")
        user.click("Fit another formula…")
        user.page.get_by_label("Quantity to fit").select_option("Y")
        user.type("Formula", "K * Re^p")
        user.look("refit")
        low, high = re.search(r"p = [\d.]+, ([\d.]+) to ([\d.]+)", user.text(".refit")).groups()
        assert float(low) < 2 / 3 < float(high)  # as simulated
