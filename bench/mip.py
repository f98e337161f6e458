"""Nash welfare as a mixed-integer program for HiGHS, in the best of three models for the game at hand.

Only positive partitions are modelled, so an infeasible program means that the optimum is 0. Values must be integers.
"""

from __future__ import annotations

import itertools
import json
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy

# Beyond these, listing coalitions in Python takes minutes and HiGHS gains nothing from the list.
MOST_COALITIONS = 250_000
MOST_VISITS = 1_500_000

Pair = tuple[int, int]
Terms = dict[int, float]


@dataclass(frozen=True)
class Game:
    values: list[list[int]]
    max_size: int
    max_coalitions: int

    @staticmethod
    def read(path: Path) -> Game:
        file = json.loads(path.read_text())
        index = {name: at for at, name in enumerate(file["agents"])}
        n = len(index)
        friend, enemy = {"aeg": (1, -n), "afg": (n, -1), None: (0, file.get("default", 0))}[file.get("class")]
        values = [[0 if i == j else enemy for j in range(n)] for i in range(n)]
        for source, target, value in file.get("valuations", []) + [[*pair, friend] for pair in file.get("friends", [])]:
            values[index[source]][index[target]] = value
            if file.get("symmetric"):
                values[index[target]][index[source]] = value
        return Game(values, file.get("max_size", n), file.get("max_coalitions", n))

    @property
    def agents(self) -> range:
        return range(len(self.values))

    def most_utility(self, agent: int, companions: int) -> int:
        return sum(max(value, 0) for value in sorted(self.values[agent], reverse=True)[:companions])

    def possible_pairs(self) -> set[Pair]:
        """The ordered pairs in which both could still be positive."""
        rest = [self.most_utility(agent, self.max_size - 2) for agent in self.agents]
        pairs = itertools.permutations(self.agents, 2)
        return {(i, j) for i, j in pairs if min(self.values[i][j] + rest[i], self.values[j][i] + rest[j]) > 0}


@dataclass(frozen=True)
class Outcome:
    model: str
    proved: bool
    seconds: float
    welfare: float


class Program:
    """A maximisation under construction."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def variable(self, gain: float = 0.0, low: float = 0.0, high: float = 1.0, whole: bool = True) -> int:
        at: int = self.highs.getNumCol()
        self.highs.addCol(gain, low, high, 0, [], [])
        if whole:
            self.highs.changeColIntegrality(at, highspy.HighsVarType.kInteger)
        return at

    def require(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        self.highs.addRow(low, high, len(terms), list(terms), list(terms.values()))

    def gain_logarithm(self, terms: Terms, most: int) -> None:
        """Adds ln(terms) to the objective. Every other chord between integers makes that exact."""
        utility = self.variable(low=1, high=max(most, 1), whole=False)
        logarithm = self.variable(gain=1, high=math.inf, whole=False)
        self.require({**terms, utility: -1}, 0, 0)
        for left in range(1, max(most, 1) + 1, 2):
            rise = math.log1p(1 / left)
            self.require({logarithm: 1, utility: -rise}, high=math.log(left) - rise * left)


def by_firms(game: Game) -> Program | None:
    """For two-sided games without bounds: a variable for each worker and firm."""
    possible = game.possible_pairs()
    firms = [agent for agent in game.agents if min(game.values[agent]) < 0]
    workers = sorted(set(game.agents) - set(firms))
    hostile = not possible.intersection(itertools.permutations(firms, 2))
    is_bounded = min(game.max_size, game.max_coalitions) < len(game.agents)
    neutral = not any(game.values[a][b] for a, b in itertools.permutations(workers, 2))
    if is_bounded or not (firms and hostile and neutral):
        return None
    program = Program("firms")
    staff: dict[int, Terms] = {firm: {} for firm in firms}
    for worker in workers:
        offers = {f: program.variable(math.log(game.values[worker][f])) for f in firms if game.values[worker][f] > 0}
        program.require(dict.fromkeys(offers.values(), 1.0), 1, 1)
        for firm, hired in offers.items():
            staff[firm][hired] = game.values[firm][worker]
    for terms in staff.values():
        program.gain_logarithm(terms, int(sum(terms.values())))
    return program


def by_coalitions(game: Game) -> Program | None:
    """Set partitioning: a variable for each coalition in which all are positive, if those are few."""
    possible = game.possible_pairs()

    def extensions(members: list[int], utilities: list[int], later: list[int]) -> Iterator[tuple[list[int], list[int]]]:
        yield members, utilities
        for at, new in enumerate(later if len(members) < game.max_size else []):
            raised = [utility + game.values[member][new] for member, utility in zip(members, utilities)]
            raised.append(sum(game.values[new][member] for member in members))
            yield from extensions(
                [*members, new], raised, [other for other in later[at + 1 :] if (new, other) in possible]
            )

    coalitions = []
    for visits, (members, utilities) in enumerate(extensions([], [], list(game.agents))):
        if members and min(utilities) > 0:
            coalitions.append((members, math.log(math.prod(utilities))))
        if visits > MOST_VISITS or len(coalitions) > MOST_COALITIONS:
            return None
    program = Program("coalitions")
    holding: list[Terms] = [{} for _ in game.agents]
    for members, gain in coalitions:
        chosen = program.variable(gain)
        for member in members:
            holding[member][chosen] = 1
    for terms in holding:
        program.require(terms, 1, 1)
    if game.max_coalitions < len(game.agents):
        program.require(dict.fromkeys(range(len(coalitions)), 1.0), high=game.max_coalitions)
    return program


def by_pairs(game: Game) -> Program:
    """Clique partitioning: a variable for each pair, kept transitive."""
    program = Program("pairs")
    together: list[dict[int, int]] = [{} for _ in game.agents]
    for i, j in sorted(game.possible_pairs()):
        together[i][j] = together[j][i] if j < i else program.variable()
    leaders: Terms = {}
    for agent, partners in enumerate(together):
        for a, b in itertools.combinations(partners, 2):
            closing = {together[a][b]: -1.0} if b in together[a] else {}
            program.require({partners[a]: 1, partners[b]: 1, **closing}, high=1)
        program.require(dict.fromkeys(partners.values(), 1.0), high=game.max_size - 1)
        utility: Terms = {pair: game.values[agent][other] for other, pair in partners.items()}
        program.gain_logarithm(utility, game.most_utility(agent, game.max_size - 1))
        if game.max_coalitions < len(game.agents):
            leads = program.variable()
            leaders[leads] = 1
            program.require({leads: 1, **{pair: 1 for other, pair in partners.items() if other < agent}}, low=1)
    program.require(leaders, high=game.max_coalitions)
    return program


def solve(path: Path, limit: float, threads: int) -> Outcome:
    """Solves the game in this file. The time is that of HiGHS alone, without building the model."""
    game = Game.read(path)
    program = by_firms(game) or by_coalitions(game) or by_pairs(game)
    highs = program.highs
    for option, setting in [("time_limit", limit), ("threads", threads), ("mip_rel_gap", 0.0)]:
        highs.setOptionValue(option, setting)
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    proved = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    found = highs.getSolution().value_valid
    return Outcome(
        program.name, proved, seconds, math.exp(highs.getObjectiveValue() / len(game.agents)) if found else 0.0
    )
