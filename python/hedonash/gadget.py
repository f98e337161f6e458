"""The hardness reductions of the paper, and the validation of your own.

A reduction is named by its source problem, and has these keywords:

    "triangles"      Do disjoint triangles cover the graph?
    "colouring"      Do `k` colours suffice? By default 3.
    "clique-factor"  Do disjoint cliques of `s` cover it? By default 3. The game's values are `alpha` and `beta`, or
                     those of `game_class`.
    "two-sided"      Can an assignment of workers to firms reach `threshold`?

These serve only to validate a reduction of your own. The last three have dicts as their sources:

    "clique"         Is there a clique of `k`? By default 3.
    "sat"            `variables`, and `clauses` of three literals such as [1, -2, 3].
    "exact-cover"    `elements`, and `sets` of three numbers from 1.
    "bin-packing"    `bins`, their `capacity`, and the sizes of the `items`.

Any other source is a NetworkX graph, a `Graph`, a `Game` whose positive values are the edges, a `Market`, or a file.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypedDict, Unpack

from . import _native
from ._commands import AnyPartition, coalitions
from ._game import Game
from ._keywords import Agent, Search, spelt
from ._numbers import Number
from ._results import Partition, Result, converted, truth
from ._roster import Roster, warn
from ._sources import Graph, Market, lowered, raised

__all__ = ["Counterexample", "Findings", "Graph", "Market", "Outcome", "Outside", "build", "map", "solve", "validate"]


class Parameters(TypedDict, total=False):
    """The keywords of the reductions."""

    k: int | None
    s: int | None
    alpha: Number | None
    beta: Number | None
    game_class: str | None
    threshold: Number | None


class ParametersSearch(Parameters, Search, total=False):
    """A reduction's keywords, and how to search."""


@dataclass(frozen=True)
class Outside:
    """What your reduction returns for a source that it does not cover."""

    reason: str


class Outcome(Result):
    """The result of `solve` or `map`. It is true for "yes" and false for "no"; "unknown" is neither."""

    _HEADLINE = ("reduction", "answer", "reason")

    reduction: str
    answer: str
    reason: str | None
    solution: Partition | dict[Agent, set[Agent]] | None
    """The colour classes, the cliques, or each firm's workers, checked against the source."""
    partition: Partition | None
    product: Fraction | None
    """Only for a market, as is `optimal`."""
    optimal: bool

    def __bool__(self) -> bool:
        return truth(self.answer, "yes", "no")


@dataclass(frozen=True)
class Counterexample:
    """A source whose game has another answer, with the witness of whichever side says yes."""

    source: Any
    """A `Graph`, a `Market`, a dict, or the source of one of your `cases`."""
    game: Game
    source_answer: str
    game_answer: str
    solution: Partition | dict[Agent, set[Agent]] | None
    partition: Partition | None
    fault: str | None
    """Why the partition of the paper's game maps back to no solution."""
    origin: str
    outside_premise: str | None


class Findings(Result):
    """The result of `validate`. It is true for "agree" and false for "counterexample"; "inconclusive" is neither."""

    _HEADLINE = ("result", "sources", "agree", "differ", "outside", "undecided")

    result: str
    sources: int
    agree: int
    yes: int
    no: int
    differ: int
    outside: int
    undecided: int
    interrupted: bool
    examples: dict[str, list[dict[str, str]]]
    counterexample: Counterexample | None

    def __bool__(self) -> bool:
        return truth(self.result, "agree", "counterexample")


def build(reduction: str, source: Any, **parameters: Unpack[Parameters]) -> Game:
    """The paper's game for a source, with its bounds and `threshold`. It warns if the theorem does not apply."""
    parts, members = lowered(reduction, source)
    gadget, outside = _native.build_gadget(reduction, parts, spelt(parameters))
    if outside:
        warn(f"outside the premise, so the game may answer otherwise: {outside}")
    return _game(gadget, _Agents(members.by_name()))


def solve(reduction: str, source: Any, **options: Unpack[ParametersSearch]) -> Outcome:
    """Solves a source through its game. A market without a threshold gets its best assignment."""
    parts, members = lowered(reduction, source)
    return Outcome._of(_native.solve_gadget(reduction, parts, spelt(options)), _Agents(members.by_name()))


def map(reduction: str, source: Any, partition: AnyPartition, **parameters: Unpack[Parameters]) -> Outcome:
    """Turns a partition of the game of `build` into a checked solution of the source."""
    (parts, members), keywords = lowered(reduction, source), spelt(parameters)
    agents = _Agents(members.by_name())
    game = _game(_native.build_gadget(reduction, parts, keywords)[0], agents)
    return Outcome._of(_native.map_gadget(reduction, parts, coalitions(game, partition), keywords), agents)


