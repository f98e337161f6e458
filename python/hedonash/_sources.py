"""The sources of reductions: graphs, two-sided markets, and dicts for the problems about lists."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _graphs, _native
from ._game import Game, Valuations, read, triples
from ._keywords import Agent
from ._numbers import Number, exact, spell
from ._roster import Roster, warn


@dataclass(frozen=True)
class Graph:
    """An undirected graph. `networkx.Graph(graph.edges)` draws one, apart from its isolated vertices."""

    vertices: Sequence[Agent]
    edges: Sequence[tuple[Agent, Agent]]


@dataclass(frozen=True)
class Market:
    """Workers and firms. `valuations` go between the two sides as in a `Game`, and are not negative.

    Without a threshold, the question is whether the Nash product of an assignment can be positive.
    """

    workers: Sequence[Agent]
    firms: Sequence[Agent]
    valuations: Valuations
    threshold: Number | None = None


def lowered(reduction: str, source: Any) -> tuple[_native._Source, Roster]:
    """Any form of a source as the library takes it, and its vertices or its workers and firms."""
    if isinstance(source, Mapping):
        return json.dumps({**source, "problem": reduction.lower()}), Roster([])
    if isinstance(source, str | os.PathLike):
        source = raised(_native.read_market(source)) if reduction.lower() == "two-sided" else read(source)
    if hasattr(source, "is_directed"):
        # As in a file, only a positive tie is an edge.
        ties = _graphs.ties(source, ..., by_sign=True)
        source = Graph(list(source), [(u, v) for u, v, value in ties if exact(spell(value)) > 0])
    if isinstance(source, Game):
        return _native.friendships(source._compiled), source._roster
    if isinstance(source, Graph):
        roster = Roster(source.vertices)
        edges = [(roster.position(u), roster.position(v)) for u, v in source.edges]
        if any(u == v for u, v in edges):
            warn("a source graph has no loops, so they were dropped")
        return (roster.names, edges), roster
    if isinstance(source, Market):
        return _lowered_market(source)
    raise TypeError(f"a source is a NetworkX graph, a Graph, a Game, a Market or a file, not {type(source).__name__}")


def _lowered_market(market: Market) -> tuple[_native._Market, Roster]:
    roster, workers = Roster([*market.workers, *market.firms]), len(market.workers)
    values: dict[tuple[int, int], str] = {}
    for a, b, value in triples(market.valuations):
        pair = roster.position(a), roster.position(b)
        if (pair[0] < workers) == (pair[1] < workers):
            raise ValueError(f"{a!r} and {b!r} are on one side; values go between a worker and a firm")
        if pair in values:
            raise ValueError(f"the value of {a!r} for {b!r} is given twice; keep one")
        values[pair] = spell(value)
    tied = {(min(pair), max(pair)) for pair in values}
    ties = [(i, j - workers, values.get((i, j), "0"), values.get((j, i), "0")) for i, j in tied]
    threshold = None if market.threshold is None else spell(market.threshold)
    return (roster.names[:workers], roster.names[workers:], ties, threshold), roster


def raised(source: _native._Source) -> Graph | Market | dict[str, Any]:
    """A source from the library. A graph's vertices are the numbers from 1."""
    if isinstance(source, str):
        return {key: entry for key, entry in json.loads(source).items() if key != "problem"}
    if len(source) == 2:
        return Graph(list(range(1, len(source[0]) + 1)), [(u + 1, v + 1) for u, v in source[1]])
    workers, firms, ties, threshold = source
    values: dict[Any, Number] = {}
    for worker, firm, to_worker, to_firm in ties:
        values[workers[worker], firms[firm]] = exact(to_worker)
        values[firms[firm], workers[worker]] = exact(to_firm)
    return Market(workers, firms, values, None if threshold is None else exact(threshold))
