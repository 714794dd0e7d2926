"""`codes` and `count`, which need no atlas."""

from collections import Counter
from collections.abc import Iterator

import click

import synth
from atlas.cli import options
from atlas.cli.output import list_records, progress_bar
from atlas.formats.records import Record
from synth import Code, Selection

_CODE_COLUMNS = ("code", "W", "K", "V", "links")


@click.command()
@options.selection
@click.option("--short", is_flag=True, help="List short codes [LA]/V, not full ones [LA]/[MJA].")
@options.listing
def codes(selection: Selection, short: bool, form: str) -> None:
    """List the solutions of the integer model.

    \b
    Example:
      kinatlas codes -W 1 -K 3 --short
    """
    found = synth.codes(selection, short=short)
    list_records((code.to_record() for code in found), form, _CODE_COLUMNS)


@click.command()
@options.filtered_selection
@click.option(
    "--by", type=click.Choice(["V", "code"], case_sensitive=False), help="Break the count down."
)
@options.jobs
@options.listing
def count(selection: Selection, by: str | None, jobs: int | None, form: str) -> None:
    """Count chains without storing them.

    \b
    Example:
      kinatlas count -W 1 -K 4 --by V
    """
    with progress_bar("Counting") as progress:
        counts = synth.count_by_code(selection, jobs=jobs, progress=progress)
    if by == "code":
        records = (code.to_record() | {"chains": n} for code, n in counts.items())
        list_records(records, form, (*_CODE_COLUMNS, "chains"))
    elif by:
        list_records(_by_multiple_joints(counts), form)
    elif form == "table":
        click.echo(sum(counts.values()))
    else:
        list_records([{"chains": sum(counts.values())}], form)


def _by_multiple_joints(counts: dict[Code, int]) -> Iterator[Record]:
    fields = ("W", "K", "V", "links", "n1", "p2")
    totals: Counter[tuple[int, ...]] = Counter()
    for code, chains in counts.items():
        totals[tuple(getattr(code, field) for field in fields)] += chains
    for key, chains in totals.items():
        yield dict(zip(fields, key, strict=True)) | {"chains": chains}
