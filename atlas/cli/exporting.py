"""`export`, which writes data files and drawings."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from atlas import exporting
from atlas.cli import options
from atlas.cli.output import counted, note, progress_bar, reporting, saying_what_is_missing
from atlas.deriving import Derivation
from synth import Selection

if TYPE_CHECKING:
    from atlas import Atlas


@click.command()
@options.filtered_selection
@options.derivation
@click.option("--format", "form", type=click.Choice(exporting.FORMATS, case_sensitive=False))
@click.option("-o", "--out", required=True, metavar="PATH", help="Where to write, or - to print.")
@options.force
@options.atlas
def export(
    selection: Selection,
    derivation: Derivation,
    form: str | None,
    out: str,
    force: bool,
    atlas: Atlas,
) -> None:
    """Write stored chains to a file.

    \b
    Example:
      kinatlas export -K 3 --format csv --out eight-links.csv
    """
    with saying_what_is_missing(atlas, selection), progress_bar("Exporting") as progress:
        total = atlas.count(selection, partial=True)
        chains = reporting(atlas.query(selection, partial=True), total, progress)
        written = exporting.export(derivation.of_all(chains), out, form, force=force)
        note(f"Wrote {counted(written, derivation.of[:-1])} to {out}.")
