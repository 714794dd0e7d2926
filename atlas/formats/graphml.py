"""GraphML. Nodes are links, except where a `kind` makes one a pin or a higher pair."""

import re
from typing import Any
from xml.etree import ElementTree

from atlas.formats.reading import Reading, Unreadable, from_plain_graph
from synth import Chain, ChainError
from synth.errors import quoted


def read(text: str) -> Reading:
    if "<!ENTITY" in text:  # entities can make a small file enormous
        raise Unreadable("GraphML with entity definitions is not read.")
    try:
        blanked = re.sub(r"\A\s*<\?xml[^>]*>", lambda head: "\n" * head[0].count("\n"), text)
        root = ElementTree.fromstring(blanked.encode("utf-8", "replace"))
    except ElementTree.ParseError as error:
        raise Unreadable(f"This is not valid XML: {error}.", error.position[0]) from None
    keys = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
    reading = Reading()
    for element in root.iterfind("{*}graph"):
        graph = _graph(element, keys)
        try:
            chain = Chain.from_networkx(graph)
        except ChainError as error:
            raise Unreadable(str(error)) from None
        is_plain = "kind" not in keys.values()
        reading.add(from_plain_graph(chain) if is_plain else Reading([chain]))
    return reading


def _graph(element: ElementTree.Element, keys: dict[str | None, str | None]) -> Any:
    import networkx

    def facts(item: ElementTree.Element) -> dict[str, str]:
        found = {keys.get(d.get("key")): (d.text or "").strip() for d in item.iterfind("{*}data")}
        known = {"name": found.get("name") or found.get("label"), "kind": found.get("kind")}
        return {key: value for key, value in known.items() if value}

    is_directed = element.get("edgedefault") == "directed"
    graph: Any = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
    graph.add_nodes_from((node.get("id", ""), facts(node)) for node in element.iterfind("{*}node"))
    edges: list[tuple[Any, str, dict[str, str]]] = [
        (e.get("source", ""), e.get("target", ""), facts(e)) for e in element.iterfind("{*}edge")
    ]
    pins = dict(enumerate(element.iterfind("{*}hyperedge")))
    graph.add_nodes_from(pins, kind="pin")
    edges += [
        (pin, e.get("node", ""), {}) for pin in pins for e in pins[pin].iterfind("{*}endpoint")
    ]
    for source, target, data in edges:
        if unknown := [end for end in (source, target) if end not in graph]:
            raise Unreadable(f"An edge ends at {quoted(unknown[0])}, which is not a node.")
        graph.add_edge(source, target, **data)
    return graph
