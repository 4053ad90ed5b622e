"""From an empty folder to a downloaded figure, by the page's controls alone.

The known answers are those of ../shared/public/README.md, and for simulated data the constants that made them.
"""

import io
import math
import re
import tomllib

import openpyxl
import pytest

pytestmark = pytest.mark.slow

PNG = b"\x89PNG"


def constants(user):
    """Return the table of parameters as the page shows it: each one's value and the ends of its interval."""
    found = {}
    for row in user.page.locator(".parameters tbody tr").all():
        cells = row.locator("td")
        numbers = re.findall(r"-?\d[\d.]*(?:e-?\d+)?", f"{cells.nth(2).inner_text()} {cells.nth(3).inner_text()}")
        found[cells.first.locator("i").inner_text()] = numbers
    return found


def value(user, name):
    return float(constants(user)[name][0])


def results(user):
    return [float(text) for text in user.page.locator(".grid td.computed b").all_inner_texts()]


def command_line_agrees(user, cli, folder, *names):
    """The saved study gives the digits that the page shows."""
    user.click("Save")
    answer = cli("run", folder, "--out", folder.parent / "out", "--no-figures")
    assert answer.status == 0, answer.err
    printed = " ".join(answer.out.split())
    for name in names:
        shown, low, high = constants(user)[name]
        assert shown in printed
        assert f"{low} to {high}" in printed


def test_the_lab_reactor_in_fifteen_clicks_and_one_paste(user, folder, root, cli):
    user.look("start")
    logs = sorted((root / "raw_data/lab-reactor/logs").iterdir())
    user.add(logs)
    user.look("vessel-0-data")
    user.click("Next: Rig")
    user.look("vessel-0-rig")
    user.choose("Fluid", "Glycerol in water")
    user.type("Concentration", "70 %")
    for label, text in {"Mass": "2,2", "Heat-transfer area": "0.075", "Inner diameter": "130"}.items():
        user.type(label, text)
    user.type("Impeller diameter", "55")
    user.click("Next: Runs")
    user.paste("60\r\n130\r\n280\r\n600\r\n" * 2, into="Speed of C01")
    user.click("Next: Result")
    assert user.download("PNG").startswith(PNG)
    print(f"{user.clicks} clicks")
    assert user.clicks <= 15
    assert user.pastes == 1

    _, low, high = map(float, constants(user)["a"])
    assert low < 2 / 3 < high
    moved = re.search(r"The runs move the assumed e to ([\d.]+\d)", user.text(".law"))[1]
    assert moved in user.text("#formula")
    assert "Simulated data" in user.text(".top")
    assert "Simulated data" in user.text(".chart")
    command_line_agrees(user, cli, folder, "C", "a")
    assert all((folder / log.name).read_bytes() == log.read_bytes() for log in logs)
    user.click("Dismiss")
    for number, step in enumerate(("Data", "Rig", "Runs", "Result"), 1):
        user.step(step)
        user.look(f"vessel-{number}-{step}")


def sheet_side_by_side():
    """Simulate 2 kg of water that a jacket at 70 °C heats through 0.05 m², with 1/U = 1/2000 + 1/(40·rpm^(2/3))."""
    speeds = (100, 200, 400, 800)
    overall = [1 / (1 / 2000 + 1 / (40 * speed ** (2 / 3))) for speed in speeds]
    rows = [
        "\t".join(f"Run {number} - {speed} rpm\t\t" for number, speed in enumerate(speeds, 1)),
        "\t".join(["t (s)\tT (°C)\tTj (°C)"] * 4),
    ]
    for time in range(0, 900, 10):
        batches = [70 - 45 * math.exp(-each * 0.05 * time / (2 * 4182)) for each in overall]
        rows.append("\t".join(f"{time}\t{batch:.2f}\t70.00" for batch in batches))
    return "".join(f"{row}\r\n" for row in rows), overall


def test_a_pasted_sheet_with_runs_side_by_side(user, folder):
    text, overall = sheet_side_by_side()
    user.paste(text)
    user.page.get_by_text("1 file, 4 runs").wait_for()
    user.settle()
    user.look("side-1-data")
    user.click("Files")
    assert "1 file, 1 run" in user.text("main")
    user.click("Side by side")
    assert "1 file, 4 runs" in user.text("main")
    user.step("Rig")
    user.choose("Fluid", "Water")
    for label, typed in {"Mass": "2", "Heat-transfer area": "0.05", "Inner diameter": "120"}.items():
        user.type(label, typed)
    user.type("Impeller diameter", "50")
    user.step("Runs")
    user.look("side-3-runs")
    assert results(user) == pytest.approx(overall, rel=0.05)  # the fit allows for a wall, which the simulation lacks
    user.step("Result")
    user.look("side-4-result")
    assert b"<svg" in user.download("SVG")
    assert (folder / "pasted.tsv").read_text("utf-8").split() == text.split()


