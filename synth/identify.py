"""From any chain to its one blueprint, as docs/ids.md defines it.

The graph here has a vertex for each link, then each pin, then each higher pair.
"""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import groupby
from math import factorial, prod
from typing import Any, NamedTuple

from synth.blueprint import Blueprint, Pins, Skeleton
from synth.labelling import Permutation, all_numberings, inverse, label
from synth.limits import MAX_LISTED_SYMMETRIES


class Identity(NamedTuple):
    blueprint: Blueprint
    link_numbers: Permutation
    """The number that each link has in the chain assembled from the blueprint."""
    automorphisms: int


class _Path(NamedTuple):
    """An edge of the skeleton, with its string and the links that it passes."""

    start: int
    end: int
    string: str
    links: list[int]


class _Reduced(NamedTuple):
    vertices: list[int]
    is_joint: list[bool]
    paths: list[_Path]


def identify(links: int, pins: Pins, higher_pairs: Pins) -> Identity:
    """Find the blueprint of a connected chain."""
    around: list[list[int]] = [[] for _ in range(links)]
    for joint in (*pins, *higher_pairs):
        for link in joint:
            around[link].append(len(around))
        around.append(list(joint))
    candidates = []
    for vertices in _choices_of_nodes(around, links):
        reduced = _reduce(around, vertices, links, links + len(pins))
        candidates += _best_numberings(reduced)
    best = max(candidate[0] for candidate in candidates)
    winners = [candidate for candidate in candidates if candidate[0] == best]
    _, reduced, numbers, _ = winners[0]
    paths = _renumbered(reduced.paths, numbers)
    link_nodes = [reduced.vertices[v] for v in inverse(numbers) if not reduced.is_joint[v]]
    order = link_nodes + [link for path in paths for link in path.links]
    skeleton = Skeleton(len(numbers), tuple([(path.start, path.end) for path in paths]))
    symmetries = sum(winner[3] for winner in winners) * _string_symmetries(paths)
    # Exchanging two joints between the same links moves no link.
    idle = swaps_of_equals(pins) * swaps_of_equals(higher_pairs)
    return Identity(Blueprint(skeleton, *best), tuple(inverse(order)), symmetries // idle)


def _choices_of_nodes(around: list[list[int]], links: int) -> list[list[int]]:
    """The skeleton's nodes. A plain loop or row has none, so each link or end is tried as one."""
    branching = [v for v, neighbours in enumerate(around) if len(neighbours) > 2]
    if branching:
        return [sorted(branching, key=lambda v: len(around[v]))]
    ends = [v for v in range(links) if len(around[v]) == 1]
    return [[v] for v in ends or range(links)]


def _reduce(around: list[list[int]], vertices: list[int], links: int, higher: int) -> _Reduced:
    node_of = {vertex: node for node, vertex in enumerate(vertices)}
    tip = len(vertices)
    paths = []
    walked = set()
    for start, origin in enumerate(vertices):
        for here in around[origin]:
            if (origin, here) in walked:
                continue
            previous, string, passed = origin, "", []
            while here not in node_of:
                if here < links:
                    passed.append(here)
                if len(around[here]) == 1:
                    break
                string += "0" if here < links else "1" if here >= higher else ""
                one, other = around[here]
                previous, here = here, other if one == previous else one
            walked.add((here, previous))
            paths.append(_Path(start, node_of.get(here, tip), string, passed))
    return _Reduced(vertices, [vertex >= links for vertex in vertices], paths)


def _best_numberings(
    reduced: _Reduced,
) -> list[tuple[tuple[int, int, int], _Reduced, Permutation, int]]:
    """The numberings still in the running, each with its values and how many it stands for."""
    edges = sorted([(min(p.start, p.end), max(p.start, p.end)) for p in reduced.paths])
    numberings = _skeleton_numberings(Skeleton(len(reduced.vertices), tuple(edges)))
    weight = 1
    if numberings is None:
        numberings, weight = _number_with_strings(reduced)
    joints = [v for v, is_joint in enumerate(reduced.is_joint) if is_joint]
    masks = [sum([1 << numbers[v] for v in joints]) for numbers in numberings]
    best = max(masks)
    numberings = [numbers for numbers, mask in zip(numberings, masks, strict=True) if mask == best]
    if len(numberings) > 8:
        numberings = _with_greatest_lengths(reduced.paths, numberings)
    return [((best, *_packed(reduced.paths, n)), reduced, n, weight) for n in numberings]


@lru_cache(maxsize=1024)
def _skeleton_numberings(skeleton: Skeleton) -> list[Permutation] | None:
    """Every numbering that gives the canonical skeleton, or None if there are too many."""
    labelling = label(*labelled_graph(skeleton))
    return all_numberings(labelling) if labelling.symmetries <= MAX_LISTED_SYMMETRIES else None


def labelled_graph(skeleton: Skeleton) -> tuple[list[Any], list[dict[int, int]]]:
    """A bare skeleton in the form that `label` takes. Larger nodes sort first."""
    sizes = [[0, 0, 0] for _ in range(skeleton.nodes)]
    arcs: list[dict[int, int]] = [{} for _ in range(skeleton.nodes)]
    for start, end in skeleton.edges:
        sizes[start][0] -= 1
        if end == skeleton.nodes:
            sizes[start][2] -= 1
            continue
        sizes[end][0] -= 1
        if end == start:
            sizes[start][1] -= 1
        else:
            arcs[start][end] = arcs[end][start] = arcs[start].get(end, 0) + 1
    return sizes, arcs


def _number_with_strings(reduced: _Reduced) -> tuple[list[Permutation], int]:
    """Number a very symmetric skeleton with its strings as labels."""
    tip = len(reduced.vertices)
    leaving: list[dict[int, list[str]]] = [defaultdict(list) for _ in range(tip)]
    for start, end, string, _ in reduced.paths:
        leaving[start][end].append(string)
        if end != tip:
            leaving[end][start].append(string[::-1])
    labels = [
        (-sum(map(len, out.values())), is_joint, sorted(out.pop(v, [])), sorted(out.pop(tip, [])))
        for v, (out, is_joint) in enumerate(zip(leaving, reduced.is_joint, strict=True))
    ]
    labelling = label(labels, [{u: tuple(sorted(s)) for u, s in out.items()} for out in leaving])
    return [labelling.numbers], labelling.symmetries


def _with_greatest_lengths(paths: list[_Path], numberings: list[Permutation]) -> list[Permutation]:
    """Narrow a long list one bundle of edges at a time, which is quicker than spelling each."""
    tip = len(numberings[0])
    lengths: dict[tuple[int, int], list[int]] = defaultdict(list)
    for path in sorted(paths, key=lambda path: -len(path.string)):
        for ends in {(path.start, path.end), (path.end, path.start)}:
            lengths[ends].append(len(path.string))
    holders = [[*inverse(numbers), tip] for numbers in numberings]
    for a, b in dict.fromkeys((p.start, p.end) for p in _renumbered(paths, numberings[0])):
        found = [lengths[holder[a], holder[b]] for holder in holders]
        best = max(found)
        if min(found) != best:
            holders = [holder for holder, x in zip(holders, found, strict=True) if x == best]
    return [tuple(inverse(holder[:-1])) for holder in holders]


def _renumbered(paths: list[_Path], numbers: Permutation) -> list[_Path]:
    """The edges in order, each run from its lower end, with parallel strings greatest first."""
    new = (*numbers, len(numbers))
    turned = []
    for start, end, string, links in paths:
        a, b = new[start], new[end]
        if a > b or (a == b and string[::-1] > string):
            turned.append(_Path(b, a, string[::-1], links[::-1]))
        else:
            turned.append(_Path(a, b, string, links))
    turned.sort(key=lambda p: (-p.start, -p.end, len(p.string), p.string), reverse=True)
    return turned


def _packed(paths: list[_Path], numbers: Permutation) -> tuple[int, int]:
    strings = [path.string for path in _renumbered(paths, numbers)]
    lengths = "".join(["1" * len(string) + "0" for string in strings])
    return int(lengths, 2), int("0" + "".join(strings), 2)


def _string_symmetries(paths: list[_Path]) -> int:
    """Swaps of equal parallel strings, and reversals of self-loops that read the same both ways."""
    swaps = prod([factorial(len(list(equal))) for _, equal in groupby([p[:3] for p in paths])])
    return swaps << sum([p.start == p.end and p.string == p.string[::-1] for p in paths])


def swaps_of_equals(joints: Pins) -> int:
    """In how many ways joints on the same links, or parallel edges, can trade places."""
    if len(set(joints)) == len(joints):
        return 1
    return prod(map(factorial, Counter(joints).values()))
