"""Slow twins that read like the definitions. They use nothing from the product."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, combinations_with_replacement
from typing import NamedTuple

import networkx as nx


class Plain(NamedTuple):
    """A chain as plain data. A `Chain` has the same three attributes."""

    links: int
    joints: tuple
    higher_pairs: tuple


def mobility(chain, links):
    links = set(links)
    pairs = sum(max(0, len(links.intersection(pin)) - 1) for pin in chain.joints)
    return 3 * (len(links) - 1) - 2 * pairs - sum(map(links.issuperset, chain.higher_pairs))


def subsets(items, smallest=2, largest=None):
    items = list(items)
    for size in range(smallest, (len(items) if largest is None else largest) + 1):
        yield from combinations(items, size)


def proper_subsets(chain):
    return subsets(range(chain.links), largest=chain.links - 1)


def least_mobility(chain):
    return min((mobility(chain, links) for links in proper_subsets(chain)), default=1)


def loops(chain):
    return sum(len(joint) - 1 for joint in chain.joints + chain.higher_pairs) - chain.links + 1


def branches(chain):
    degrees = Counter(link for joint in chain.joints + chain.higher_pairs for link in joint)
    return list(degrees.values()).count(1)


def incidence_graph(chain):
    graph = nx.Graph()
    graph.add_nodes_from(range(chain.links), kind="link")
    for kind, joints in (("pin", chain.joints), ("higher", chain.higher_pairs)):
        for place, joint in enumerate(joints):
            graph.add_node((kind, place), kind=kind)
            graph.add_edges_from(((kind, place), link) for link in joint)
    return graph


def is_fractionated(chain):
    return any(True for _ in nx.articulation_points(nx.k_core(incidence_graph(chain), 2)))


def automorphisms(chain):
    """Every permutation of links that carries pins to pins and higher pairs to higher pairs."""
    graph = incidence_graph(chain)
    maps = nx.vf2pp_all_isomorphisms(graph, graph, node_label="kind")
    return {tuple(image[link] for link in range(chain.links)) for image in maps}


class Classes:
    """Chains up to isomorphism, as networkx judges it."""

    def __init__(self, chains=()):
        self.buckets = defaultdict(list)
        self.chains = []
        for chain in chains:
            self.add(chain)

    def add(self, chain):
        """Add a chain, and say whether it was new."""
        graph = incidence_graph(chain)
        bucket = self.buckets[nx.weisfeiler_lehman_graph_hash(graph, node_attr="kind")]
        if any(nx.vf2pp_is_isomorphic(graph, other, node_label="kind") for other in bucket):
            return False
        bucket.append(graph)
        self.chains.append(chain)
        return True


def _with_one_more_link(chain):
    """A new link takes new pins, new higher pairs, or places on old pins."""
    new = chain.links
    choices = [(kind, link) for kind in ("pin", "higher") for link in range(new)]
    choices += [("join", place) for place in range(len(chain.joints))]
    freedom = mobility(chain, range(new)) + 3
    for size in range(1, 5):
        for chosen in combinations_with_replacement(choices, size):
            if sum(1 if kind == "higher" else 2 for kind, _ in chosen) > freedom:
                continue
            joined = [at for kind, at in chosen if kind == "join"]
            if len(set(joined)) == len(joined):
                pins = [pin + (new,) * (at in joined) for at, pin in enumerate(chain.joints)]
                pins += [(link, new) for kind, link in chosen if kind == "pin"]
                higher = [(link, new) for kind, link in chosen if kind == "higher"]
                yield Plain(new + 1, tuple(pins), chain.higher_pairs + tuple(higher))


def _grown(links, K, p2, least, wanted):
    """Every connected chain has a link whose removal leaves a connected chain."""
    return Classes(
        chain
        for smaller in _subchains(links - 1, K, p2, least)
        for chain in _with_one_more_link(smaller)
        if len(chain.higher_pairs) <= p2 and loops(chain) <= K and wanted(chain)
        if all(mobility(chain, s) >= least for s in proper_subsets(chain) if links - 1 in s)
    ).chains


@cache
def _subchains(links, K, p2, least):
    if links == 1:
        return [Plain(1, (), ())]
    return _grown(links, K, p2, least, lambda chain: mobility(chain, range(links)) >= least)


def all_chains(W, K, n1=0, p2=0, allow_rigid=False):
    """Every chain of a range, fractionated ones among them."""
    assert K <= 3, "a new link gets at most four joints"

    def wanted(chain):
        return (loops(chain), len(chain.higher_pairs), branches(chain)) == (K, p2, n1)

    return _grown(W + 2 * K + 1 - p2, K, p2, 0 if allow_rigid else 1, wanted)


def canonical_numberings(node_labels, arcs):
    """The definition in docs/ids.md: follow every choice, and keep those with the least table."""

    def ranks(keys):
        return [sum(other < key for other in keys) for key in keys]

    def refine(colours):
        table = [
            (c, sorted((colours[u], x) for u, x in arcs[v].items())) for v, c in enumerate(colours)
        ]
        return (sorted(table), colours) if ranks(table) == colours else refine(ranks(table))

    level = [refine(ranks(node_labels))[1]]
    while shared := [colour for colour in level[0] if level[0].count(colour) > 1]:
        steps = [
            refine([c + (c == min(shared) and u != v) for u, c in enumerate(colours)])
            for colours in level
            for v in range(len(colours))
            if colours[v] == min(shared)
        ]
        least = min(table for table, _ in steps)
        level = [colours for table, colours in steps if table == least]
    return {tuple(colours) for colours in level}


def locked(chain, inputs):
    """Locking an input takes away one freedom, as a higher pair does."""
    return Plain(chain.links, chain.joints, (*chain.higher_pairs, *inputs))


def assur_groups(chain, inputs, held):
    """Add a smallest set of links that is rigid with those placed, until all are."""

    def with_partners(links):
        more = {link for pair in inputs if links.intersection(pair) for link in pair}
        return links if more <= links else with_partners(links | more)

    placed, groups = with_partners({held}), set()
    while rest := set(range(chain.links)) - placed:
        group = next(
            links
            for links in map(set, subsets(rest, smallest=1))
            if links == with_partners(links)
            and mobility(locked(chain, inputs), placed | links) == 0
        )
        groups.add(frozenset(group))
        placed |= group
    return groups