def validate(
    reduction: str | None = None,
    function: Callable[[Any], Game | Outside] | None = None,
    *,
    cases: Iterable[tuple[Any, bool, Game] | Mapping[str, Any]] | None = None,
    sources: Iterable[Any] | None = None,
    up_to: int | None = None,
    random: int | None = None,
    size: int | None = None,
    ignore_premise: bool = False,
    no_shrink: bool = False,
    **options: Unpack[ParametersSearch],
) -> Findings:
    """Solves many sources both directly and through their games, and finds the smallest on which the answers differ.

    Args:
        function: Your reduction, in place of the paper's. It gets a `Graph` on the vertices 1 to n, a `Market` or a
            dict, and returns a `Game` or `Outside`. The game says what `decide` says of it. It is called on this
            thread, and an exception that it raises ends the validation.
        cases: In place of all else, sources of any problem as `(source, answer, game)`, or as dicts with those keys.
        sources: The sources to compare. Give this, `up_to` or `random`.
        up_to: Take every graph of up to so many vertices, at most 9, or the small lists of up to so many entries.
        random: Take so many seeded sources, of at most `size` vertices or agents; by default 9.
        ignore_premise: Also compare the sources that the paper's theorem does not cover.
        no_shrink: Keep a counterexample as it was found.
        **options: The reduction's keywords, and those of the search. `time_limit` holds for each source.
    """
    keywords = spelt({**options, "up_to": up_to, "random": random, "size": size})
    if cases is not None and reduction is None and function is None and sources is None:
        return _validate_cases(cases, keywords)
    if cases is not None or reduction is None:
        raise ValueError("give either `cases`, or a reduction with its sources")
    keywords |= {"ignore_premise": ignore_premise, "no_shrink": no_shrink}
    if function is not None and (ignore_premise or keywords.keys() & {"alpha", "beta", "game_class"}):
        raise ValueError(
            "your function chooses its own values and premise; leave out the keywords that set the paper's"
        )
    if size is not None and random is None:
        raise ValueError("`size` goes with `random`; for all graphs up to a size, use `up_to`")
    returned = _Agents()

    def reduce(source: _native._Source) -> _native._Gadget | str:
        assert function is not None
        match function(raised(source)):
            case Outside(reason):
                return str(reason)
            case Game() as game:
                returned.update(game._roster.by_name())
                return game._compiled, game._threshold
            case other:
                raise TypeError(f"a reduction returns a Game or an Outside, not {type(other).__name__}")

    listed = None if sources is None else [lowered(reduction, source)[0] for source in sources]
    report, found = _native.validate(reduction, listed, None if function is None else reduce, keywords)
    if found is None:
        return Findings._of(report, {})
    return Findings._of(report, {}, counterexample=_counterexample(report, raised(found[0]), found[1], returned))


def _validate_cases(cases: Iterable[tuple[Any, bool, Game] | Mapping[str, Any]], keywords: dict[str, Any]) -> Findings:
    listed = [(it["source"], it["answer"], it["game"]) if isinstance(it, Mapping) else it for it in cases]
    for at, (_, answer, game) in enumerate(listed):
        if answer not in (True, False) or not isinstance(game, Game):
            raise TypeError(f"cases[{at}] needs a source, then True or False, and then a Game")
    lowered_cases = [(bool(answer), game._compiled, game._threshold) for _, answer, game in listed]
    report, found = _native.validate_cases(lowered_cases, keywords)
    if found is None:
        return Findings._of(report, {})
    source, _, game = listed[int(str(found[0]))]
    counterexample = _counterexample(report, source, found[1], _Agents(game._roster.by_name()))
    return Findings._of(report, {}, counterexample=counterexample)


class _Agents(dict[str, Agent]):
    """The user's objects by name. An agent that a reduction adds is its name."""

    def __missing__(self, name: str) -> Agent:
        return name


def _game(gadget: _native._Gadget, agents: _Agents) -> Game:
    game, threshold = gadget
    names = game.names()
    return Game._wrap(game, Roster([agents[name] for name in names], names), threshold)


def _counterexample(report: _native.Report, source: Any, gadget: _native._Gadget, returned: _Agents) -> Counterexample:
    keys = json.loads(report.spell("json") or "")["counterexample"]
    members = _Agents({str(vertex): vertex for vertex in source.vertices} if isinstance(source, Graph) else {})
    agents = _Agents(members | returned)
    return Counterexample(
        source=source,
        game=_game(gadget, agents),
        solution=converted("solution", keys["solution"], members.__getitem__),
        partition=converted("partition", keys["partition"], agents.__getitem__),
        **{key: keys[key] for key in ("source_answer", "game_answer", "fault", "origin", "outside_premise")},
    )
