"""`invariants`, `flywheel` and `tolerance`: the sums by which candidates are compared."""

from __future__ import annotations

from dataclasses import replace
from functools import partial, reduce
from itertools import product
from typing import TYPE_CHECKING

import click

import synth
from atlas.cli import options, tabulating
from atlas.cli.output import list_records, show_record
from atlas.cli.tabulating import Tabulator
from synth import RequestError
from synth.errors import quoted

if TYPE_CHECKING:
    from synth import Stroke

_TWO_NUMBERS = (options.number, options.number)
_OUTPUT_HELP = "A link, a slider as block/guide, or a point's coordinate as P.x."


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--output", "outputs", multiple=True, metavar="NAME", help=_OUTPUT_HELP)
@click.option("--law", "laws", multiple=True, metavar="NAME", help="harmonic, cycloidal or 3-4-5.")
@click.option(
    "--geneva", "genevas", multiple=True, metavar="Z", help="A Geneva drive with Z slots."
)
@click.option(
    "--elliptic", "elliptics", multiple=True, metavar="E", help="Elliptic gears of eccentricity E."
)
@click.option(
    "--series", multiple=True, metavar="STAGES", help='As in "elliptic=0.2 + press.toml=ram".'
)
@click.option("--peaks", is_flag=True, help="Give B, C, D and U for each candidate, not the table.")
@click.option("--load", type=options.number, metavar="P", help="The static load for U. [0]")
@click.option(
    "--cam", type=_TWO_NUMBERS, metavar="BASE RISE", help="Size a cam: strokes, and degrees."
)
@click.option(
    "--idle-ratio", type=_TWO_NUMBERS, metavar="WORK IDLE", help="Even the power for these loads."
)
@click.option(
    "--efficiencies", type=_TWO_NUMBERS, metavar="WORK IDLE", help="For --idle-ratio. [1 1]"
)
@tabulating.tabulator
@options.listing
def invariants(
    files: tuple[str, ...],
    outputs: tuple[str, ...],
    laws: tuple[str, ...],
    genevas: tuple[str, ...],
    elliptics: tuple[str, ...],
    series: tuple[str, ...],
    peaks: bool,
    load: float | None,
    cam: tuple[float, float] | None,
    idle_ratio: tuple[float, float] | None,
    efficiencies: tuple[float, float] | None,
    tabulator: Tabulator,
    form: str,
) -> None:
    """Compare strokes by their similarity invariants.

    Every candidate option can be repeated. Give --output once, or once for each FILE.

    \b
    Example:
      kinatlas invariants --law cycloidal --geneva 4 --geneva 6 --peaks
    """
    if efficiencies and not idle_ratio:
        raise RequestError("--efficiencies goes with --idle-ratio.")
    stroke = partial(_stroke, tabulator=tabulator)
    strokes = [_of_file(file, output, tabulator) for file, output in _paired(files, outputs)]
    for kind, given in (("law", laws), ("geneva", genevas), ("elliptic", elliptics)):
        strokes += [stroke(f"{kind}={value}") for value in given]
    strokes += [reduce(synth.Stroke.then, map(stroke, text.split("+"))) for text in series]
    if not strokes:
        raise RequestError("Give a FILE with --output, or --law, --geneva, --elliptic or --series.")
    records = []
    for each in strokes if peaks or load is not None or cam or idle_ratio else ():
        records.append({"name": each.name} | synth.peaks(each, load or 0)._asdict())
        if cam:
            records[-1] |= synth.cam(each, *cam)._asdict()
        if idle_ratio:
            records[-1]["idle_ratio"] = synth.idle_ratio(each, idle_ratio, efficiencies or (1, 1))
    table = tabulator.table(partial(synth.invariants, strokes))
    list_records(records or table.to_records(), form)


@click.command()
@click.argument("file")
@click.option("--speed", type=options.number, required=True, help="The mean speed, in rad/s.")
@click.option(
    "--fluctuation", type=options.number, help="Find the flywheel for this, such as 1/20."
)
@click.option(
    "--flywheel", "inertia", type=options.number, help="Or give the flywheel's inertia. [0]"
)
@click.option("--rows", is_flag=True, help="Give the speed round the cycle, not the summary.")
@tabulating.tabulator
@options.listing
def flywheel(
    file: str,
    speed: float,
    fluctuation: float | None,
    inertia: float | None,
    rows: bool,
    tabulator: Tabulator,
    form: str,
) -> None:
    """Find the true speed of the main shaft, and its flywheel.

    \b
    Example:
      kinatlas flywheel press.toml --speed 10 --fluctuation 1/20
    """
    with tabulator.linkage(file) as linkage:
        run = partial(
            synth.steady_running, linkage, speed, fluctuation=fluctuation, flywheel=inertia
        )
        running = tabulator.table(run)
    if rows:
        list_records(running.to_records(), form)
    else:
        show_record(running.to_record(), form)


@click.command()
@click.argument("file")
@click.option("--output", required=True, metavar="NAME", help=_OUTPUT_HELP)
@click.option(
    "--error",
    "errors",
    multiple=True,
    required=True,
    metavar="A,B=E",
    help="B lies E further from A. Repeatable.",
)
@tabulating.tabulator
@options.listing
def tolerance(
    file: str, output: str, errors: tuple[str, ...], tabulator: Tabulator, form: str
) -> None:
    """Find the error of an output that errors of length cause.

    \b
    Example:
      kinatlas tolerance press.toml --output ram --error A,B=0.001
    """
    with tabulator.linkage(file) as linkage:
        given = [_length_error(text) for text in errors]
        table = tabulator.table(partial(synth.output_error, linkage, output, given))
    list_records(table.to_records(), form)


def _paired(files: tuple[str, ...], outputs: tuple[str, ...]) -> list[tuple[str, str]]:
    if bool(files) != bool(outputs) or (
        1 not in (len(files), len(outputs)) and len(files) != len(outputs)
    ):
        raise RequestError("A FILE needs --output NAME: one for all files, or one for each.")
    return list(
        zip(files, outputs, strict=True) if len(files) == len(outputs) else product(files, outputs)
    )


def _stroke(text: str, tabulator: Tabulator) -> Stroke:
    kind, equals, value = (part.strip() for part in text.rpartition("="))
    if not equals:
        raise RequestError(
            f"A stage is law=NAME, geneva=Z, elliptic=E or FILE=OUTPUT, not {quoted(text)}."
        )
    if kind == "law":
        return synth.Stroke.law(value.lower())
    if kind == "geneva":
        return synth.Stroke.geneva(options.number(value))
    if kind == "elliptic":
        return synth.Stroke.elliptic(options.number(value))
    return _of_file(kind, value, tabulator)


def _of_file(file: str, output: str, tabulator: Tabulator) -> Stroke:
    with tabulator.linkage(file) as linkage:
        return replace(synth.Stroke.of_linkage(linkage, output), name=f"{file} {output}")


def _length_error(text: str) -> tuple[str, str, float]:
    points, _, size = text.rpartition("=")
    start, comma, end = points.partition("," if "," in points else "-")
    if not comma:
        raise RequestError(
            f"An error is two points and a length, as in A,B=0.01, not {quoted(text)}."
        )
    return start.strip(), end.strip(), options.number(size)
