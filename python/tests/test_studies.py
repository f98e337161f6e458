"""The concepts, hunts, cases and conversions that research uses."""

import pickle
from fractions import Fraction

import networkx
import numpy
import pytest
from conftest import saved

import hedonash
from hedonash import Game, gadget

CHASE = {("ann", "bo"): 1, ("bo", "ann"): -2}


def test_a_game_keeps_its_question_and_keywords_override_it():
    game = Game(["ann", "bo"], CHASE, stable="cns", without_ir=True)
    for copy in (game, pickle.loads(pickle.dumps(game)), hedonash.read(saved(game)), game.with_constraints(max_size=2)):
        assert copy.question == {"stable": "cns", "without_ir": True}
        assert hedonash.decide(copy).partition == [{"ann", "bo"}]
        assert not hedonash.decide(copy, stable="ns")
    assert not hedonash.decide(Game(["ann", "bo"], CHASE, objective="utilitarian", threshold=1))
    with pytest.raises(ValueError, match="utilitarian"):
        Game(["ann", "bo"], CHASE, objective="nash", without_ir=True)


def test_witnesses_are_made_of_the_users_agents():
    game = Game(range(3), {(0, 1): 2, (1, 2): 2, (2, 0): 2, (1, 0): 1, (2, 1): 1, (0, 2): 1}, max_size=2)
    for labels in ([7, 7, 9], numpy.array([7, 7, 9])):
        assert hedonash.check(game, labels, stable="popular").witness == {
            "partition": [{0}, {1, 2}],
            "gain": [1, 2],
            "lose": [0],
        }
    assert hedonash.check(game, [[0, 1], [2]], stable="envy-free").witness == {"exchange": [2, 0]}
    with pytest.raises(ValueError, match="2 labels"):
        hedonash.check(game, [7, 7])


def test_the_worst_partition_the_named_algorithms_and_the_moves():
    game = Game.from_networkx(networkx.complete_graph(4), game_class="aeg")
    found = hedonash.partitions(game, worst=True, stable="swap", positive=True)
    assert (found.worst["value"], found.price_of_anarchy) == (1, 3)
    assert hedonash.partitions(game, all=True, count=True).count == 15
    cycle = Game.from_networkx(networkx.cycle_graph(5, networkx.DiGraph), game_class="afg")
    assert (hedonash.approx(cycle).guarantee, hedonash.approx(cycle, algorithm="stars").guarantee) == (2.5, None)
    assert hedonash.dynamics(Game(["ann", "bo"], CHASE), moves="ns").ending == "cycle"


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("default", [0, -1])
def test_a_game_converts_to_networkx_and_numpy_and_back(symmetric, default):
    game = Game("abcd", {("a", "b"): Fraction(1, 3), ("c", "a"): -2, ("b", "d"): 0}, symmetric=symmetric, default=default)
    graph = game.to_networkx()
    assert graph.is_directed() != symmetric
    for copy in (Game.from_networkx(graph, default=graph.graph["default"]), Game.from_matrix(game.to_numpy(object), "abcd")):
        assert all(copy.value(a, b) == game.value(a, b) for a in "abcd" for b in "abcd")
    assert game.to_numpy()[0].tolist() == [0, 1 / 3, -2 if symmetric else default, default]


def test_a_hunt_takes_any_function():
    found = hedonash.hunt(lambda game: networkx.is_bipartite(game.to_networkx()), game_class="aeg")
    assert (found.agents, found.exhaustive, found.game.to_networkx().number_of_edges()) == (3, True, 3)
    densest = hedonash.hunt(measure=lambda game: game.to_numpy().sum(), values=[0, 2], up_to=3)
    assert (densest.measure, densest.games) == (12, 1 + 3 + 16)
    assert not hedonash.decide(hedonash.hunt(stable="ns").game)
    with pytest.raises(ZeroDivisionError):
        hedonash.hunt(lambda game: 1 / 0)


def test_cases_may_be_of_any_problem():
    def cases(slip):
        for number in range(1, 6):
            game = Game("ab", {("a", "b"): number}, objective="utilitarian", threshold=3 + slip)
            yield frozenset([number]), number >= 3, game

    assert gadget.validate(cases=cases(0)).agree == 5
    assert gadget.validate(cases=cases(1)).counterexample.source == {3}


def test_a_puzzle_reaches_the_function_as_a_dict():
    def fits_by_its_sum(source):
        spare = source["bins"] * source["capacity"] - sum(source["items"])
        return Game("ab", {("a", "b"): spare + 1}, objective="utilitarian", threshold=1)

    found = gadget.validate("bin-packing", fits_by_its_sum, up_to=3).counterexample
    assert (found.source, found.source_answer) == ({"bins": 2, "capacity": 1, "items": [2]}, "no")
    assert gadget.validate("bin-packing", fits_by_its_sum, sources=[{"bins": 1, "capacity": 2, "items": [2]}])
