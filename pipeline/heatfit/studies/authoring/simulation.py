"""What simulated campaigns share: the recipe's common keys, sensor noise, and writing the files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from pydantic import Field

from heatfit.arrays import Array, floats
from heatfit.ingest.files import read_bytes
from heatfit.ingest.study_file import FORMAT, merged, read_study_file
from heatfit.ingest.table import SIMULATED_MARK
from heatfit.messages import InputError
from heatfit.schema import Duration, Section, TemperatureDifference
from heatfit.studies import FILE_NAME, load_kind


class Noise(Section):
    temperature: TemperatureDifference | None = None
    correlation_time: Duration | None = None
    offset: TemperatureDifference | None = None
    between_runs: float = Field(default=0.0, ge=0, le=0.5)


class Recipe(Section):
    kind: str
    seed: int = Field(default=0, ge=0, strict=True)
    interval: Duration
    noise: Noise = Field(default_factory=Noise)
    study: dict[str, Any] = Field(default_factory=dict)
    """Keys that go into the study file as they are."""


@dataclass
class Instruments:
    """Thermocouples that keep their own offset from run to run."""

    noise: Noise
    interval: float
    random: np.random.Generator
    offsets: dict[str, float] = field(default_factory=dict)

    def jitter(self, size: float, count: int) -> Array:
        from scipy.signal import lfilter

        memory = math.exp(-self.interval / self.noise.correlation_time.value) if self.noise.correlation_time else 0.0
        shocks = self.random.normal(0, size, count)
        shocks[1:] *= math.sqrt(1 - memory**2)
        return floats(lfilter([1.0], [1.0, -memory], shocks))

    def thermocouple(self, name: str, truth: Array) -> Array:
        offset, size = (quantity.value if quantity else 0.0 for quantity in (self.noise.offset, self.noise.temperature))
        if name not in self.offsets:
            self.offsets[name] = self.random.normal(0, offset)
        return truth + self.offsets[name] + self.jitter(size, len(truth))

    def meter(self, truth: Array, relative_noise: float) -> Array:
        """Reads without noise if the recipe gives the thermocouples none."""
        return truth * (1 + self.jitter(relative_noise if self.noise.temperature else 0.0, len(truth)))

    def run_factor(self) -> float:
        return math.exp(self.random.normal(0, self.noise.between_runs))

    def channel(self, *columns: str) -> dict[str, Any]:
        """The study file's entry for these thermocouples."""
        return {"columns": list(columns)} | ({"uncertainty": self.noise.offset.text} if self.noise.offset else {})


def log_text(columns: Mapping[str, tuple[Sequence[Any] | Array, str]]) -> str:
    """A CSV file from each header's values and number format."""
    cells = [[format(value, spec) for value in values] for values, spec in columns.values()]
    return "\n".join([SIMULATED_MARK, ",".join(columns), *map(",".join, zip(*cells, strict=True))]) + "\n"


def study_text(recipe: Recipe, sections: dict[str, Any]) -> str:
    head = {"format": FORMAT, "kind": recipe.kind}
    return tomli_w.dumps(merged(head | sections, recipe.study) | {"source": "simulated"})


def simulate(recipe: str | Path, out: str | Path, seed: int | None = None) -> Path:
    """Write the logs and the study file of the campaign that a recipe describes.

    Parameters
    ----------
    recipe : str or Path
        A TOML file, such as an example's simulation.toml.
    out : str or Path
        The folder to write into. The files of an earlier simulation are replaced, and no others.
    seed : int, optional
        For the noise, 0 or more; by default the recipe's.

    Returns
    -------
    Path
        The study file.

    Raises
    ------
    InputError
        If the recipe cannot be used, or a file in the way was not written by a simulation.

    Examples
    --------
    >>> _ = heatfit.copy_examples("studies")
    >>> heatfit.simulate("studies/double-pipe/simulation.toml", "trial", seed=1).as_posix()
    'trial/study.toml'
    """
    recipe, out = Path(recipe), Path(out)
    file = read_study_file(recipe)
    try:
        kind = load_kind(file.data.get("kind"))
    except InputError as error:
        raise error.within(recipe.name) from None
    if kind.simulate is None:
        raise InputError("bad_value", file.place("kind"), "This kind of study has no logs to simulate.")
    seed = file.data.get("seed", 0) if seed is None else seed
    files = kind.simulate(file, seed)
    command = f"# Command, run in this folder: heatfit simulate {recipe.name} --out . --seed {seed}"
    files[FILE_NAME] = f"{SIMULATED_MARK}\n{command}\n\n{files[FILE_NAME]}"
    if out.resolve() != recipe.resolve().parent:
        files.setdefault(recipe.name, f"{SIMULATED_MARK}\n{file.text.removeprefix(SIMULATED_MARK).lstrip()}")
    for target in (out / name for name in files):
        if target.exists() and read_bytes(target, len(SIMULATED_MARK)) != SIMULATED_MARK.encode():
            message = "This file was not written by a simulation, and stays as it is. Choose an empty folder."
            raise InputError("would_overwrite", str(target), message)
    for name, text in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text(text, "utf-8", newline="\n")
    return out / FILE_NAME
