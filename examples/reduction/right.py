#!/usr/bin/env python3
"""Reduces k-colouring to positive Nash welfare, with milder enemies than Theorem 6.2 has.

Reads one source from standard input and prints its game: see README.md.
"""

import itertools
import json
import sys
from collections.abc import Callable


def enmity(degrees: list[int]) -> int:
    """What a neighbour costs: the most that all of a vertex's friends together are worth.

    A vertex of degree d has n - 1 - d friends among the vertices, and one colour in its coalition.
    """
    return len(degrees) - min(degrees)


def main(cost: Callable[[list[int]], int]) -> None:
    source = json.load(sys.stdin)
    vertices, edges, k = source["vertices"], source["edges"], source["k"]
    if len(vertices) < k:
        json.dump({"outside": "with fewer vertices than colours, a colour stays alone"}, sys.stdout)
        return
    degrees = [sum(vertex in edge for edge in edges) for vertex in vertices]
    colours = [f"colour-{number}" for number in range(1, k + 1)]
    neighbours = [[u, v, -cost(degrees)] for u, v in edges]
    rivals = [[a, b, -len(vertices)] for a, b in itertools.combinations(colours, 2)]
    # Without a "threshold", the game says yes if its product can be positive.
    game = {
        "agents": vertices + colours,
        "default": 1,
        "symmetric": True,
        "valuations": neighbours + rivals,
        "max_coalitions": k,
    }
    json.dump(game, sys.stdout)


if __name__ == "__main__":
    main(enmity)
