"""Results: the command's JSON, with the user's own objects for names and `Fraction`s for exact numbers."""

import html
import json
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

from . import _native
from ._keywords import Agent
from ._numbers import exact

Partition: TypeAlias = list[set[Agent]]
Names: TypeAlias = Callable[[str], Agent]

_PICTURES = ("svg", "dot", "csv")
_FORMS = ("json", "text", *_PICTURES, *(f"{form} with objections" for form in _PICTURES))


def _partition(coalitions: list[list[str]], agent: Names) -> Partition:
    return [set(map(agent, members)) for members in coalitions]


def _solution(groups: list[list[str]] | dict[str, list[str]], agent: Names) -> Partition | dict[Agent, set[Agent]]:
    if isinstance(groups, dict):
        return {agent(firm): set(map(agent, staff)) for firm, staff in groups.items()}
    return _partition(groups, agent)


_EXACT = ["product", "value", "threshold", "shift", "utilitarian", "egalitarian", "utility_before", "utility_after"]
_READERS: dict[str, Callable[[Any, Names], object]] = {
    **dict.fromkeys(_EXACT, lambda text, _: exact(text)),
    **dict.fromkeys(["agent", "joins"], lambda name, agent: agent(name)),
    **dict.fromkeys(
        ["ignored_agents", "no_wish_met", "exchange", "gain", "lose"],
        lambda names, agent: [agent(name) for name in names],
    ),
    **dict.fromkeys(["blocking_coalition", "coalition"], lambda names, agent: set(map(agent, names))),
    "quotas": lambda quotas, agent: [quota | {"agents": list(map(agent, quota["agents"]))} for quota in quotas],
    **dict.fromkeys(
        ["broken_objections", "always_together", "never_together", "together", "apart"],
        lambda pairs, agent: [(agent(a), agent(b)) for a, b in pairs],
    ),
    "below_zero": lambda found, agent: {"agent": agent(found["agent"]), "utility": exact(found["utility"])},
    "partition": _partition,
    "rooms": lambda names, agent: [None if name is None else agent(name) for name in names],
    "partitions": lambda partitions, agent: [_partition(partition, agent) for partition in partitions],
    "solution": _solution,
    "utilities": lambda utilities, agent: {agent(name): exact(text) for name, text in utilities.items()},
}


def converted(key: str, found: Any, agent: Names) -> Any:
    """What the JSON has under a key, at any depth, in Python's terms."""
    if found is not None and key in _READERS:
        return _READERS[key](found, agent)
    if isinstance(found, dict):
        return {inner: converted(inner, entry, agent) for inner, entry in found.items()}
    return [converted("", entry, agent) for entry in found] if isinstance(found, list) else found


class Result:
    """What a call found. Each key of the command's `--json` is an attribute, and `None` where it does not apply.

    `print` gives the command's report, and a notebook draws the partition.
    """

    _HEADLINE: tuple[str, ...] = ()

    def __init__(self, spell: Callable[[str], str | None], agents: dict[str, Agent]) -> None:
        self._spell, self._agents = spell, agents
        self._json: dict[str, Any] = json.loads(spell("json") or "{}")

    @classmethod
    def _of(cls, report: _native.Report, agents: dict[str, Agent], **attributes: object) -> Self:
        """The result, or the exception that stopped the work."""
        interruption = report.take_interruption()
        if interruption is not None and not isinstance(interruption, KeyboardInterrupt):
            raise interruption
        result = cls(report.spell, agents)
        vars(result).update(attributes)
        if interruption is not None:
            raise Interrupted(result) from None
        return result

    # Hidden from type checkers, which would otherwise accept any misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any:
            if key.startswith("_") or key not in self._json:
                raise AttributeError(f"this {type(self).__name__} has no {key!r}", name=key, obj=self)
            found = vars(self)[key] = converted(key, self._json[key], lambda name: self._agents.get(name, name))
            return found

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._json})

    def to_dict(self) -> dict[str, Any]:
        """All attributes, as for a row of a table."""
        return {key: getattr(self, key) for key in self._json}

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._spell("json") or "{}"

    def __str__(self) -> str:
        return (self._spell("text") or repr(self)).rstrip("\n")

    def __repr__(self) -> str:
        shown = (f"{key}={self._json[key]!r}" for key in self._HEADLINE if self._json.get(key) is not None)
        return f"<{type(self).__name__} {' '.join(shown)}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        picture = self._spell("svg")
        shown = {"image/svg+xml": picture} if picture else {"text/html": f"<pre>{html.escape(str(self))}</pre>"}
        return shown | {"text/plain": str(self)}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_spell": {form: self._spell(form) for form in _FORMS}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _spell=state["_spell"].get)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is what was known by then, as after a time limit."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result: Any = result

    def __str__(self) -> str:
        return f"its result is {self.result!r}"


