"""Takes the ties out of a NetworkX graph, with the care that the readers of its files take."""

import numbers
from collections.abc import Iterable
from types import EllipsisType
from typing import Any

from ._keywords import Agent
from ._roster import warn

# The attributes that hold a tie's value, and those whose words may tell friends from foes.
_WEIGHTS = ("weight", "value", "valuation", "rating", "score", "sign", "utility", "strength")
_KINDS = ("label", "type", "kind", "relation", "relationship", "interaction")
_IDS = ("id", "key", "networkx_key")


def ties(graph: Any, weight: str | EllipsisType | None, by_sign: bool) -> Iterable[tuple[Agent, Agent, Any]]:
    """Each edge's ends and value. With `by_sign`, parallel edges add nothing to a friendship."""
    attributes = [data for *_, data in graph.edges(data=True)]
    if isinstance(weight, EllipsisType):
        weight = _usual_weight(attributes)
    without = 0 if weight is None else sum(weight not in data for data in attributes)
    if without == len(attributes) > 0 and weight != "weight":
        raise ValueError(f"no edge has the attribute {weight!r}; for 1 on every edge, pass weight=None")
    if without:
        warn(f"edges without {weight!r} have the value 1, and there are {without}")
    if graph.is_multigraph() and not by_sign:
        parallel = (list(edges.values()) for others in graph.adj.values() for edges in others.values())
        values = ([1 if weight is None else data.get(weight, 1) for data in edges] for edges in parallel)
        # Parallel edges that differ are refused later.
        if any(len(each) > 1 and each.count(each[0]) == len(each) for each in values):
            warn("parallel edges of one value count once; to add them up, make one edge of them")
    return ((u, v, 1 if weight is None else data.get(weight, 1)) for u, v, data in graph.edges(data=True))


def _usual_weight(attributes: list[dict[Any, Any]]) -> str | None:
    samples = {name: value for data in attributes for name, value in data.items() if str(name).lower() not in _IDS}
    known: list[str] = [name for name in samples if str(name).lower() in _WEIGHTS]
    if len(known) > 1:
        if "weight" not in known:
            raise ValueError(f"edges have each of {known}; choose one with `weight`")
        warn(f"edges have each of {known}, and their values are taken from 'weight'; choose one with `weight`")
        return "weight"
    if known:
        return known[0]
    if others := [name for name, value in samples.items() if isinstance(value, numbers.Number)]:
        warn(f"every tie has the value 1; to use one of {others}, pass it as `weight`")
    for name, last in samples.items():
        if str(name).lower() in _KINDS and any(str(data.get(name, last)) != str(last) for data in attributes):
            warn(f"every tie has the value 1, whatever its {name!r}; give the edges a 'weight' to tell them apart")
    return None
