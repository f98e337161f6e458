"""The groups of keyword arguments. Each is the command's flag of that name, and `None` is the same as none."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NotRequired, TypeAlias, TypedDict

from ._numbers import Number, spell

Agent: TypeAlias = Any
"""Any hashable object."""

Path: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[float | None, float], object]
Columns: TypeAlias = str | int | Iterable[str | int]
"""Titles, or numbers from 1."""


class Quota(TypedDict):
    """Every coalition has from `min` to `max` of these agents."""

    agents: Iterable[Agent]
    min: NotRequired[int]
    max: NotRequired[int]


class Room(TypedDict):
    """A named place for one coalition, with from `min` to `max` seats taken. An `optional` one may be empty instead."""

    name: Agent
    min: NotRequired[int]
    max: NotRequired[int | None]
    optional: NotRequired[bool]
    pinned: NotRequired[Iterable[Agent]]
    barred: NotRequired[Iterable[Agent]]
    quotas: NotRequired[Iterable[Quota]]


class Balance(TypedDict):
    """Each coalition's mean of the `values` is `within` so much of the mean of all."""

    values: Mapping[Agent, Number]
    within: Number


class Constraints(TypedDict, total=False):
    """Bounds override the game's own. Each group in `together` or `apart` has two or more agents, and adds."""

    max_coalitions: int | None
    max_size: int | None
    min_size: int | None
    groups: int | None
    capacities: Sequence[int] | None
    together: Iterable[Iterable[Agent]] | None
    apart: Iterable[Iterable[Agent]] | None
    alike: Iterable[Iterable[Iterable[Agent]]] | None
    """For each attribute, the groups of agents who share an entry. No coalition has agents of two such groups."""
    quotas: Iterable[Quota] | None
    keep: Any
    """An earlier partition, in any form that `check` takes. Those who are in it stay as they are."""
    avoid: Iterable[Any] | None
    """Earlier partitions, whose companions now object to each other."""
    utility: str | None
    """No constraint, but likewise part of a game: "additive", "fractional" or "modified-fractional"."""
    confidential: bool | None
    """Likewise: whether pictures and tables leave objections out. True for a survey or a frame of ratings."""


class Question(TypedDict, total=False):
    """What to maximise, and among which partitions."""

    objective: str | None
    stable: str | None
    without_ir: bool | None


class Problem(Constraints, Question, total=False):
    """What to maximise, and under which constraints."""

    ignore_friendless: bool | None


class Search(TypedDict, total=False):
    """How to search. `time_limit` is in seconds."""

    engine: str | None
    sat_solver: str | None
    time_limit: float | None
    threads: int | None
    seed: int | None


class ProblemSearch(Problem, Search, total=False):
    """A problem, and how to search."""


class ConstrainedSearch(Constraints, Search, total=False):
    """Constraints, and how to search."""


class Hunting(Question, Search, total=False):
    """The games of a hunt, its question, and how to search."""

    game_class: str | None
    symmetric: bool | None
    up_to: int | None
    agents: int | None
    max_coalitions: int | None
    max_size: int | None
    utility: str | None
    climbs: int | None
    no_shrink: bool | None


class Generating(Constraints, total=False):
    """The parameters of the families of games."""

    density: float | None
    degree: float | None
    neighbours: int | None
    min_value: int | None
    max_value: int | None
    group_size: int | None
    noise: int | None
    wishes: int | None
    objections: int | None
    firms: int | None


class Reading(Constraints, total=False):
    """How to read a file. `game_class` is `--class`; `directed=False` is `--undirected`, and likewise `ranks`."""

    format: str | None
    game_class: str | None
    directed: bool | None
    wish_value: Number | Iterable[Number] | None
    objection_value: Number | None
    ranks: bool | None
    scale: Mapping[str, Number] | None
    default_value: Number | None
    shift: Number | None
    same: Columns | None
    spread: Columns | None
    repeats: str | None
    unknown_names: str | None
    exact_names: bool | None
    missing: str | int | Iterable[str | int] | None
    weight: str | int | None
    matrix: str | int | None
    negative_matrix: str | int | None
    sheet: str | int | None
    header: bool | None
    skip_lines: int | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    name_column: str | int | None
    friend_columns: Columns | None
    foe_columns: Columns | None
    together_columns: Columns | None
    apart_columns: Columns | None
    ignore_columns: Columns | None
    column: Mapping[str | int, str] | None
    """Roles for columns, as in `{4: "objection"}`."""
    roster: Path | None
    only: str | Iterable[str] | Mapping[str | int, object] | None
    """Like "RSVP=yes", or `{"RSVP": "yes"}`."""
    balance: Columns | Mapping[str | int, Number] | None
    seats: Columns | None
    together_by: Columns | None
    carry: Columns | None
    rooms: Path | None
    room_columns: Columns | None
    room_value: Number | Iterable[Number] | None
    room_ratings: Path | None
    pin: Mapping[str, str | int] | None
    pin_column: Columns | None
    needs: Columns | None
    goods: bool | None


def _several(given: Any) -> Iterable[Any]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _equations(given: Any) -> list[str]:
    if isinstance(given, Mapping):
        return [f"{column}={entry}" for column, entries in given.items() for entry in _several(entries)]
    return [str(entry) for entry in _several(given)]


_SPELLINGS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(["threshold", "objection_value", "default_value", "shift", "alpha", "beta"], spell),
    **dict.fromkeys(["weight", "matrix", "negative_matrix", "sheet", "name_column"], str),
    **dict.fromkeys(
        [
            "missing",
            "same",
            "spread",
            "seats",
            "together_by",
            "carry",
            "pin_column",
            "needs",
            *(f"{role}_columns" for role in ["friend", "foe", "together", "apart", "ignore", "room"]),
        ],
        lambda given: [str(entry) for entry in _several(given)],
    ),
    **dict.fromkeys(["wish_value", "room_value"], lambda given: [spell(entry) for entry in _several(given)]),
    **dict.fromkeys(["column", "pin"], lambda given: [(str(key), str(entry)) for key, entry in dict(given).items()]),
    **dict.fromkeys(["only", "balance"], _equations),
    "scale": lambda given: [(str(word), spell(value)) for word, value in dict(given).items()],
}


def spelt(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are given, with exact numbers and columns as strings."""
    given = {name: value for name, value in keywords.items() if value is not None}
    for name in given.keys() & _SPELLINGS:
        try:
            given[name] = _SPELLINGS[name](given[name])
        except ValueError as error:
            raise ValueError(f"`{name}`: {error}") from None
    return given


def take_constraints(keywords: dict[str, Any]) -> dict[str, Any]:
    """Moves the constraints out of the keywords."""
    return {name: keywords.pop(name) for name in Constraints.__annotations__ if name in keywords}
