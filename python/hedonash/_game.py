"""Games, and the ways to come by one."""

from __future__ import annotations

import functools
import itertools
import json
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from fractions import Fraction
from types import EllipsisType
from typing import Any, TypeAlias, Unpack, cast

from . import _graphs, _native, _tables
from ._handout import Origin
from ._keywords import Agent, Balance, Constraints, Generating, Path, Question, Reading, Room, spelt, take_constraints
from ._numbers import Number, exact, spell
from ._roster import Roster, warn

Valuations: TypeAlias = Mapping[Any, Number] | Iterable[Iterable[Any]]


class Game:
    """An additively separable hedonic game with its constraints. It cannot be changed.

    Args:
        agents: Any hashable objects. Results are made of these same objects.
        valuations: A dict from `(i, j)` to i's value for j, or triples `(i, j, value)`. A bare pair is worth 1.
        default: The value of every pair that is not listed.
        symmetric: Whether each entry holds both ways.
        game_class: "aeg" or "afg" makes the positive values friendships, and every other pair enemies.
        threshold: For a reduction's game, the product, sum or least utility that separates yes from no.
        objective, stable, without_ir: The game's own question, as for `solve`. A call's keywords override it.
        rooms: Named places, each like `{"name": "Kiln", "min": 2, "max": 5}`, and perhaps "optional" or with "pinned" and
            "barred" agents and "quotas". A valuation may be for or of a room's name.
        seats: The seats that agents take, where that is not 1.
        balance: Each like `{"values": {agent: mark}, "within": 0.5}`: every coalition's mean is so near that of all.
        shares: Groups of agents, of each of which every coalition has its share.
        **constraints: `max_coalitions`, `max_size`, `min_size`, `groups`, `capacities`; `together` and `apart`, which
            are lists of groups of agents; and `quotas`, each like `{"agents": [...], "min": 0, "max": 1}`. With
            `utility="fractional"` or `"modified-fractional"`, an agent's sum is divided by its coalition's size or by
            the number of its companions.

    >>> game = Game("abc", [("a", "b"), ("b", "c")], symmetric=True, game_class="aeg")
    >>> game.value("a", "b"), game.value("a", "c")
    (Fraction(1, 1), Fraction(-3, 1))
    """

    _compiled: _native.Game
    _roster: Roster
    _threshold: str | None = None
    _description: str | None = None
    _origin = Origin()

    def __init__(
        self,
        agents: Iterable[Agent],
        valuations: Valuations = (),
        *,
        default: Number = 0,
        symmetric: bool = False,
        game_class: str | None = None,
        threshold: Number | None = None,
        objective: str | None = None,
        stable: str | None = None,
        without_ir: bool = False,
        rooms: Iterable[Room] = (),
        seats: Mapping[Agent, int] | None = None,
        balance: Iterable[Balance] = (),
        shares: Iterable[Iterable[Agent]] = (),
        **constraints: Unpack[Constraints],
    ) -> None:
        rooms = list(rooms)
        if not all(isinstance(room, Mapping) and "name" in room for room in rooms):
            raise ValueError("each room needs a name, as in {'name': 'Kiln', 'max': 5}")
        roster = Roster([*agents, *(room["name"] for room in rooms)])
        cells = ((roster.position(a), roster.position(b), value) for a, b, value in triples(valuations))
        values = _values(roster, cells, symmetric, by_sign=game_class is not None)
        n = len(roster.agents) - len(rooms)
        among_agents = [value for value in values if max(value[:2]) < n] if rooms else values
        game = _native.Game(roster.names[:n], among_agents, spell(default), game_class)
        if seats or balance or shares:
            means = [([(roster.position(a), spell(x)) for a, x in it["values"].items()], spell(it["within"])) for it in balance]
            taken = [(roster.position(agent), count) for agent, count in (seats or {}).items()]
            game = game.with_sums(taken, means, [roster.positions(group, "`shares`") for group in shares])
        if rooms:
            game = game.with_rooms([*map(roster.room, rooms)], [value for value in values if max(value[:2]) >= n])
            roster.rooms = len(rooms)
        if objective is not None or stable is not None or without_ir:
            game = game.with_criteria(spelt({"objective": objective, "stable": stable, "without_ir": without_ir}))
        self._compiled = game.with_constraints(roster.keywords(constraints)) if constraints else game
        self._roster = _fitted(roster, self._compiled)
        self._threshold = None if threshold is None else spell(exact(spell(threshold)))

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        weight: str | EllipsisType | None = ...,
        default: Number = 0,
        game_class: str | None = None,
        **constraints: Unpack[Constraints],
    ) -> Game:
        """The game among a graph's nodes. An edge of an undirected graph holds both ways.

        Args:
            weight: The edges' attribute that holds the values. An edge without it is worth 1, as all are with `None`.
                By default it is found as in a file: "weight", "value", "sign" or the like.
            default: The value of a pair without an edge.
            game_class, **constraints: As for `Game`.
        """
        if not hasattr(graph, "is_directed"):
            raise TypeError(f"from_networkx takes a NetworkX graph, not {type(graph).__name__}")
        edges = _graphs.ties(graph, weight, by_sign=game_class is not None)
        symmetric = not graph.is_directed()
        return Game(graph, edges, default=default, symmetric=symmetric, game_class=game_class, **constraints)

    @staticmethod
    def from_matrix(
        matrix: Any,
        agents: Iterable[Agent] | None = None,
        *,
        game_class: str | None = None,
        **constraints: Unpack[Constraints],
    ) -> Game:
        """The game in which row i has i's values for the others.

        Args:
            matrix: A square NumPy array, SciPy sparse matrix, pandas frame or list of lists.
            agents: One for each row. By default they are a frame's labels, or else 0, 1, 2 and so on.
            game_class, **constraints: As for `Game`.
        """
        labels, cells = _tables.cells(matrix)
        rows = len(labels := list(labels))
        named = labels if agents is None else list(agents)
        if len(named) != rows:
            raise ValueError(f"the matrix has {rows} rows, and `agents` has {len(named)}")
        entries = ((named[i], named[j], value) for i, j, value in cells if type(value) not in (int, float) or value)
        constraints.setdefault("confidential", _tables.is_frame(matrix) and not all(type(it) is int for it in labels))
        return Game(named, entries, game_class=game_class, **constraints)

    @staticmethod
    def from_pandas(frame: Any, **options: Unpack[Reading]) -> Game:
        """The game in a frame: an edge list, a wish list, a form's export, or a matrix with labels on both sides.

        The frame is read as `read` would read it from a CSV file, with the same options. Its index counts as a column
        unless it is of numbers and has no name. An agent that a cell or label spells is that object.
        """
        if not _tables.is_frame(frame):
            raise TypeError(f"from_pandas takes a DataFrame, not {type(frame).__name__}")
        is_matrix = _tables.is_matrix(frame, options.get("format"))
        given: dict[str, Any] = {key: value for key, value in options.items() if value is not None and key != "format"}
        if is_matrix and given.keys() <= {"game_class", *Constraints.__annotations__}:
            return Game.from_matrix(frame, **given)
        table = _tables.Table(frame, is_matrix)
        return _read("frame", table.layout() | ({"format": "matrix"} if is_matrix else {}) | spelt(options), table)

    @staticmethod
    def _wrap(game: _native.Game, roster: Roster, threshold: str | None = None, description: str | None = None) -> Game:
        new = object.__new__(Game)
        new._compiled, new._roster = game, _fitted(roster, game)
        new._threshold, new._description = threshold, description
        return new

    @property
    def agents(self) -> tuple[Agent, ...]:
        """The agents, in order."""
        return self._roster.occupants

    @property
    def rooms(self) -> tuple[Agent, ...]:
        """The names of the rooms, in order."""
        return self._roster.agents[len(self) :]

    @property
    def game_class(self) -> str | None:
        """The class that the values belong to: "aeg", "afg" or `None`."""
        return self._compiled.game_class()

    @property
    def symmetric(self) -> bool:
        """Whether any two agents value each other equally."""
        return self._compiled.is_symmetric()

    @property
    def utility(self) -> str:
        """How an agent's values add up: "additive", "fractional" or "modified-fractional"."""
        return self._compiled.utility()

    @property
    def threshold(self) -> Fraction | None:
        """For a reduction's game, the product, sum or least utility that means yes; else positive welfare does."""
        return None if self._threshold is None else exact(self._threshold)

    @property
    def question(self) -> Question:
        """The game's own `objective`, `stable` and `without_ir`, as far as it has them, as keyword arguments."""
        given = zip(Question.__annotations__, self._compiled.criteria(), strict=True)
        return cast(Question, {name: entry for name, entry in given if entry})

    @property
    def description(self) -> str | None:
        """How the game was read from its file or frame, and what was assumed."""
        return self._description

    @property
    def constraints(self) -> Constraints:
        """The constraints in force, as keyword arguments."""
        agents, rules = self.agents, self._compiled.constraints()
        for name in ("together", "apart"):
            rules[name] = [(agents[a], agents[b]) for a, b in rules[name]]
        rules["alike"] = [[[agents[at] for at in group] for group in groups] for groups in rules["alike"]]
        rules["quotas"] = [
            {"agents": [agents[at] for at in members], "min": least, "max": most}
            for members, least, most in rules["quotas"]
        ]
        return cast(Constraints, {name: rule for name, rule in rules.items() if rule})

    def value(self, agent: Agent, other: Agent) -> Fraction:
        """The value that `agent` has for `other`."""
        return exact(self._compiled.value(self._roster.position(agent), self._roster.position(other)))

    def with_constraints(self, **constraints: Unpack[Constraints]) -> Game:
        """The same values under further constraints. Bounds override this game's; pairs and quotas add to them."""
        game = self._compiled.with_constraints(self._roster.keywords(constraints))
        new = Game._wrap(game, self._roster, self._threshold, self._description)
        new._origin = self._origin
        return new

    def to_networkx(self) -> Any:
        """A NetworkX graph on the agents, directed unless the game is symmetric. Constraints and rooms are left out.

        In an AEG or AFG the edges are the friendships. Otherwise they are the pairs whose value is not the graph's
        attribute "default". Each has its exact value as its "weight".
        """
        import networkx

        default, listed = self._listed()
        graph = networkx.Graph(default=default) if self.symmetric else networkx.DiGraph(default=default)
        graph.add_nodes_from(self.agents)
        graph.add_weighted_edges_from((self.agents[i], self.agents[j], value) for i, j, value in listed)
        return graph

    def to_numpy(self, dtype: Any = float) -> Any:
        """The matrix in which row i has i's values, with 0 on the diagonal. With `dtype=object` they stay exact."""
        import numpy

        default, listed = self._listed()
        matrix = numpy.full((len(self), len(self)), default, dtype=dtype)
        for i, j, value in listed:
            matrix[i, j] = value
        numpy.fill_diagonal(matrix, 0)
        return matrix

    def _listed(self) -> tuple[Fraction | int, list[tuple[int, int, Fraction | int]]]:
        """The default value, and the pairs of positions with another. The game file lists just these."""
        file, n = json.loads(self.to_json()), len(self)
        at = {name: position for position, name in enumerate(file["agents"])}

        @functools.cache
        def number(spelling: str | int) -> Fraction | int:
            value = exact(str(spelling))
            return value.numerator if value.denominator == 1 else value

        friend, enemy = {"aeg": (1, -n), "afg": (n, -1)}.get(self.game_class or "", (None, None))
        entries = file.get("valuations") or [(*pair, friend) for pair in file.get("friends", [])]
        entries = [entry for entry in entries if entry[0] in at and entry[1] in at]
        default, listed = number(file.get("default", enemy)), {(at[a], at[b]): number(it) for a, b, it in entries}
        if file["symmetric"]:
            listed |= {(j, i): value for (i, j), value in listed.items()}
        if friend is not None and enemy is not None and default == friend:
            pairs = itertools.permutations(range(n), 2)
            default, listed = enemy, {pair: friend for pair in pairs if pair not in listed}
        return default, [(i, j, value) for (i, j), value in listed.items()]

    def to_json(self) -> str:
        """The game file, which the command and `read` take. An agent's name there is its `str`."""
        return self._compiled.to_json(self._threshold)

    def __len__(self) -> int:
        return len(self.agents)

    def __repr__(self) -> str:
        rules = (f"{name}={rule}" if isinstance(rule, int | str) else name for name, rule in self.constraints.items())
        return f"<{', '.join([f'Game of {len(self)} agents', *filter(None, [self.game_class]), *rules])}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._roster.agents, self.to_json(), self._compiled.shift(), self._description), {
            "_origin": self._origin
        }


