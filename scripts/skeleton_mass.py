"""The sum of 1/|Aut| over 2-connected skeletons, from generating functions alone.

A series maps (nodes, edges) to that sum. All multigraphs with no self-loop give the connected
ones by a logarithm, those give the blocks B by x C' = x exp(B'(x C')), and the blocks are a
single edge, the cycles, and the skeletons with their edges subdivided.
"""

from collections import defaultdict
from fractions import Fraction
from math import comb, factorial

Series = dict[tuple[int, int], Fraction]


def two_connected_masses(loops: int) -> dict[int, Fraction]:
    """By number of nodes, for the skeletons with so many loops."""
    nodes, edges = 2 * loops - 2, 3 * loops - 3

    def times(one: Series, other: Series) -> Series:
        result: Series = defaultdict(Fraction)
        for (a, b), left in one.items():
            for (c, d), right in other.items():
                if a + c <= nodes and b + d <= edges:
                    result[a + c, b + d] += left * right
        return {key: value for key, value in result.items() if value}

    def log_of_one_plus(series: Series) -> Series:
        result: Series = defaultdict(Fraction)
        power = series
        for k in range(1, nodes + 1):
            for key, value in power.items():
                result[key] += value * (-1) ** (k + 1) / k
            power = times(power, series)
        return result

    sizes = [(n, e) for n in range(1, nodes + 1) for e in range(edges + 1)]
    every = {(n, e): Fraction(comb(n, 2) ** e, factorial(n) * factorial(e)) for n, e in sizes}
    rooted = {(n, e): n * value for (n, e), value in log_of_one_plus(every).items() if value}
    unexplained = log_of_one_plus({(n - 1, e): v for (n, e), v in rooted.items() if n > 1})
    blocks: Series = defaultdict(Fraction)
    power = rooted
    for n in range(2, nodes + 1):
        term = {(0, e): unexplained[n - 1, e] for e in range(edges + 1)}
        blocks |= {(n, e): value / n for (_, e), value in term.items()}
        for key, value in times(term, power).items():
            unexplained[key] -= value
        power = times(power, rooted)

    def mass(n: int) -> Fraction:
        """Undo the subdivision, which put y / (1 - x y) in place of y."""
        e = n + loops - 1
        return sum(
            ((-1) ** j * comb(e - 1, j) * blocks[n - j, e - j] for j in range(n - 1)), Fraction()
        )

    return {n: mass(n) for n in range(2, nodes + 1)}
