"""`generate`, `query` and `coverage`, which work on the atlas."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from atlas.cli import options
from atlas.cli.output import counted, list_records, note, progress_bar, saying_what_is_missing
from synth import Selection

if TYPE_CHECKING:
    from atlas import Atlas


@click.command()
@options.selection
@options.atlas
@options.jobs
def generate(selection: Selection, atlas: Atlas, jobs: int | None) -> None:
    """Add chains to the atlas. It resumes, and never repeats finished work.

    \b
    Example:
      kinatlas generate -W 1 -K 1..5
    """
    try:
        with progress_bar("Generating") as progress:
            added = atlas.generate(selection, jobs=jobs, progress=progress)
    except KeyboardInterrupt:
        note("What was stored is kept, and the same command goes on from there.")
        raise
    held = atlas.count(selection)
    click.echo(
        f"Added {counted(added, 'chain')}. {atlas.path} holds all {held:,} of this selection."
    )


@click.command()
@options.filtered_selection
@click.option("--count", "only_count", is_flag=True, help="Print only how many there are.")
@click.option("--limit", type=click.IntRange(0), metavar="N", help="List at most so many.")
@click.option(
    "--offset", type=click.IntRange(0), default=0, metavar="N", help="Skip so many first."
)
@options.atlas
@options.listing
def query(
    selection: Selection, only_count: bool, limit: int | None, offset: int, atlas: Atlas, form: str
) -> None:
    """List stored chains, in a stable order.

    \b
    Example:
      kinatlas query --code "[10.2000]/6" --planar --limit 20
    """
    with saying_what_is_missing(atlas, selection) as complete:
        if only_count:
            click.echo(atlas.count(selection, partial=True))
            return
        found = atlas.query(selection, limit=limit, offset=offset, partial=True)
        columns = ["id", "code", "automorphisms", "planar", "joints"]
        if any(row.p2 for row in atlas.coverage(selection)):
            columns.append("higher_pairs")
        listed = list_records((chain.to_record() for chain in found), form, columns)
        if complete and not listed and not offset and limit != 0:
            note("No such chain exists. The atlas is complete for this selection.")


@click.command()
@options.selection
@options.atlas
@options.listing
def coverage(selection: Selection, atlas: Atlas, form: str) -> None:
    """Show what is complete, partial or absent.

    A range that is not listed has never been generated into.

    \b
    Example:
      kinatlas coverage
    """
    if not list_records((row.to_record() for row in atlas.coverage(selection)), form):
        note("Nothing of this selection has been generated.")
