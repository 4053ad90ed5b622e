"""What a release shows to its users, as plain data. Run as a module, it writes the fixtures; see README.md."""

import contextlib
import hashlib
import importlib
import inspect
import json
import re
import shlex
import shutil
import sys
import tempfile
import typing
from pathlib import Path

import typer.main
from pydantic import BaseModel
from typer.testing import CliRunner

import heatfit
from heatfit.cli import app
from heatfit.schema import Section
from heatfit.studies import KINDS, load_kind

RAW_DATA = Path(__file__).parents[2] / "raw_data"
PAGES = {
    "vessel": "vimmer-1973",
    "boiling": "danilova-1967",
    "exchanger": "double-pipe",
    "heating-time": "manual",
    "three-fluid": "manual",
    "exergy": "manual",
}
"""The pages that show a study file, each with the folder in which its paths hold."""
CHECKED_APART = re.compile(r"\w+Run|\w+Recipe|Case|StreamChannels|Law|CorrelationSpec")
"""The schemas that no study's own schema leads to."""
MAIN_NUMBER = re.compile(
    r"(correlations\.[^.]+\.\w+|nusselt\.\w+|runs\.\d+\.k(_line)?)\.(value|u)"
    r"|cases\.\d+\.(time|outlet\.\d|mean_difference|terminal_difference)"
)
RUN_SHEET = """id,series,speed (rpm),mass (kg),from,to,logs
H01,impeller,20,295,3 min,15 min,logs/H01.csv;logs/H01-condensate.csv
C04,impeller,120,,,,logs/C04.csv;logs/C04-rotameter.csv
"""
JSON_COMMANDS = (
    "inspect studies/vimmer-1973/logs/H01.csv",
    "inspect missing.csv",
    "transient studies/vimmer-1973/logs/H01.csv --batch T1 --service Steam"
    " --mass '295 +/- 2 kg' --cp '3.1 kJ/(kg K)' --area '1.87 m2'",
    "fit studies/double-pipe/logs/A.csv --y 'Hot out' --x 'Hot flow'",
)


def signatures():
    """Each public function's parameters as [name, kind, default]. A default that is a function counts as "..."."""

    def default(parameter):
        if parameter.default is parameter.empty:
            return None
        return "..." if callable(parameter.default) else repr(parameter.default)

    public = {name: getattr(heatfit, name) for name in heatfit.__all__}
    return {
        name: [[p.name, p.kind.name, default(p)] for p in inspect.signature(thing).parameters.values()]
        for name, thing in public.items()
        if name != "ReadOptions"  # its keywords are among the keys
    }


def flags():
    """Each command's arguments, by position, and flags: whether it is required, takes no value, and may be repeated."""
    top, found = typer.main.get_command(app), {}
    for name, command in {"heatfit": top, **top.commands}.items():
        for position, p in enumerate(command.params):
            spellings = [*p.opts, *p.secondary_opts] if p.param_type_name == "option" else [f"argument {position + 1}"]
            for spelling in spellings:
                found[f"{name} {spelling}"] = [p.required, getattr(p, "is_flag", False), p.multiple]
    return found


def _keys(annotation, path, above=()):
    if typing.get_origin(annotation) is typing.Literal:
        yield from ((path, f"= {choice}", False) for choice in typing.get_args(annotation))
    elif parts := typing.get_args(annotation):
        for part in parts:
            yield from _keys(part, path, above)
    elif inspect.isclass(annotation) and issubclass(annotation, BaseModel) and annotation not in above:
        annotation.model_rebuild()
        for name, field in annotation.model_fields.items():
            yield path, name, field.is_required()
            yield from _keys(field.annotation, f"{path}.{name}", (*above, annotation))


def _tables(model=Section):
    for each in model.__subclasses__():
        yield each
        yield from _tables(each)


def keys():
    """Each table's keys, with whether they are required, and the words that a key takes, as "= word"."""
    roots = {kind: load_kind(kind).spec for kind in KINDS}
    for model in _tables():
        if model.__module__.startswith("heatfit.") and CHECKED_APART.fullmatch(model.__name__):
            folder = model.__module__.split(".")[2]
            roots[f"{folder} Case" if model.__name__ == "Case" else model.__name__] = model
    found = {}
    for name, model in roots.items():
        for table, key, required in _keys(model, name):
            found.setdefault(table, {})[key] = required
    return found