def test_the_measured_heated_cylinder(user, folder, shared, cli):
    user.add([shared / "public/convection/heated-cylinder/s2_Brass.xlsx"])
    user.look("cylinder-1-data")
    user.click("Next: Rig")
    user.click("Cylinder")
    user.choose("Diameter, unit", "in")
    user.type("Diameter", "0,75")
    user.type("Length", "4.5 in")
    user.choose("Fluid", "Air")
    user.type("Stream temperature", "21.3")
    user.type("Emissivity", "0,71")
    user.look("cylinder-2-rig")
    user.click("Next: Runs")
    user.look("cylinder-3-runs")
    assert results(user) == pytest.approx([total - 5.45 for total in (84.7, 101.2, 116.4, 129.4)], abs=0.7)
    user.click("Next: Result")
    user.look("cylinder-4-result")
    assert user.download("PDF").startswith(b"%PDF")
    print(f"{user.clicks} clicks")
    assert value(user, "a") == pytest.approx(0.487, abs=0.005)
    command_line_agrees(user, cli, folder, "C", "a")


def test_the_measured_boiling_rod(user, shared):
    user.add(sorted((shared / "public/measured/boiling-rod").iterdir()))
    user.look("rod-1-data")
    user.choose("kind of reading", "Absolute")
    user.click("Next: Rig")
    user.choose("Fluid", "Water")
    user.type("Conductivity", "392")
    user.click("Do not use T0cal")
    user.click("Do not use T6ext")
    for number, depth in enumerate(("4.1", "3.625", "3.15", "2.675", "0.95"), 1):
        user.type(f"Depth of T{number}cal", f"{depth} in")
    user.look("rod-2-rig")
    user.click("Next: Runs")
    user.look("rod-3-runs")
    fluxes = []
    for run in ("14-14-11", "14-29-59", "14-52-59"):
        user.click(run)
        fluxes.append(float(re.search(r"([\d.]+) kW/m²", user.text(".terms"))[1]))
    assert fluxes == pytest.approx([115, 154, 195], abs=2)
    assert "The superheat does not rise with the flux" in user.text(".notices")
    user.click("Next: Result")
    user.look("rod-4-result")
    assert user.download("PNG").startswith(PNG)


def test_the_measured_double_pipe(user, folder, shared, cli):
    user.add([shared / "public/measured/double-pipe.csv"])
    user.look("pipe-0-data")
    user.choose("Unit of temperature", "°C")
    user.look("pipe-1-data")
    user.click("Next: Rig")
    user.choose("Arrangement", "Counterflow")
    user.look("pipe-2-rig")
    user.click("Next: Runs")
    user.look("pipe-3-runs")
    assert results(user)[0] == pytest.approx(604.97, rel=0.015)  # there with 1 kg/L, which warm water is not
    user.click("Next: Result")
    user.look("pipe-4-result")
    assert user.download("PNG").startswith(PNG)
    print(f"{user.clicks} clicks")
    assert "points" in openpyxl.load_workbook(io.BytesIO(user.download("Excel"))).sheetnames
    command_line_agrees(user, cli, folder, "R", "c1")


def test_the_table_of_boiling_points(user, folder, shared, cli):
    user.add([shared / "public/measured/boiling-points.csv"])
    user.choose("kind of reading", "Absolute")
    for number, step in enumerate(("Data", "Rig", "Runs", "Result"), 1):
        user.step(step)
        user.look(f"points-{number}-{step}")
    user.choose("Which fit", "glycerol 60%")
    assert value(user, "n") == pytest.approx(0.7923, abs=0.001)
    assert user.download("PNG").startswith(PNG)
    command_line_agrees(user, cli, folder, "n")


def test_a_formula_through_the_table_of_boiling_points(user, folder, shared, cli):
    user.add([shared / "public/measured/boiling-points.csv"])
    user.choose("Experiment", "Fit a formula to a table")
    for column, role in {"alpha": "Result (y)", "q": "Input (x)", "p": "Input (x)", "fluid": "Group"}.items():
        user.choose(f"Role of {column}", role)
    for number, step in enumerate(("Data", "Formula", "Rows", "Result"), 1):
        user.step(step)
        user.look(f"formula-{number}-{step}")
    assert value(user, "a") == pytest.approx(0.7878, abs=0.001)
    user.choose("Which fit", "R134a")
    assert [value(user, name) for name in "ab"] == pytest.approx([0.6826, 0.2377], abs=0.001)
    assert user.download("PNG").startswith(PNG)

    user.click("Excel formula")
    copied = user.page.evaluate("navigator.clipboard.readText()")
    found = re.fullmatch(r"=([\d.]+)\*A2\^([\d.]+)\*B2\^([\d.]+)", copied)
    assert [float(number) for number in found.groups()] == pytest.approx([2.635, 0.6826, 0.2377], abs=0.001)
    user.click("Save")
    assert tomllib.loads((folder / "study.toml").read_text("utf-8"))["x"] == ["q", "p"]
    assert "q^0.6826" in cli("run", folder, "--out", folder.parent / "out", "--no-figures").out
