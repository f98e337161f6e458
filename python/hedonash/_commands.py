"""The commands that take a game."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeAlias, Unpack

from . import _native
from ._certificates import CertificateFile
from ._game import Game
from ._keywords import Agent, ConstrainedSearch, Constraints, Path, Problem, ProblemSearch, Progress
from ._numbers import Number
from ._results import Approximation, Census, Check, Decision, Dynamics, Formula, Result, Solution, Verification
from ._roster import Roster, warn

AnyPartition: TypeAlias = Iterable[Iterable[Agent]] | Mapping[Agent, object] | Iterable[Hashable] | Result | Path


def solve(
    game: Game,
    *,
    start: AnyPartition | None = None,
    gap: float | None = None,
    progress: Progress | None = None,
    certificate: Path | None = None,
    proof: Path | None = None,
    handout: Path | None = None,
    **options: Unpack[ProblemSearch],
) -> Solution:
    """Finds an optimal partition among the individually rational ones, and proves it optimal.

    Other Python threads run meanwhile. Ctrl-C raises `Interrupted`, which holds the best partition so far.

    Args:
        start: A partition to continue from, in any form that `check` takes. Agents may have left or come since.
        gap: Stop once the welfare lacks at most this percentage of the upper bound.
        progress: Called on this thread with the best welfare so far (or `None`) and an upper bound, as either
            improves. An exception that it raises ends the search.
        certificate: A file to which to write why the answer holds, for `verify`.
        proof: A folder for the final formula and its refutation.
        handout: An xlsx, CSV or HTML file to which to write the groups and names, with the columns that `read` was told
            to `carry`.
        **options: `objective` ("nash", "nash-support", "utilitarian" or "egalitarian"), `ignore_friendless`,
            `without_ir` and `stable` ("ns", "is", "cns", "cis", "core", "strict-core", "envy-free", "swap", "pareto" or
            "popular"); the constraints and the `utility` of `Game`; and `time_limit` in seconds, `threads`, `seed`,
            `engine` and `sat_solver`.
    """
    roster = _roster(game)
    keywords = roster.keywords(options, gap=gap, progress=progress, proof=proof)
    given = None if start is None else game._compiled.completed(roster.earlier(start))
    file = CertificateFile.at(certificate)
    game._origin.check(handout)
    report, evidence = _native.solve(game._compiled, given, file is not None, keywords)
    if file:
        file.write(*evidence)
    game._origin.hand_out(report, handout)
    return Solution._of(report, roster.by_name())


def decide(
    game: Game,
    threshold: Number | None = None,
    *,
    certificate: Path | None = None,
    proof: Path | None = None,
    **options: Unpack[ProblemSearch],
) -> Decision:
    """Decides whether an individually rational partition has positive welfare, or reaches a threshold.

    Args:
        threshold: The Nash product to reach; under the other objectives, the sum or the least utility. "positive"
            asks for positive welfare. The default is the game's own threshold, or else "positive".
        certificate, proof, **options: As for `solve`.
    """
    roster = _roster(game)
    keywords, file = roster.keywords(options, threshold=threshold, proof=proof), CertificateFile.at(certificate)
    report, evidence = _native.decide(game._compiled, game._threshold, file is not None, keywords)
    if file:
        file.write(*evidence)
    return Decision._of(report, roster.by_name())


def verify(
    game: Game,
    certificate: Path,
    *,
    threshold: Number | None = None,
    as_recorded: bool = False,
    time_limit: float | None = None,
    **options: Unpack[Problem],
) -> Verification:
    """Checks a certificate of `solve` or `decide` in exact arithmetic, with code that shares nothing with the search.

    For a formula of `export`, checks that it has lost no coalition and that its clauses are unchanged.

    The question comes from the game and the keywords, so repeat those that were given there. A certificate of another
    question does not hold.

    Args:
        threshold: As for `decide`. If it is given, only a yes or a no will do.
        as_recorded: Take the certificate's own objective, utility, constraints and threshold, wherever no keyword says
            otherwise. The result then tells what they are. The values are always the game's.
        **options: The objective and the constraints, as for `solve`. Certificates do not cover `stable`.
    """
    roster = _roster(game)
    keywords = roster.keywords(options, threshold=threshold, as_recorded=as_recorded, time_limit=time_limit)
    report = _native.verify(game._compiled, game._threshold, certificate, keywords)
    return Verification._of(report, roster.by_name())


def check(
    game: Game,
    partition: AnyPartition,
    *,
    core: bool = False,
    handout: Path | None = None,
    **options: Unpack[ProblemSearch],
) -> Check:
    """Judges any partition: its utilities, welfare, constraints and stability.

    Args:
        partition: A list of coalitions, a dict from each agent to a label, a label for each agent in the game's order,
            a result, or a file.
        core: Also find a coalition in which every member would gain, or prove that there is none.
        handout, **options: As for `solve`.
    """
    roster = _roster(game)
    game._origin.check(handout)
    report = _native.check(game._compiled, coalitions(game, partition), roster.keywords(options, core=core))
    game._origin.hand_out(report, handout)
    return Check._of(report, roster.by_name())


def approx(
    game: Game,
    *,
    algorithm: str | None = None,
    ratio: bool = False,
    progress: Progress | None = None,
    **options: Unpack[ConstrainedSearch],
) -> Approximation:
    """Approximates Nash welfare in polynomial time: within n - 1 in an AEG, and within n/2 in an AFG.

    Args:
        algorithm: "packing", "stars" or "grand" alone. By default it is the best partition of all that apply.
        ratio: Also solve the game exactly, and give the optimum's ratio to the result.
        progress, **options: As for `solve`, without the objective.
    """
    roster = _roster(game)
    report = _native.approx(game._compiled, roster.keywords(options, algorithm=algorithm, ratio=ratio, progress=progress))
    return Approximation._of(report, roster.by_name())


def dynamics(
    game: Game,
    partition: AnyPartition | None = None,
    *,
    moves: str | None = None,
    max_moves: int = 1_000_000,
    **options: Unpack[Constraints],
) -> Dynamics:
    """Lets agents deviate one at a time, from a partition or from everyone alone.

    Args:
        moves: "ns", "is", "cns" or "cis". By default they are the individual deviations that leave no one alone.
    """
    roster = _roster(game)
    start = None if partition is None else coalitions(game, partition)
    report = _native.dynamics(game._compiled, start, roster.keywords(options, moves=moves, max_moves=max_moves))
    return Dynamics._of(report, roster.by_name())


def partitions(
    game: Game,
    *,
    positive: bool = False,
    threshold: Number | None = None,
    all: bool = False,
    worst: bool = False,
    list: bool = False,
    count: bool = False,
    pairs: bool = False,
    limit: int | None = None,
    **options: Unpack[ProblemSearch],
) -> Census:
    """Lists and counts the optimal partitions, and finds the pairs that are together in all or in none.

    Args:
        positive: Take the partitions in which everyone has positive utility instead.
        threshold: Take those that reach this product, sum or least utility instead.
        all: Take every partition that counts instead.
        worst: Find the one with the least welfare, by default among all, and with `stable` the price of anarchy.
        list, count, pairs: What else to find out. Without any of the four, it is these three.
        limit: List and count no more than so many. The pairs still hold of all.
        **options: As for `solve`.
    """
    roster = _roster(game)
    asked = {"worst": worst, "list": list, "count": count, "pairs": pairs}
    keywords = roster.keywords(options, positive=positive, threshold=threshold, all=all, limit=limit, **asked)
    return Census._of(_native.partitions(game._compiled, keywords), roster.by_name())


def export(
    game: Game,
    output: Path,
    *,
    to: str | None = None,
    threshold: Number | None = None,
    layout: str = "auto",
    all_partitions: bool = False,
    max_clauses: int | None = None,
    **options: Unpack[Problem],
) -> Formula:
    """Writes the question as a formula for an outside solver. The file appears whole or not at all.

    Args:
        to: "cnf", "wcnf", "opb" or "lp"; by default the file's ending, or else "cnf".
        threshold: As for `decide`.
        layout: What the variables stand for: "auto", "assignment", "coalitions" or "priced".
        all_partitions: Keep partitions that differ only by interchangeable agents, as counting needs.
        max_clauses: Refuse a formula with more clauses or rows.
        **options: The objective and the constraints, as for `solve`.
    """
    keywords = _roster(game).keywords(
        options, to=to, threshold=threshold, layout=layout, all_partitions=all_partitions, max_clauses=max_clauses
    )
    variables, constraints, taken, warnings = _native.export(game._compiled, game._threshold, output, keywords)
    for warning in warnings:
        warn(warning)
    formula = Formula(variables, constraints)
    formula.layout = taken
    return formula


def decode(game: Game, formula: Path, answer: Path) -> Decision:
    """Turns the file with an outside solver's answer to a formula of `export` into a checked partition."""
    roster = _roster(game)
    decision = Decision._of(_native.decode(game._compiled, formula, answer), roster.by_name())
    if game.threshold is not None and decision.threshold != game.threshold:
        warn(f"{os.fspath(formula)} does not ask for the game's own threshold, so this is no answer to that")
    return decision


def coalitions(game: Game, partition: AnyPartition) -> list[list[int]]:
    """A partition in any form, as positions."""
    if isinstance(partition, str | os.PathLike):
        return _native.read_partition(partition, game._compiled)
    return game._roster.coalitions(partition)


def _roster(game: Game) -> Roster:
    if not isinstance(game, Game):
        raise TypeError(f"this takes a Game, not {type(game).__name__}; see Game.from_networkx, from_matrix and read")
    return game._roster
