"""The command that fits a correlation to tables."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import heatfit
from heatfit.cli.output import print_json, print_line, print_notices, print_rows, refusing_bad_input
from heatfit.cli.read_flags import with_read_flags
from heatfit.cli.single_file import Json, PlotFile, save_plot
from heatfit.messages import InputError
from heatfit.sentences import number_text

Several = list[str] | None


class Space(StrEnum):
    log = "log"
    linear = "linear"


def _pairs(items: Several, flag: str, example: str) -> dict[str, str]:
    if any("=" not in item for item in items or ()):
        raise typer.BadParameter(f"Write NAME=VALUE, as in {example}.", param_hint=flag)
    return {name.strip(): value.strip() for name, _, value in (item.rpartition("=") for item in items or ())}


def _bounds(items: Several) -> dict[str, tuple[float | None, float | None]]:
    found = {}
    for name, text in _pairs(items, "--bounds", "a=0:1").items():
        try:
            low, high = (float(end) if end.strip() else None for end in text.split(":"))
        except ValueError:
            raise typer.BadParameter("Write NAME=LOW:HIGH, as in a=0:1 or N0=0:", param_hint="--bounds") from None
        found[name] = (low, high)
    return found


def _save_correlations(result: Any, path: Path, tables: list[Path]) -> None:
    """With several groups, each gets its label after the name."""
    targets: dict[Path, Any] = {}
    for number, each in enumerate(result.fits, 1):
        label = re.sub(r"[^\w.-]+", "-", each.group or "").strip("-").lower()
        target = path.with_stem(f"{path.stem}-{label}") if len(result.fits) > 1 else path
        targets[target.with_stem(f"{target.stem}-{number}") if target in targets else target] = each.group
    for target, group in targets.items():
        if target.suffix != ".json" or (target.exists() and any(map(target.samefile, tables))):
            raise InputError("would_overwrite", str(target), "Give the correlation a name of its own, ending in .json.")
        result.correlation(group).save(target)


def _print_fits(result: Any, by: str | None, run: str | None) -> None:
    from heatfit.quick.refit.results import percent_text  # here, so that --help starts without the fitting code

    names = [
        name if result.fits[0].coefficient is None else name[0].lower() + name[1:]
        for name in result.constants(result.fits[0])
    ]
    constants = [[by or "", "points", *names, "scatter"]]
    deviations = [[by or "", "mean deviation", "largest", "within 10, 20, 30 %", "holds for"]]
    for each in result.fits:
        estimates = [str(estimate or "–") for estimate in result.constants(each).values()]
        constants.append([each.group or "", str(each.points), *estimates, percent_text(each.scatter)])
        own = each.deviations
        within = ", ".join(f"{100 * share:.0f}" for share in (own.within_10, own.within_20, own.within_30))
        ranges = "; ".join(
            f"{name} {number_text(low)} to {number_text(high)}" for name, (low, high) in each.ranges.items()
        )
        deviations.append(
            [each.group or "", percent_text(own.mean), percent_text(own.largest, 3, "+"), f"{within} %", ranges]
        )
    print_rows([row if by else row[1:] for row in constants])
    source = f"the scatter between and within each {run}" if run else "the scatter of independent rows"
    print_line(
        f"± is one standard uncertainty, from {source}. Least squares on {'ln y' if result.space == 'log' else 'y'}."
    )
    print_line("")
    print_rows([row if by else row[1:] for row in deviations])
    if result.differences:
        print_line("\n" + "\n".join(result.difference_sentences()))
    if result.comparison:
        print_line("")
        print_rows(result.comparison_rows())
    if result.data["source"] == "simulated":
        print_line("The points are simulated.")


@with_read_flags
def fit(
    table: Annotated[list[Path], Argument(help="Tables with one point to a row, or studies. Several are pooled.")],
    y: Annotated[str, Option("--y", metavar="COLUMN", help="The column to be fitted.")],
    x: Annotated[Several, Option("--x", metavar="COLUMN", help="Repeat it for several factors.")] = None,
    model: Annotated[str | None, Option(metavar="FORMULA", help='In place of --x, as "N0 + C * Re**a".')] = None,
    fix: Annotated[Several, Option(metavar="NAME=VALUE", help="An exponent, as in Pr=1/3. Repeatable.")] = None,
    guess: Annotated[Several, Option("--guess", metavar="NAME=VALUE", help="A starting value in the model.")] = None,
    bounds: Annotated[Several, Option(metavar="NAME=LOW:HIGH", help="For a constant of the model.")] = None,
    run: Annotated[str | None, Option(metavar="COLUMN", help="Rows with the same value share their errors.")] = None,
    uncertainty: Annotated[Several, Option(metavar="OF=COLUMN", help="Weigh by it, as in Nu=u_Nu.")] = None,
    by: Annotated[str | None, Option(metavar="COLUMN", help="Fit each value of this column apart.")] = None,
    share: Annotated[Several, Option(metavar="NAME", help="An exponent that the groups have in common.")] = None,
    compare: Annotated[Several, Option(metavar="FORM", help="Another formula, Re=2/3, Pr=free or bend.")] = None,
    space: Annotated[Space, Option(help="Least squares on the logarithms, or on y itself.")] = Space.log,
    as_json: Json = False,
    plot: PlotFile = None,
    save: Annotated[Path | None, Option(metavar="FILE", help="Save the correlation as .json.")] = None,
    options: Any = None,
) -> None:
    """Fit a power law or any formula through tables, in their own units."""
    if bool(x) == (model is not None) and (model is not None or not fix):
        raise typer.BadParameter("Give --x or --model, and not both.")
    settings: dict[str, Any] = {
        "fix": _pairs(fix, "--fix", "Pr=1/3"),
        "guess": _pairs(guess, "--guess", "a=0.7"),
        "bounds": _bounds(bounds),
        "uncertainty": _pairs(uncertainty, "--uncertainty", "Nu=u_Nu"),
        "share": share or (),
        "compare": compare or (),
    }
    with refusing_bad_input(as_json):
        result = heatfit.fit_table(
            table, y, x, model=model, run=run, by=by, space=space.value, options=options, **settings
        )
        save_plot(result, plot, *table)
        if save:
            _save_correlations(result, save, table)
    print_notices("warning", result.warnings)
    print_notices("error", result.left_out)
    if as_json:
        print_json(result.data)
    else:
        _print_fits(result, by, run)
    if result.left_out:
        raise typer.Exit(1)
