"""`mechanisms` and `groups`."""

import click

import synth
from atlas.cli import options
from atlas.cli.output import list_schemes, note, show_count
from synth import Chain, Mechanism, RequestError
from synth.errors import quoted
from synth.mechanism.freedom import freedom
from synth.mechanism.schemes import chain_of


@click.command()
@click.argument("source", metavar="CHAIN")
@options.frame
@options.inputs
@options.mechanism_type
@options.max_class
@options.frame_degree
@options.reader
@options.listing
def mechanisms(
    source: str,
    frame: str | None,
    inputs: tuple[str, ...],
    type: str | None,
    max_class: int | None,
    frame_degree: int | None,
    reader: options.Reader,
    form: str,
) -> None:
    """List the distinct choices of frame and inputs, with their Assur groups.

    With --frame and --input, analyse that one choice.

    \b
    Example:
      kinatlas mechanisms stephenson --type all
      kinatlas mechanisms watt --frame 0 --input 1,2
    """
    found = []
    for scheme in reader(source):
        chain = chain_of(scheme)
        chosen_frame, pairs = frame, input_pairs(chain, inputs)
        if frame is None and not pairs and not isinstance(scheme, Chain):
            chosen_frame = chain.names[scheme.frame]
            if isinstance(scheme, Mechanism) and not type:
                pairs = [[chain.names[link] for link in pair] for pair in scheme.inputs]
        found.append(
            synth.mechanisms(
                chain,
                type=type or ("all" if pairs else "first"),
                max_class=max_class,
                frame_degree=frame_degree,
                frame=chosen_frame,
                inputs=pairs or None,
            )
        )
        if kind := freedom(chain):
            note(f"{chain.id} has W = {chain.W}, and its freedom is {kind}.")
    if not list_schemes((each for listed in found for each in listed), form, "mechanisms"):
        note("No such mechanism exists." + " Try --type all." * (type != "all" and not inputs))


def input_pairs(chain: Chain, inputs: tuple[str, ...]) -> list[list[str]]:
    """Split each `A,B`. Names may hold commas or dashes, so look for a split into two links."""
    known = {name.casefold() for name in chain.names}
    pairs = []
    for text in inputs:
        cuts = (at for mark in ",;- " for at, letter in enumerate(text) if letter == mark)
        splits = [[text[:at].strip(), text[at + 1 :].strip()] for at in cuts]
        if not splits:
            raise RequestError(f"An input is two links, as in --input 0,1, not {quoted(text)}.")
        fitting = (pair for pair in splits if known.issuperset(map(str.casefold, pair)))
        pairs.append(next(fitting, splits[0]))
    return pairs


@click.command()
@click.option("-n", "--links", type=int, required=True, metavar="N", help="Links in the group.")
@options.only_count
@options.jobs
@options.listing
def groups(links: int, only_count: bool, jobs: int | None, form: str) -> None:
    """List the Assur groups of N links, with class and order.

    \b
    Example:
      kinatlas groups --links 4
    """
    found = synth.assur_groups(links, jobs=jobs)
    if only_count:
        show_count(sum(1 for _ in found), "groups", form)
    else:
        list_schemes(found, form, "groups")