def _fitted(roster: Roster, game: _native.Game) -> Roster:
    """The roster with the game's rooms, also those that its constraints have brought."""
    if roster.rooms == game.room_count():
        return roster
    names = game.names()
    fitted = Roster([*roster.agents, *names[len(roster.agents) :]], names)
    fitted.rooms = game.room_count()
    return fitted


def _unpickle(agents: tuple[Agent, ...], text: str, shift: str, description: str | None) -> Game:
    loaded = _native.read("a pickled game", text.encode(), {"format": "game"})
    game = loaded.game.noting_shift(shift)
    return Game._wrap(game, Roster(agents, game.names()), loaded.threshold, description)


def read(path: Path, **options: Unpack[Reading]) -> Game:
    """Reads a game file, a network, a matrix or a survey, in any format that the command reads.

    The options are the command's for reading, such as `format`, `directed`, `ranks` and `wish_value`, and the
    constraints. `--class` is `game_class`. What was dropped or guessed becomes a warning, and `Game.description` says
    how the file was read. The agents are strings.
    """
    return _read(path, spelt(options))


def _read(path: Path, keywords: dict[str, Any], table: _tables.Table | None = None) -> Game:
    constraints = take_constraints(keywords)
    # With a number of groups, `spread` makes quotas.
    loaded = _native.read(path, table.csv() if table else None, keywords | {"groups": constraints.get("groups")})
    for warning in loaded.warnings:
        warn(f"{path}: {warning}")
    names = loaded.game.names()
    roster = Roster(table.agents(names, loaded) if table else names, names)
    game = Game._wrap(loaded.game, roster, loaded.threshold, loaded.description)
    game._origin = Origin.of(loaded, [None if table else path, *map(keywords.get, ["roster", "rooms", "room_ratings"])])
    return game.with_constraints(**constraints)


