"""Rooms, the rules for sums, and earlier partitions."""

import pickle

import pytest
from conftest import saved

import hedonash
from hedonash import Game

ROOMS = [{"name": ("lab", 1), "max": 2}, {"name": "kiln", "min": 2, "optional": True, "barred": [3]}, {"name": "attic"}]
WISHES = {(1, "kiln"): 5, (2, "kiln"): 1, (2, ("lab", 1)): 2, (3, ("lab", 1)): 3, (1, ("lab", 1)): 1, (1, 2): 1}


def test_rooms_are_the_users_objects_and_survive_pickling_and_files():
    game = Game([1, 2, 3], WISHES, rooms=ROOMS)
    assert (game.agents, game.rooms) == ((1, 2, 3), (("lab", 1), "kiln", "attic"))
    for copy in (game, pickle.loads(pickle.dumps(game))):
        best = hedonash.solve(copy)
        assert (best.partition, best.rooms, best.product) == ([{1, 2}, {3}], ["kiln", ("lab", 1)], 18)
        assert hedonash.check(copy, best).valid
    assert hedonash.solve(hedonash.read(saved(game))).rooms == ["kiln", "('lab', 1)"]
    assert hedonash.check(game, {1: "kiln", 2: "attic", 3: "attic"}).violations == [
        "the room kiln has 1 member, and the least is 2"
    ]
    assert game.to_numpy().tolist() == [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    with pytest.raises(ValueError, match="no 'size'"):
        Game([1], rooms=[{"name": "kiln", "size": 2}])


def test_seats_balance_and_shares_hold():
    friends = {"default": 1, "objective": "utilitarian"}
    tables = hedonash.solve(Game("abc", seats={"a": 3}, capacities=[3, 2], **friends))
    assert (tables.partition, tables.rooms) == ([{"a"}, {"b", "c"}], ["Room 1", "Room 2"])
    marks = [{"values": {"a": 1, "b": 2, "c": 3, "d": 4}, "within": 0}]
    assert hedonash.solve(Game("abcd", max_size=2, balance=marks, **friends)).partition == [{"a", "d"}, {"b", "c"}]
    mixed = Game("abcd", {("a", "b"): 9, ("a", "c"): 2}, max_size=2, shares=[["a", "b"]], **friends)
    assert hedonash.solve(mixed).partition == [{"a", "c"}, {"b", "d"}]


def test_an_earlier_partition_is_kept_avoided_or_started_from():
    game = Game("abce", {("a", "c"): 5, ("e", "c"): 3}, default=1, max_size=2, objective="utilitarian")
    earlier = [["a", "b"], ["c", "d"]]
    with pytest.warns(UserWarning, match="'d'"):
        assert hedonash.solve(game, keep=earlier).partition == [{"a", "b"}, {"c", "e"}]
    with pytest.warns(UserWarning, match="'d'"):
        best = hedonash.solve(game, start=earlier)
    assert best.partition == [{"a", "c"}, {"b", "e"}]
    assert hedonash.solve(game, avoid=[best]).partition == [{"a", "b"}, {"c", "e"}]
