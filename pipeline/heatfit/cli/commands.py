"""The commands, gathered into one program."""

from typing import Annotated

import typer

from heatfit.cli import fit, folders, single_file

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # rich would delete a unit such as [kg/s] from a message
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    folders.run,
    single_file.inspect,
    single_file.transient,
    fit.fit,
    folders.init,
    folders.example,
    folders.simulate,
):
    app.command()(command)
app.command("open")(folders.open_page)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"heatfit {version('heatfit')}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Reduce heat-transfer experiments: from logger files to k, correlations, error bars and a report."""
