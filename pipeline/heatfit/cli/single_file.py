"""The commands that work on one file."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import heatfit
from heatfit.cli.output import print_json, print_line, print_notices, print_rows, refusing_bad_input
from heatfit.cli.read_flags import with_read_flags
from heatfit.messages import InputError
from heatfit.report.symbols import notation_named
from heatfit.sentences import symbols
from heatfit.studies import load_kind

Json = Annotated[bool, Option("--json", help="Print one JSON document.")]
PlotFile = Annotated[Path | None, Option("--plot", metavar="FILE", help="Save the figure as .png, .svg or .pdf.")]


def save_plot(result: Any, plot: Path | None, *sources: Path) -> None:
    if plot and plot.exists() and any(map(plot.samefile, sources)):
        raise InputError("would_overwrite", str(plot), "This is the input file. Give the figure another name.")
    if plot:
        figure = result.figure()
        figure.save(plot)
        print_notices("warning", figure.warnings)


@with_read_flags
def inspect(
    log: Annotated[Path, Argument(help="A log, sheet or workbook.")],
    as_json: Json = False,
    as_csv: Annotated[bool, Option("--csv", help="Print the file as a clean table.")] = False,
    plot: PlotFile = None,
    options: Any = None,
) -> None:
    """Say how a file was read and what is in it."""
    if as_json and as_csv:
        raise typer.BadParameter("Give --json or --csv, not both.")
    with refusing_bad_input(as_json):
        found = heatfit.inspect_log(log, options)
        save_plot(found, plot, log)
        clean_table = found.to_csv().encode() if as_csv else b""
    print_notices("warning", found.warnings)
    if as_json:
        print_json(found.data)
    elif as_csv:
        sys.stdout.buffer.write(clean_table)
    else:
        duration = f"{found.duration_s:.10g} s" if found.duration_s is not None else "no time column"
        print_rows([*found.detected.items(), ("rows", str(found.rows)), ("duration", duration)])
        print_line("")
        rows = [["channel", "unit", "count", "missing", "first", "last", "min", "max"]]
        for channel in found.channels:
            name, unit, *numbers, _ = vars(channel).values()
            rows.append([name, unit or "–", *("–" if number is None else f"{number:.7g}" for number in numbers)])
        print_rows(rows)


def _transient_rows(result: Any) -> list[tuple[str, str]]:
    def with_interval(estimate: Any, unit: str) -> str:
        return f"{estimate} {unit} (95 %: {estimate.interval_text})"

    data = result.data
    rows = [
        ("window", f"{result.window_s[0]:g} to {result.window_s[1]:g} s, {result.mode}"),
        ("rate", with_interval(result.rate, "1/s") + ", the plain ln-time line"),
        ("time constant", f"{1 / result.rate.value:.4g} s"),
    ]
    if data["fitted_s"]:
        where = f" at {result.temperature:.1f} °C"
        rows.append(("corrected rate", with_interval(result.corrected_rate, "1/s") + where))
    if changes := data["corrections"]:
        names = {"offset": "offset", "probe_lag": "lag", "side_heat": "losses and sources", "wall": "wall"}
        rows.append(("corrected for", ", ".join(f"{name} {100 * changes[key]:+z.1f} %" for key, name in names.items())))
    if result.UA:
        rows.append((symbols("UA"), with_interval(result.UA, "W/K")))
    rows.append((symbols("k"), with_interval(result.k, "W/(m² K)") if result.k else "needs --mass, --cp and --area"))
    if result.biot:
        rows.append(("Biot number", f"{result.biot:.2g}"))
    if result.k and data["fitted_s"]:
        rows.append(("uncorrected " + symbols("k"), f"{result.k_line} W/(m² K)"))
    shares = ", ".join(
        f"{part['source']} {100 * part['share']:.0f} %" for part in data["budget"] if part["share"] > 0.05
    )
    return [*rows, ("uncertainty", "scatter only; see --sensor-uncertainty" if data["scatter_only"] else shares)]


@with_read_flags
def transient(
    logs: Annotated[list[Path], Argument(metavar="LOG...", help="The log of one run. Several are joined by time.")],
    batch: Annotated[list[str], Option(metavar="COLUMN", help="The batch temperature. Repeat it to average several.")],
    service: Annotated[str, Option(help='A column or a value, of temperature or steam pressure, as in "25 degC".')],
    begin: Annotated[str | None, Option("--from", metavar="TIME", help='As in the log, or "20 min".')] = None,
    end: Annotated[str | None, Option("--to", metavar="TIME", help="An end that is left out is found.")] = None,
    mass: Annotated[str | None, Option(help='The mass, as in "290 kg" or "290 +/- 1.5 kg".')] = None,
    cp: Annotated[str | None, Option(help='The specific heat, as in "4.18 kJ/(kg K)".')] = None,
    area: Annotated[str | None, Option(help='As in "1.87 m2".')] = None,
    volume: Annotated[str | None, Option(help='In place of --mass, as in "40 L"; it needs --fluid.')] = None,
    fluid: Annotated[str | None, Option(help='A pure liquid, such as "water", in place of --cp.')] = None,
    flow: Annotated[str | None, Option(help="The flow of water entering at --service: a column or a value.")] = None,
    temperature_unit: Annotated[str | None, Option(help="degC, degF or K, where the log states none.")] = None,
    sensor_uncertainty: Annotated[str | None, Option(help='Each thermometer\'s offset, as in "0.2 K".')] = None,
    heat_loss: Annotated[str | None, Option(help='To the room, as in "5 +/- 2 W/K"; else it is fitted.')] = None,
    room: Annotated[str | None, Option(help='The room\'s temperature, as in "22 degC".')] = None,
    probe_lag: Annotated[str | None, Option(help='The batch probe\'s time constant, as in "8 s".')] = None,
    wall_heat_capacity: Annotated[str | None, Option(help='The wall\'s heat capacity, as in "86 kJ/K".')] = None,
    solid: Annotated[str | None, Option(metavar="SHAPE", help="For a solid: cylinder, sphere, plate or other.")] = None,
    diameter: Annotated[str | None, Option(help='The diameter of a solid, as in "12 mm".')] = None,
    length: Annotated[str | None, Option(help="The length of a solid cylinder whose --mass is given.")] = None,
    thickness: Annotated[str | None, Option(help="The thickness of a solid plate.")] = None,
    material: Annotated[str | None, Option(help='The material of a solid, such as "copper".')] = None,
    density: Annotated[str | None, Option(help="The density of a solid; with --cp, it replaces --material.")] = None,
    conductivity: Annotated[str | None, Option(help="The conductivity of a solid, for its Biot number.")] = None,
    corrections: Annotated[
        bool, Option(" /--no-corrections", help="Give the plain line only.", show_default=False)
    ] = True,
    notation: Annotated[str, Option(metavar="k|U", help="Symbols: k, α, F, t, τ, or U, h, A, T, t.")] = "k",
    as_json: Json = False,
    plot: PlotFile = None,
    options: Any = None,
) -> None:
    """Fit one log's ln-time line, and k."""
    try:
        notation = notation_named(notation)
    except InputError as error:
        raise typer.BadParameter(error.message, param_hint="--notation") from None
    body = {"shape": solid, "diameter": diameter, "length": length, "thickness": thickness}
    body |= {"material": material, "density": density, "conductivity": conductivity}
    body = {key: value for key, value in body.items() if value}
    if body and not solid:
        raise typer.BadParameter("This describes a solid. Add --solid with its shape.", param_hint=f"--{min(body)}")
    with refusing_bad_input(as_json):
        result = heatfit.transient(
            logs,
            batch,
            service,
            start=begin,
            stop=end,
            mass=mass,
            cp=cp,
            area=area,
            volume=volume,
            fluid=fluid,
            flow=flow,
            temperature_unit=temperature_unit,
            sensor_uncertainty=sensor_uncertainty,
            heat_loss=heat_loss,
            room=room,
            probe_lag=probe_lag,
            wall_heat_capacity=wall_heat_capacity,
            corrections=corrections,
            options=options,
            solid=body,
        )
        shown, rows = result, _transient_rows(result)
        if notation == "U":
            from heatfit.report.notation import Translator

            warnings, figure, rows = Translator("U", load_kind("convection" if solid else "vessel").symbols).rewrite(
                (result.warnings, result._plot, rows)
            )
            shown = replace(result, warnings=warnings, _plot=figure)
        save_plot(shown, plot, *logs)
    print_notices("warning", shown.warnings)
    if as_json:
        print_json(result.data)
        return
    print_rows(rows)
