"""`motion` and `fourbar`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import click

import synth
from atlas import pictures
from atlas.cli import options
from atlas.cli.output import list_records, note, show_record
from synth import KinatlasError, RequestError

if TYPE_CHECKING:
    from synth import Linkage, SingularPosition


@click.command()
@click.argument("file")
@options.steps
@click.option(
    "--speed", type=options.number, default=1, help="Of the input: rad/s or length/s. [1]"
)
@click.option("--acceleration", type=options.number, default=0, help="Of the input. [0]")
@click.option(
    "--at-change-point",
    type=click.Choice(["smooth", "switch"]),
    default="smooth",
    help="Go on smoothly, or take the other branch. [smooth]",
)
@click.option("--forces", is_flag=True, help="Add joint reactions, driving effort and efficiency.")
@click.option("--singular", is_flag=True, help="List the singular positions, and not the rows.")
@options.plot
@click.option("--animate", metavar="PATH", help="Write an .svg or .html file that a browser plays.")
@click.option("--trace", multiple=True, metavar="NAME", help="A point or link to draw. Repeatable.")
@options.force
@options.encoding
@options.listing
def motion(
    file: str,
    steps: int,
    speed: float,
    acceleration: float,
    at_change_point: str,
    forces: bool,
    singular: bool,
    plot: str | None,
    animate: str | None,
    trace: tuple[str, ...],
    force: bool,
    encoding: str | None,
    form: str,
) -> None:
    """Find a linkage's positions, velocities and accelerations.

    \b
    Example:
      kinatlas export jansen --format linkage --out leg.toml
      kinatlas motion leg.toml --steps 12 --animate leg.html
    """
    if plot:
        pictures.require_picture(plot, force)
    if animate:
        pictures.require_picture(animate, force, pictures.ANIMATIONS)
    with opened_linkage(file, encoding) as linkage:
        moved = partial(
            synth.move,
            linkage,
            speed=speed,
            acceleration=acceleration,
            at_change_point=at_change_point,
            forces=forces,
        )
        found = moved(steps)
    if (plot or animate) and len(found.columns["q"]):
        from atlas.drawing.moving import frames_for

        if plot:
            pictures.plot(moved(4 * frames_for(linkage)), plot, trace=trace, force=force)
        if animate:
            pictures.animate(moved(frames_for(linkage)), animate, trace=trace, force=force)
    if singular:
        list_records((each.to_record() for each in found.singular_positions), form)
    else:
        list_records(found.to_records(), form, list(found.columns))
    for position in found.singular_positions:
        if position.action != "stop":
            note(_change_point(position, at_change_point))
    if found.reachable:
        low, high = (
            f"{end:.9g}" if math.isfinite(end) else "no limit found" for end in found.reachable
        )
        raise KinatlasError(
            f"{_named(found.singular_positions[-1])} The input can reach from {low} to {high}."
        )


@contextmanager
def opened_linkage(file: str, encoding: str | None) -> Iterator[Linkage]:
    """Some faults of a file show only once it moves. They too get the file's name."""
    from atlas.loading import naming_the_file, read_linkage

    with naming_the_file(file):
        yield read_linkage(file, encoding=encoding)


def _named(position: SingularPosition) -> str:
    types, group = " and ".join(position.types), ", ".join(position.group)
    return (
        f"{position.kind.capitalize()} at q = {position.q:.9g} (type {types}) in the group {group}."
    )


def _change_point(position: SingularPosition, wanted: str) -> str:
    if position.action == "switch":
        jumps = [f"{name}.omega by {jump:+.6g}" for name, jump in position.omega_jumps.items()]
        jumps += [f"{name} by {jump:.6g}" for name, jump in position.speed_jumps.items()]
        listed = ", ".join(jumps) or "none"
        return f"{_named(position)} It switched branch, with a jump in velocity: {listed}."
    forced = " No other branch can be taken with the input moving." * (wanted == "switch")
    return f"{_named(position)} It went on smoothly.{forced}"


@click.command(context_settings={"ignore_unknown_options": True})  # so that -1 gets its own reason
@click.argument("ratios", nargs=-1, metavar="P1 P2 P3")
@click.option(
    "--lengths", nargs=4, metavar="FRAME CRANK COUPLER OUTPUT", help="Give lengths, not ratios."
)
@click.option(
    "--clearance", metavar="D", help="Total play of the joints, in the unit of the lengths."
)
@click.option("--diagram", metavar="PATH", help="Draw the P2-P3 plane: .svg, .png, .pdf or .dxf.")
@options.force
@options.listing
def fourbar(
    ratios: tuple[str, ...],
    lengths: tuple[str, ...] | None,
    clearance: str | None,
    diagram: str | None,
    force: bool,
    form: str,
) -> None:
    """Classify a four-bar by its crank, coupler and output over its frame.

    \b
    Example:
      kinatlas fourbar 1/2 1 1,5 --clearance 0.01
    """
    if unknown := [word for word in ratios if word.startswith("--")]:
        raise click.NoSuchOption(unknown[0], ctx=click.get_current_context())
    if len(ratios) != (0 if lengths else 3):
        raise RequestError("Give P1 P2 P3, or --lengths with the frame, crank, coupler and output.")
    frame, crank, coupler, output = lengths or ("1", *ratios)
    found = synth.fourbar(crank, coupler, output, frame=frame, clearance=clearance)
    if diagram:
        pictures.plot(found, diagram, force=force)
    show_record(found.to_record(), form)
