"""How tight are the paper's guarantees: n - 1 in an AEG (Theorem 3.3), and 2n in a symmetric AFG (Theorem 4.1)?

For each n, prints the worst ratio of the optimal Nash welfare to that of `approx` over all graphs on n vertices, and a
graph that attains it. Where the paper leaves a choice, such as among maximum packings, `approx` makes one, and the atlas
has each graph under one numbering. So the worst case over all choices is at least what is printed.

    python python/examples/approximation_ratios.py
"""

from collections.abc import Callable
from fractions import Fraction

import networkx

import hedonash

GUARANTEES: dict[str, Callable[[int], int]] = {"aeg": lambda n: n - 1, "afg": lambda n: 2 * n}


def product_ratio(graph: networkx.Graph, game_class: str) -> Fraction:
    """The n-th power of the ratio, which is exact. It is 1 where no partition has positive welfare."""
    game = hedonash.Game.from_networkx(graph, game_class=game_class)
    best, rough = hedonash.solve(game), hedonash.approx(game, algorithm="stars" if game.game_class == "afg" else "packing")
    assert best.status == "optimal" and best.product is not None and rough.product is not None
    return best.product / rough.product if best.product else Fraction(1)


def main() -> None:
    atlas = networkx.graph_atlas_g()
    print("class  n  graphs  worst ratio  guarantee  graph6")
    for game_class, guarantee in GUARANTEES.items():
        for n in range(2, 8):
            ratios = [(product_ratio(graph, game_class), graph) for graph in atlas if len(graph) == n]
            worst, graph = max(ratios, key=lambda entry: entry[0])
            assert worst <= guarantee(n) ** n
            code = networkx.to_graph6_bytes(graph, header=False).decode().strip()
            print(f"{game_class:5} {n:2} {len(ratios):7} {float(worst) ** (1 / n):12.3f} {guarantee(n):10}  {code}")


if __name__ == "__main__":
    main()