class Partitioned(Result):
    """A result that describes one partition, if it has any."""

    objective: str
    utility: str
    partition: Partition | None
    """The coalitions, in the order of their first members."""
    rooms: list[Agent] | None
    """The room of each, in a game with `rooms` or `capacities`."""
    utilities: dict[Agent, Fraction] | None
    welfare: float | None
    """In the objective's unit: the geometric mean, the sum or the least utility."""
    value: Fraction | None
    """What the objective compares: the product, the sum or the least utility."""
    product: Fraction | None
    agents: int
    positive_agents: int | None
    ignored_agents: list[Agent]
    had_wishes: int | None
    got_a_wish: int | None
    no_wish_met: list[Agent] | None
    broken_objections: list[tuple[Agent, Agent]] | None
    shift: Fraction | None
    seconds: float

    def to_svg(self, *, show_objections: bool = False) -> str:
        """The picture of the partition. Who objects to whom is left out, unless `show_objections` is set."""
        return self._picture("svg", show_objections)

    def to_dot(self, *, show_objections: bool = False) -> str:
        """The partition for Graphviz, with `show_objections` as for `to_svg`."""
        return self._picture("dot", show_objections)

    def to_csv(self, *, show_objections: bool = False) -> str:
        """A table of agent, group and utility. If anyone objects to a companion, utilities need `show_objections`."""
        return self._picture("csv", show_objections)

    def _picture(self, form: str, show_objections: bool) -> str:
        if (text := self._spell(f"{form} with objections" if show_objections else form)) is None:
            raise ValueError(f"{self!r} has no partition")
        return text


class Solution(Partitioned):
    """The result of `solve`."""

    _HEADLINE = ("status", "objective", "welfare", "upper_bound")

    status: str
    """One of "optimal", "feasible" (stopped early), "infeasible" and "unknown" (stopped with no partition)."""
    upper_bound: float | None
    positive_bound: int | None
    stable: dict[str, bool] | None
    stable_under: str | None
    unrestricted: dict[str, Any] | None
    """The optimum without `stable`."""
    price_of_stability: float | None
    certificate: str | None
    """What the certificate claims, if one was asked for: the status, or only "bound" after a stop."""
    method: str
    reason: str | None
    run: dict[str, Any]
    """The version, threads and seed, and the processor seconds and peak memory of the whole process."""


class Decision(Partitioned):
    """The result of `decide` or `decode`. It is true for "yes" and false for "no"; "unknown" is neither."""

    _HEADLINE = ("answer", "objective", "welfare")

    answer: str
    threshold: Fraction | None
    certificate: str | None
    """What the certificate claims, if one was asked for."""

    def __bool__(self) -> bool:
        return truth(self.answer, "yes", "no")


class Check(Partitioned):
    """The result of `check`."""

    _HEADLINE = ("valid", "welfare", "stable")

    valid: bool
    """Whether the constraints hold. Individual rationality is `stable["ir"]`."""
    violations: list[str]
    utilitarian: Fraction
    egalitarian: Fraction
    stable: dict[str, bool | None]
    blocking_coalition: set[Agent] | None
    """Only with `core`, as is `stable["core"]`, which is `None` if the search was stopped."""
    witness: dict[str, Any] | None
    """Only under `stable` from "strict-core" on: a `coalition`, an `exchange`, or a `partition` that beats this."""
    stable_non_abandoning: dict[str, bool]
    below_zero: dict[str, Any] | None
    deviations: dict[str, dict[str, Any] | None]
    deviations_non_abandoning: dict[str, dict[str, Any] | None]


class Approximation(Partitioned):
    """The result of `approx`. `ratio` and `exact` are there if they were asked for."""

    _HEADLINE = ("status", "welfare", "guarantee", "ratio")

    status: str
    upper_bound: float | None
    guarantee: float | None
    """The optimum is at most so many times the welfare."""
    reason: str
    ratio: float | None
    exact: dict[str, Any]


class Dynamics(Partitioned):
    """The result of `dynamics`."""

    _HEADLINE = ("ending", "welfare")

    ending: str
    moves: list[dict[str, Any]]
    cycle_start: int | None


class Census(Result):
    """The result of `partitions`. It has the list, the count and the pairs as far as they were asked for."""

    _HEADLINE = ("kind", "count", "complete", "stopped")

    kind: str
    objective: str
    value: Fraction | None
    stopped: bool
    partitions: list[Partition]
    count: int
    complete: bool
    always_together: list[tuple[Agent, Agent]] | None
    never_together: list[tuple[Agent, Agent]] | None
    worst: dict[str, Any] | None
    """Its `welfare`, `value` and `partition`."""
    price_of_anarchy: float | None


class Verification(Result):
    """The result of `verify`. It is true if the certificate holds, and false if not; a stopped check is neither.

    One that does not hold has none of the attributes after `value`.
    """

    _HEADLINE = ("holds", "status", "objective", "welfare", "reason")

    holds: bool | None
    reason: str | None
    status: str | None
    """What is proved: "optimal", "infeasible", "bound", "yes" or "no"; for a formula, "formula"."""
    value: Fraction | None
    welfare: float | None
    positive_agents: int | None
    threshold: Fraction | None
    partition: Partition | None
    objective: str
    ignore_friendless: bool
    utility: str
    constraints: dict[str, Any]
    layout: str
    """Only for a formula, as is the number of `coalitions` on its list."""
    coalitions: int | None

    def __bool__(self) -> bool:
        return truth("stopped" if self.holds is None else self.holds, True, False)


class _Size(NamedTuple):
    variables: int
    constraints: int


class Formula(_Size):
    """What `export` wrote: a pair of its numbers of variables and of constraints, which also has its `layout`."""

    layout: str


def truth(word: object, yes: object, no: object) -> bool:
    """An open question must not pass for either answer."""
    if word not in (yes, no):
        raise ValueError(f"the result is {word!r}, which is neither true nor false")
    return word == yes
