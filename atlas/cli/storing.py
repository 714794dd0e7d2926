"""`generate`, `query` and `coverage`, which work on the atlas."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

import click

from atlas.cli import options
from atlas.cli.output import (
    counted,
    list_records,
    list_schemes,
    note,
    progress_bar,
    reporting,
    saying_what_is_missing,
    show_count,
)
from atlas.deriving import Derivation
from synth import Scheme, Selection
from synth.jobs import Pool
from synth.selection import has_size

if TYPE_CHECKING:
    from atlas import Atlas

_PLACE = click.IntRange(0, sys.maxsize)


@click.command()
@options.selection
@options.atlas
@options.jobs
@options.cluster
def generate(selection: Selection, atlas: Atlas, jobs: int | None, cluster: Pool | None) -> None:
    """Add chains to the atlas. It resumes, and never repeats finished work.

    \b
    Example:
      kinatlas generate -W 1 -K 1..5
    """
    try:
        with progress_bar("Generating") as progress:
            added = atlas.generate(selection, jobs=jobs, progress=progress, cluster=cluster)
    except KeyboardInterrupt:
        note("What was stored is kept, and the same command goes on from there.")
        raise
    held = atlas.count(selection)
    click.echo(
        f"Added {counted(added, 'chain')}. {atlas.path} holds all {held:,} of this selection."
    )


@click.command()
@options.filtered_selection
@options.derivation
@options.only_count
@click.option("--limit", type=_PLACE, metavar="N", help="List at most so many.")
@click.option("--offset", type=_PLACE, default=0, metavar="N", help="Skip so many first.")
@options.atlas
@options.listing
def query(
    selection: Selection,
    derivation: Derivation,
    only_count: bool,
    limit: int | None,
    offset: int,
    atlas: Atlas,
    form: str,
) -> None:
    """List stored chains, in a stable order.

    \b
    Example:
      kinatlas query --code "[10.2000]/6" --planar --limit 20
    """
    with saying_what_is_missing(atlas, selection) as complete:
        if only_count:
            show_count(_count(atlas, selection, derivation), derivation.of, form)
            return
        found: Iterable[Scheme]
        if derivation.of == "chains":
            found = atlas.query(selection, limit=limit, offset=offset, partial=True)
        else:
            derived = derivation.of_all(atlas.query(selection, partial=True))
            found = islice(islice(derived, offset, None), limit)
        listed = list_schemes(found, form, derivation.of)
        if complete and not listed and not offset and limit != 0:
            noun = derivation.of[:-1]
            proved = f"No such {noun} exists. The atlas is complete for this selection."
            note(proved if has_size(selection) else f"No stored {noun} matches.")


def _count(atlas: Atlas, selection: Selection, derivation: Derivation) -> int:
    total = atlas.count(selection, partial=True)
    if derivation.of == "chains":
        return total
    with progress_bar("Counting") as progress:
        chains = reporting(atlas.query(selection, partial=True), total, progress)
        return sum(map(derivation.count, chains))


@click.command()
@options.selection
@options.atlas
@options.listing
def coverage(selection: Selection, atlas: Atlas, form: str) -> None:
    """Show what is complete, partial or absent.

    With no selection, it lists the ranges that have been generated into.

    \b
    Example:
      kinatlas coverage
    """
    if not list_records((row.to_record() for row in atlas.coverage(selection)), form):
        note("Nothing of this selection has been generated.")
