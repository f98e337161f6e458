"""Searches games for a counterexample, or for the largest ratio."""

import numbers
from collections.abc import Callable, Iterable
from typing import Unpack

from . import _native
from ._game import Game
from ._keywords import Hunting, spelt
from ._numbers import Number, spell
from ._results import Result
from ._roster import Roster


class Catch(Result):
    """The result of `hunt`."""

    _HEADLINE = ("found", "agents", "measure", "exhaustive")

    found: bool
    game: Game | None
    """The game that was sought, or the one with the largest measure. Its agents are the numbers from 1."""
    agents: int | None
    measure: float | None
    """The largest ratio or value that was seen; `None` if that is `infinite`."""
    infinite: bool
    games: int
    exhaustive: bool
    """Whether the result is proved: no game in the space does better, and none with fewer agents as well."""
    exhausted_up_to: int
    stopped: bool


def hunt(
    holds: Callable[[Game], object] | None = None,
    *,
    measure: Callable[[Game], float | None] | None = None,
    ratio: str | None = None,
    above: float | None = None,
    threshold: Number | None = None,
    values: Iterable[Number] | None = None,
    **options: Unpack[Hunting],
) -> Catch:
    """Goes through the small games, and searches the larger ones, for one of these:

    Args:
        holds: A game of which this function says `False`.
        measure: The game for which this function is largest. It may return `None` to pass over a game.
        ratio: The game with the largest "approximation" ratio, or price of "stability" or "anarchy".
        above: With `measure` or `ratio`: end at the first game above this.
        threshold: Without any of the three, a game in which no partition that is `stable` reaches this, or in which
            there is none at all.
        values: The values of the games, unless they are of a `game_class`.
        **options: `up_to` so many agents, or exactly `agents`; `symmetric`, by default only for a class;
            `max_coalitions`, `max_size` and `utility`; `objective`, `stable` and `without_ir`; `climbs` and `no_shrink`
            for local search; and those of the search. A function is called on this thread.
    """
    if sum(given is not None for given in (holds, measure, ratio, threshold)) > 1:
        raise ValueError("give one of `holds`, `measure`, `ratio` and `threshold`")
    if above is not None and measure is None and ratio is None:
        raise ValueError("`above` goes with `measure` or `ratio`")

    def measured(compiled: _native.Game) -> float | None:
        if holds is None:
            assert measure is not None
            return None if (value := measure(_numbered(compiled))) is None else float(value)
        verdict = holds(_numbered(compiled))
        if verdict is None or isinstance(verdict, numbers.Real) and not isinstance(verdict, bool):
            raise TypeError(f"`holds` returns True or False, not {verdict!r}; for a number, use `measure`")
        return 0.0 if verdict else 1.0

    listed = None if values is None else [spell(value) for value in values]
    level = above if holds is None else 0.0
    keywords = spelt({**options, "ratio": ratio, "above": level, "threshold": threshold, "values": listed})
    report, found = _native.hunt(None if holds is None and measure is None else measured, keywords)
    # Threshold 0 asks whether any individually rational partition counts, so that `decide` repeats the finding.
    asked = keywords.get("threshold", None if options.get("without_ir") else "0")
    is_question = holds is None and measure is None and ratio is None and asked != "positive"
    game = None if found is None else _numbered(found, asked if is_question else None)
    return Catch._of(report, {}, game=game, **({} if holds is None else {"measure": None}))


def _numbered(compiled: _native.Game, threshold: str | None = None) -> Game:
    names = compiled.names()
    return Game._wrap(compiled, Roster(range(1, len(names) + 1), names), threshold)
