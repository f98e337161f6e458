"""Results against trying all partitions, with agents and values of every kind."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import hedonash

AGENTS = [1, "1", ("a", 2), None, frozenset(), "", object()]


def all_partitions(agents):
    if not agents:
        yield []
        return
    for rest in all_partitions(agents[1:]):
        yield [{agents[0]}, *rest]
        for at in range(len(rest)):
            yield [*rest[:at], rest[at] | {agents[0]}, *rest[at + 1 :]]


def utilities(values, partition, utility):
    def share(size):
        return {"additive": 1, "fractional": size, "modified-fractional": max(1, size - 1)}[utility]

    return {a: Fraction(sum(values[a, b] for b in c if b != a), share(len(c))) for c in partition for a in c}


def frozen(partition):
    return frozenset(map(frozenset, partition))


def seeded(seed):
    """Some agents, and their values as they are given and as they are meant."""
    dice = random.Random(seed)
    agents = dice.sample(AGENTS, 6)
    tenths = {pair: dice.randint(-15, 30) for pair in itertools.permutations(agents, 2)}
    given = {pair: dice.choice([count / 10, Fraction(count, 10), f"{count}/10"]) for pair, count in tenths.items()}
    return agents, given, {pair: Fraction(count, 10) for pair, count in tenths.items()}


@pytest.mark.parametrize("seed", range(30))
def test_optima(seed):
    agents, given, values = seeded(seed)
    utility = ["additive", "fractional", "modified-fractional"][seed % 3]
    game = hedonash.Game(agents, given, apart=[agents[:3]], utility=utility)
    rules = {"together": [agents[2:4]], "quotas": [{"agents": agents[3:], "max": 2}]}
    products = {}
    for partition in all_partitions(agents):
        own = utilities(values, partition, utility)
        if min(own.values()) >= 0 and all(
            len(c & set(agents[:3])) <= 1 and len(c & set(agents[2:4])) != 1 and len(c & set(agents[3:])) <= 2
            for c in partition
        ):
            products[frozen(partition)] = math.prod(own.values())
    result = hedonash.solve(game, **rules)
    assert result.status == ("optimal" if products else "infeasible")
    if products:
        assert result.product == products[frozen(result.partition)] == max(products.values())
        assert result.utilities == utilities(values, result.partition, utility)
        optima = {partition for partition, product in products.items() if product == result.product}
        assert set(map(frozen, hedonash.partitions(game, **rules).partitions)) == optima
        assert hedonash.decide(game, result.product, **rules)
        assert not hedonash.decide(game, result.product + Fraction(1, 10**30), **rules)


@pytest.mark.parametrize("seed", range(10))
def test_witnesses_are_the_users_objects(seed):
    agents, given, values = seeded(seed)
    partition = [set(agents[:3]), set(agents[3:])]
    own = utilities(values, partition, "additive")
    checked = hedonash.check(hedonash.Game(agents, given), {agent: agent in partition[0] for agent in agents})
    assert (checked.partition, checked.utilities, checked.utilitarian) == (partition, own, sum(own.values()))
    objections = {(a, b) for c in partition for a, b in itertools.permutations(c, 2) if values[a, b] < 0}
    assert set(checked.broken_objections) == objections
    assert checked.below_zero == next(({"agent": a, "utility": own[a]} for a in agents if own[a] < 0), None)
    move = checked.deviations["ns"]
    assert move["utility_after"] > move["utility_before"] == own[move["agent"]]


@pytest.mark.parametrize("seed", range(10))
def test_the_core(seed):
    agents, given, values = seeded(seed)
    game = hedonash.Game(agents, given)

    def blocking(partition):
        now = utilities(values, partition, "additive")
        groups = (set(group) for size in range(1, 7) for group in itertools.combinations(agents, size))
        return [c for c in groups if all(gain > now[a] for a, gain in utilities(values, [c], "additive").items())]

    halves = [set(agents[:3]), set(agents[3:])]
    assert hedonash.check(game, halves, core=True).blocking_coalition in (blocking(halves) or [None])
    products = [math.prod(utilities(values, p, "additive").values()) for p in all_partitions(agents) if not blocking(p)]
    assert hedonash.solve(game, stable="core").product == max(products, default=None)


@pytest.mark.parametrize("seed", range(5))
def test_certificates(seed):
    agents, given, _ = seeded(seed)
    game, rules = (
        hedonash.Game(agents, given),
        {"apart": [tuple(agents[:2])], "quotas": [{"agents": agents[2:], "max": 3}]},
    )
    best = hedonash.solve(game, certificate="best.cert", **rules)
    proved = hedonash.verify(game, "best.cert", **rules)
    assert proved and (proved.status, proved.value, proved.partition) == (best.certificate, best.value, best.partition)
    assert proved.constraints == game.with_constraints(**rules).constraints
    assert not hedonash.decide(game, best.value + 1, certificate="no.cert", **rules)
    assert hedonash.verify(game, "no.cert", threshold=best.value + 1, **rules).status == "no"
    assert "as_recorded=True" in hedonash.verify(game, "no.cert", **rules).reason
    other = hedonash.verify(hedonash.Game(agents, given | {tuple(agents[:2]): 99}), "best.cert", **rules)
    assert not other and "another game" in other.reason