def inspect(source: Path | Any, **options: Unpack[Reading]) -> dict[str, Any]:
    """How a file or a pandas frame is read, even if it is refused: the object of `hedonash inspect --json`.

    Its "columns" each have a "number", "title", "sample", "role", the "evidence" for that, and the "option" that changes
    it. The "refusal" is `None` if `read` would give a game with these options.
    """
    keywords = spelt(options)
    take_constraints(keywords)
    if _tables.is_frame(source):
        table = _tables.Table(source, _tables.is_matrix(source, options.get("format")))
        found = _native.inspect("frame", table.csv(), table.layout() | keywords)
    else:
        found = _native.inspect(source, None, keywords)
    return cast(dict[str, Any], json.loads(found))


def generate(family: str, agents: int, *, seed: int = 0, **options: Unpack[Generating]) -> Game:
    """A seeded game among the agents "a0", "a1" and so on: the same as the command's, on every platform.

    Args:
        family: With its options: "uniform" or "symmetric" (`density` or `degree`, `min_value`, `max_value`); "aeg" or
            "afg" (`density`, `degree` or `neighbours`); "planted" (`group_size`, `noise`); "survey" (`wishes`,
            `objections`); "two-sided" (`firms`). Each also takes the constraints of `Game`.
    """
    keywords = spelt(options)
    constraints = take_constraints(keywords)
    game = _native.generate(family, keywords | {"agents": agents, "seed": seed})
    names = game.names()
    return Game._wrap(game, Roster(names, names)).with_constraints(**constraints)


