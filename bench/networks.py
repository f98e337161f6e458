"""Writes one network in each format that the command reads."""

from __future__ import annotations

import json
import random
from collections.abc import Callable, Iterable

Edges = list[tuple[int, int]]


def sparse(agents: int, degree: int = 10) -> Edges:
    """Seeded ties, mostly between agents with near numbers, so that there are triangles. A ring leaves no one out."""
    rng = random.Random(agents)
    ring = {(a, (a + 1) % agents) for a in range(agents)}
    near = {(a, (a + rng.randint(2, 3 * degree)) % agents) for a in range(agents) for _ in range(degree // 2 - 1)}
    return sorted({(min(pair), max(pair)) for pair in ring | near})


def neighbours(agents: int, edges: Edges) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in range(agents)]
    for a, b in edges:
        lists[a].append(b)
        lists[b].append(a)
    return lists


def lines(*parts: str | Iterable[str]) -> str:
    return "".join(f"{line}\n" for part in parts for line in ([part] if isinstance(part, str) else part))


def from_one(edges: Edges, prefix: str = "") -> Iterable[str]:
    return (f"{prefix}{a + 1} {b + 1}" for a, b in edges)


def xml(agents: int, edges: Edges) -> tuple[Iterable[str], Iterable[str]]:
    return (f'<node id="n{a}"/>' for a in range(agents)), (f'<edge source="n{a}" target="n{b}"/>' for a, b in edges)


def graphml(agents: int, edges: Edges) -> str:
    return lines('<graphml><graph edgedefault="undirected">', *xml(agents, edges), "</graph></graphml>")


def gexf(agents: int, edges: Edges) -> str:
    nodes, ties = xml(agents, edges)
    head, tail = '<gexf><graph defaultedgetype="undirected"><nodes>', "</edges></graph></gexf>"
    return lines(head, nodes, "</nodes><edges>", ties, tail)


def gml(agents: int, edges: Edges) -> str:
    nodes, ties = (f"node [ id {a} ]" for a in range(agents)), (f"edge [ source {a} target {b} ]" for a, b in edges)
    return lines("graph [", nodes, ties, "]")


def node_link(agents: int, edges: Edges) -> str:
    nodes, links = [{"id": a} for a in range(agents)], [{"source": a, "target": b} for a, b in edges]
    return json.dumps({"directed": False, "nodes": nodes, "links": links})


def wishes(agents: int, edges: Edges) -> str:
    rows = (f"p{a},{'; '.join(f'p{b}' for b in own)}" for a, own in enumerate(neighbours(agents, edges)))
    return lines("Name,Friends", rows)


def metis(agents: int, edges: Edges) -> str:
    return lines(f"{agents} {len(edges)}", (" ".join(str(b + 1) for b in own) for own in neighbours(agents, edges)))


def adjlist(agents: int, edges: Edges) -> str:
    return lines(" ".join(f"p{b}" for b in [a, *own]) for a, own in enumerate(neighbours(agents, edges)))


def mtx(agents: int, edges: Edges) -> str:
    head = ["%%MatrixMarket matrix coordinate pattern symmetric", f"{agents} {agents} {len(edges)}"]
    return lines(head, from_one([(b, a) for a, b in edges]))


def matrix(agents: int, edges: Edges) -> str:
    tied = [set(own) for own in neighbours(agents, edges)]
    cells = (("0" if a == b else "3" if b in tied[a] else "-1" for b in range(agents)) for a in range(agents))
    rows = (",".join([f"p{a}", *row]) for a, row in enumerate(cells))
    return lines("," + ",".join(f"p{a}" for a in range(agents)), rows)


def cplib(agents: int, edges: Edges) -> str:
    tied = set(edges)
    rows = (" ".join("3" if (a, b) in tied else "-1" for b in range(a + 1, agents)) for a in range(agents - 1))
    return lines(str(agents), rows)


def graph6(agents: int, edges: Edges) -> str:
    """For 63 to 258,047 agents."""
    tied = set(edges)
    bits = f"{agents:018b}" + "".join("01"[(a, b) in tied] for b in range(agents) for a in range(b))
    return lines("~" + "".join(chr(63 + int(bits[at : at + 6].ljust(6, "0"), 2)) for at in range(0, len(bits), 6)))


Writer = Callable[[int, Edges], str]
# The formats that list the ties.
SPARSE: dict[str, Writer] = {
    "edges": lambda _, edges: lines(from_one(edges)),
    "wishes": wishes,
    "dimacs": lambda agents, edges: lines(f"p edge {agents} {len(edges)}", from_one(edges, "e ")),
    "gml": gml,
    "graphml": graphml,
    "pajek": lambda agents, edges: lines(f"*Vertices {agents}", "*Edges", from_one(edges)),
    "mtx": mtx,
    "metis": metis,
    "dl": lambda agents, edges: lines(f"dl n={agents} format=edgelist1", "data:", from_one(edges)),
    "adjlist": adjlist,
    "gexf": gexf,
    "node-link": node_link,
}
# The formats that have an entry for every pair.
DENSE: dict[str, Writer] = {"matrix": matrix, "cplib": cplib, "graph6": graph6}
