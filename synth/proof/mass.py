"""The sum of 1/|Aut| over the connected multigraphs with given degrees, none of them listed."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import factorial, prod

Degrees = tuple[int, ...]
"""Sorted, largest first."""


@cache
def mass(degrees: Degrees) -> Fraction:
    """Connected or not: the ways to pair up the ends, over the ways to relabel nodes and ends."""
    ends = sum(degrees)
    if ends % 2:
        return Fraction(0)
    relabellings = prod(factorial(m) * factorial(d) ** m for d, m in Counter(degrees).items())
    return Fraction(prod(range(ends - 1, 0, -2)), relabellings)


@cache
def connected_mass(degrees: Degrees) -> Fraction:
    """The logarithm of the series of `mass`: each node lies in exactly one component."""
    counts = Counter(degrees)
    split = Fraction(0)
    for taken in product(*(range(m + 1) for m in counts.values())):
        part = Counter(dict(zip(counts, taken, strict=True)))
        if 0 < part.total() < len(degrees):
            rest = tuple((counts - part).elements())
            split += part.total() * connected_mass(tuple(part.elements())) * mass(rest)
    return mass(degrees) - split / len(degrees)
