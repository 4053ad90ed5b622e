"""Draw the pictures of the manual and the README.

Run from the project's root: python tools/make_pictures.py

The measured cylinder is drawn only where the tests' reference data lies in ../shared. The rest are simulated.
"""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import heatfit

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
DPI = 150
COLOURS = 256  # a palette keeps the files small
ONE_TUBE = {"fit": {"n": "free", "m": "free"}}
PICTURES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "vessel": ("lab-reactor", "correlation-turbine", {}),
    "vessel-run": ("lab-reactor", "run-H02", {}),
    "convection": ("cooling-rod", "correlation-all", {}),
    "boiling": ("danilova-1967", "alpha-R21-smooth", ONE_TUBE),
    "exchanger": ("double-pipe", "nusselt", {}),
    "exchanger-run": ("double-pipe", "run-A", {}),
}


def save(figure: Figure, name: str) -> None:
    figure.set_dpi(DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(ROOT / f"docs/pictures/{name}.png", optimize=True)


def measured_cylinder() -> Figure:
    write_study = runpy.run_path(str(ROOT / "tests/convection_sets.py"))["write_study"]
    with tempfile.TemporaryDirectory() as folder:
        study = write_study("heated", SHARED, Path(folder))
        changes = {
            "series": {"Brass": {"title": "Brass cylinder, measured (data: spfeife/me436l-dev)"}},
            "find_runs": {"logs": "heated-cylinder/*Brass.xlsx"},
        }
        return heatfit.reduce_study(study, changes=changes).figure("literature").to_matplotlib()


if __name__ == "__main__":
    for name, (study, figure, changes) in PICTURES.items():
        save(heatfit.reduce_study(ROOT / "raw_data" / study, changes=changes).figure(figure).to_matplotlib(), name)
    if SHARED.is_dir():
        save(measured_cylinder(), "brass-cylinder")