def triples(valuations: Valuations) -> Iterable[tuple[Agent, Agent, Any]]:
    """Each entry as its two agents and its value."""
    # The `edges` of NetworkX are a set of pairs, and also a mapping to their attributes.
    values = valuations if isinstance(valuations, Mapping) and not isinstance(valuations, AbstractSet) else None
    is_mapping = isinstance(valuations, Mapping)
    for entry in valuations:
        if type(entry) is not tuple and isinstance(entry, Iterable) and not isinstance(entry, str):
            entry = tuple(entry)
        if type(entry) is tuple and len(entry) == 3 and not is_mapping:
            yield entry
        elif type(entry) is tuple and len(entry) == 2:
            yield *entry, 1 if values is None else values[entry]
        else:
            raise ValueError(f"{entry!r} is no valuation; give triples (i, j, value), or a dict from (i, j) to values")


def _values(
    roster: Roster, cells: Iterable[_tables.Cell], symmetric: bool, by_sign: bool
) -> list[tuple[int, int, str]]:
    """The values as the library takes them. As in a file, a loop is dropped and a pair may only repeat its value."""
    values: dict[tuple[int, int], str] = {}
    loops = 0
    for i, j, value in cells:
        if i == j:
            loops += _says_something(value)
            continue
        try:
            text = spell(value)
            if text is value:
                text = spell(exact(text))
            earlier = values.setdefault((i, j), text)
            if earlier != text and not _agree(exact(earlier), exact(text), by_sign):
                raise ValueError(f"it is both {exact(earlier)} and {exact(text)}; give each pair one value")
        except ValueError as error:
            raise ValueError(f"the value of {roster.agents[i]!r} for {roster.agents[j]!r}: {error}") from None
        if symmetric:
            values[j, i] = earlier
    if loops:
        warn(f"an agent has no value for itself, so {loops} of the values were dropped")
    return [(i, j, text) for (i, j), text in values.items()]


def _agree(one: Fraction, other: Fraction, by_sign: bool) -> bool:
    return (one > 0) == (other > 0) if by_sign else one == other


def _says_something(value: Any) -> bool:
    """Whether a cell of the diagonal is more than a zero or a blank."""
    try:
        return exact(spell(value)) != 0
    except ValueError:
        return False
