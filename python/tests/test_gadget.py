"""The paper's reductions, and reductions written in Python."""

import itertools
import pickle
from fractions import Fraction

import networkx
import pytest
from conftest import assert_same

import hedonash
from hedonash import Game, gadget

MARKET = gadget.Market(
    [1, 2, 3],
    ["mill", "shop"],
    {(1, "mill"): 2, (1, "shop"): 1, (2, "mill"): 1, (3, "mill"): 1, (3, "shop"): 1.5}
    | {("mill", 1): 1, ("mill", 2): 1, ("mill", 3): 2, ("shop", 1): 1, ("shop", 3): 2},
)


def triangles(graph):
    return Game(graph.vertices, graph.edges, symmetric=True, game_class="aeg", threshold=2 ** len(graph.vertices))


def test_a_colouring_through_its_game():
    graph = networkx.petersen_graph()
    game = gadget.build("colouring", graph, k=3)
    assert game.agents == (*graph, "colour-1", "colour-2", "colour-3") and game.constraints == {"max_coalitions": 3}
    for outcome in (gadget.map("colouring", graph, hedonash.decide(game)), gadget.solve("colouring", graph)):
        assert outcome and len(outcome.solution) == 3 and set().union(*outcome.solution) == set(graph)
        assert not any({u, v} <= colour for u, v in graph.edges for colour in outcome.solution)
    assert not gadget.solve("coloring", graph, k=2)


def test_thresholds_and_premises():
    game = gadget.build("clique-factor", gadget.Graph("abcd", [("a", "b"), ("c", "d")]), s=2, alpha=0.5, beta=-1)
    assert game.threshold == Fraction(1, 16) and hedonash.decide(game, game.threshold)
    assert hedonash.decide(game).threshold == game.threshold
    with pytest.warns(UserWarning, match="K4"):
        gadget.build("triangles", networkx.complete_graph(4))


def test_a_market():
    best = pickle.loads(pickle.dumps(gadget.solve("two-sided", MARKET)))
    assert (best.product, best.solution, best.optimal) == (12, {"mill": {1, 2}, "shop": {3}}, True)
    assert not gadget.solve("two-sided", MARKET, threshold=12.5)


def test_results_equal_the_commands():
    file, sweep = "instances/aeg-9.json", {"random": 30, "size": 7, "seed": 4}
    assert_same(gadget.solve("colouring", file, k=5, threads=1), "gadget", "solve", "colouring", file, k=5, threads=1)
    assert_same(gadget.validate("triangles", up_to=6), "gadget", "validate", "triangles", up_to=6)
    assert_same(gadget.validate("two-sided", **sweep), "gadget", "validate", "two-sided", **sweep)


def test_a_function_that_forgets_its_premise():
    for sweep in ({"up_to": 6}, {"sources": [networkx.complete_graph(3), networkx.complete_graph("abcde")]}):
        findings = pickle.loads(pickle.dumps(gadget.validate("triangles", triangles, **sweep)))
        found = findings.counterexample
        assert not findings and (found.source_answer, found.game_answer) == ("no", "yes")
        assert found.source == gadget.Graph([1, 2, 3, 4], list(itertools.combinations([1, 2, 3, 4], 2)))
        assert found.partition == [{1, 2, 3, 4}]
        assert hedonash.check(found.game, found.partition).product == 81 > found.game.threshold == 16


def test_a_function_that_states_it():
    def careful(graph):
        has_k4 = any(len(clique) > 3 for clique in networkx.find_cliques(networkx.Graph(graph.edges)))
        return gadget.Outside("it has a K4") if has_k4 else triangles(graph)

    assert gadget.validate("triangles", careful, up_to=6).to_dict() | {"examples": 0} == gadget.validate(
        "triangles", up_to=6
    ).to_dict() | {"examples": 0}


def test_a_function_on_markets():
    def reduction(rivalry):
        def reduce(market):
            rivals = dict.fromkeys(itertools.permutations(market.firms, 2), rivalry)
            return Game([*market.workers, *market.firms], market.valuations | rivals, threshold=market.threshold)

        return reduce

    assert gadget.validate("two-sided", reduction(-1000), random=20, size=6)
    assert isinstance(
        gadget.validate("two-sided", reduction(0), random=20, size=6).counterexample.source, gadget.Market
    )


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: gadget.validate("triangles", lambda graph: 1 / 0, up_to=5), ZeroDivisionError, "zero"),
        (lambda: gadget.validate("triangles", lambda graph: None, up_to=5), TypeError, "NoneType"),
        (lambda: gadget.validate("triangles"), ValueError, "give one of"),
        (lambda: gadget.validate("two-sided", up_to=3), ValueError, "except for markets"),
        (lambda: gadget.build("triangles", MARKET), ValueError, "takes a market"),
        (lambda: gadget.build("triangles", networkx.path_graph(3), k=2), TypeError, "`k`"),
        (lambda: gadget.build("clique-factor", networkx.path_graph(3), alpha=2), ValueError, "both"),
        (lambda: gadget.build("two-sided", gadget.Market([1, 2], [3], {(1, 2): 1})), ValueError, "one side"),
    ],
)
def test_bad_input(call, kind, message):
    with pytest.raises(kind, match=message):
        call()
