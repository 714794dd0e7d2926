"""Counting and listing the chains of a selection, with no atlas."""

from collections.abc import Iterator

from synth.chain import Chain
from synth.code import Code, within_bounds
from synth.family import Batch, Family
from synth.jobs import Progress
from synth.model import codes
from synth.selection import Selection, has_chain_filters, kinds


def count(
    selection: Selection, *, jobs: int | None = None, progress: Progress | None = None
) -> int:
    """How many chains a selection has.

    >>> count(Selection(W=1, K=3, V=0))
    16
    """
    return sum(count_by_code(selection, jobs=jobs, progress=progress).values())


def count_by_code(
    selection: Selection, *, jobs: int | None = None, progress: Progress | None = None
) -> dict[Code, int]:
    """How many chains each full code of a selection has, with 0 for an empty code."""
    counts = dict.fromkeys(codes(selection), 0)
    if has_chain_filters(selection):
        for batch in batches(selection, jobs):
            counts[batch.shape.family.code] += len(batch.rows)
        return counts
    from synth.assembly.pipeline import count_families
    from synth.workers import Workers

    widest = [f for f in families(selection) if f.rigid_subchain == selection.allow_rigid]
    with Workers(jobs) as workers:
        for family, found in count_families(widest, workers, progress).items():
            counts[family.code] += found
    return counts


def chains(selection: Selection, *, jobs: int | None = None) -> Iterator[Chain]:
    """Build the chains of a selection lazily. The order does not depend on `jobs`."""
    for shape, rows in batches(selection, jobs):
        yield from shape.chains(rows.tolist())


def families(selection: Selection) -> list[Family]:
    return [
        Family(code, fractionated, rigid)
        for code in codes(selection)
        for fractionated, rigid in kinds(selection)
        if within_bounds(code, fractionated)
    ]


def batches(selection: Selection, jobs: int | None) -> Iterator[Batch]:
    """The selected chains as rows, after the selection's filters."""
    wanted = families(selection)
    from synth.assembly.pipeline import list_plan
    from synth.assembly.plan import make_plans
    from synth.workers import Workers

    with Workers(jobs) as workers:
        for plan in make_plans(wanted):
            for shape, rows in (batch for found in list_plan(plan, workers) for batch in found):
                if selection.symmetric is not None:
                    rows = rows[(rows[:, 2] > 1) == selection.symmetric]
                if selection.planar in (None, shape.planar):
                    yield Batch(shape, rows)