def fields(value, path=""):
    """The path and JSON type of each field that is not null. The entries of a list share one path."""
    if isinstance(value, dict) and {"value", "u", "ci95"} <= value.keys():
        yield f"{path}: estimate"
        value = {key: inner for key, inner in value.items() if key not in ("value", "u", "ci95")}
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        yield f"{path}: list"
        for inner in value:
            yield from fields(inner, f"{path}[]")
    elif value is not None:
        yield f"{path}: {({bool: 'boolean', str: 'text'}).get(type(value), 'number')}"


def numbers(value, path=""):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield path, float(f"{value:.7g}")


def outline(study):
    """The names that a program finds in a study's result, and its main numbers."""
    result = heatfit.reduce_study(study)
    data = json.loads(result.to_json())
    return {
        "left_out": [notice.code for notice in result.left_out],
        "fields": sorted(set(fields(data))),
        "tables": {name: list(result.to_frame(name).columns) for name in result.tables},
        "figures": list(result.figures),
        "numbers": {path: number for path, number in numbers(data) if MAIN_NUMBER.fullmatch(path)},
    }


def printed(command):
    """The fields of the JSON that a command prints."""
    answer = CliRunner().invoke(app, [*shlex.split(command), "--json"], catch_exceptions=False)
    return {"status": answer.exit_code, "fields": sorted(set(fields(json.loads(answer.stdout))))}


def answers(release):
    """What the release's program gets from its calls."""
    program = importlib.import_module(f"release.calls_{release.name.replace('.', '_')}")
    return {name: answer for part in program.PARTS for name, answer in part()}


def lay_out(release, folder):
    """The release's studies in `folder`, with the bundled logs that they share with today's."""
    shutil.copytree(release / "studies", folder)
    for logs in json.loads((release / "logs.json").read_bytes()):
        shutil.copytree(RAW_DATA / logs, folder / logs)
    return folder


def logs_digest(folder):
    return hashlib.sha256(b"".join(p.name.encode() + p.read_bytes() for p in sorted(folder.iterdir()))).hexdigest()


def _blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def _examples(source):
    """The manual's code and commands, and the code of two notebooks."""
    python = {"python.md": _blocks(source / "docs/python.md", "python")[0]}
    for path in sorted(source.glob("notebooks/[14]-*.ipynb")):  # the others mostly reduce the bundled studies again
        cells = json.loads(path.read_bytes())["cells"]
        python[path.name] = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    pages = {}
    for page in (source / "README.md", source / "docs/guide.md"):
        steps = re.findall(r"```(console|toml)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        pages[page.name] = [s for kind, text in steps for s in (text.splitlines() if kind == "console" else [text])]
    return {"python": python, "console": pages}


def _copy_studies(source, studies):
    shutil.copytree(source / "raw_data", studies, ignore=shutil.ignore_patterns("logs", "README.md"))
    for page, folder in PAGES.items():
        (studies / folder).mkdir(exist_ok=True)
        (studies / folder / f"{page}.toml").write_text(_blocks(source / f"docs/{page}.md", "toml")[0], "utf-8")
    vessel = (studies / "vimmer-1973/vessel.toml").read_text("utf-8").split("[[runs]]")[0]
    (studies / "vimmer-1973/runs.csv").write_text(RUN_SHEET, "utf-8")
    (studies / "vimmer-1973/run-sheet.toml").write_text(f'runs = "runs.csv"\n{vessel}'.rstrip() + "\n", "utf-8")


def record(source, release):
    """Write the fixtures of the release in `source`, which must be the heatfit that is imported."""

    def save(name, content):
        lines = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items())
        (release / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    assert Path(heatfit.__file__).is_relative_to(source)
    _copy_studies(source, release / "studies")
    logs = sorted(source.glob("raw_data/*/logs"))
    save("logs.json", {f"{folder.parent.name}/logs": logs_digest(folder) for folder in logs})
    save("examples.json", _examples(source))
    for part in (signatures, flags, keys):
        save(f"{part.__name__}.json", part())
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        studies = lay_out(release, Path("studies"))
        files = [path for path in sorted(studies.glob("*/*.toml")) if path.name != "simulation.toml"]
        save("outlines.json", {path.relative_to(studies).as_posix(): outline(path) for path in files})
        save("printed.json", {command: printed(command) for command in JSON_COMMANDS})
        save("calls.json", answers(release))
        heatfit.run(studies / "tuma-1971", "results", figures=False)
        shutil.copytree("results", release / "results", ignore=shutil.ignore_patterns(".heatfit-lock"))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
