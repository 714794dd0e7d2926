"""`show`, which identifies and analyses a chain."""

import click

from atlas.cli import options
from atlas.cli.output import list_records
from synth import Chain


@click.command()
@click.argument("chains", nargs=-1, required=True, metavar="CHAIN...")
@options.listing
def show(chains: tuple[str, ...], form: str) -> None:
    """Identify and analyse a chain.

    \b
    Example:
      kinatlas show kav90-da
    """
    list_records([Chain.from_id(text).to_record() for text in chains], form)
