"""Translates between the user's objects and the library's agents, which have a position and a name."""

import difflib
import itertools
import numbers
import os
import sys
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ._keywords import Agent, Path, Quota, Room, spelt
from ._results import Result

# At four bytes each, this many characters fit the game file's limit on a name.
_LONGEST_NAME = 900


class Roster:
    """Agents in order, each with a name of its own for reports and files. The last `rooms` of them are rooms."""

    rooms = 0

    def __init__(self, agents: Iterable[Agent], names: list[str] | None = None) -> None:
        self.agents = tuple(agents)
        self._positions = {agent: at for at, agent in enumerate(self.agents)}
        if len(self._positions) < len(self.agents):
            [(twice, _)] = Counter(self.agents).most_common(1)
            raise ValueError(f"the agent {twice!r} is listed twice; list each once")
        self.names = _names(self.agents) if names is None else names

    def by_name(self) -> dict[str, Agent]:
        return dict(zip(self.names, self.agents, strict=True))

    def position(self, agent: Agent) -> int:
        try:
            return self._positions[agent]
        except KeyError:
            near = difflib.get_close_matches(str(agent), self.names, n=1)
            hint = f"; did you mean {self.by_name()[near[0]]!r}?" if near else ""
            raise ValueError(f"unknown agent {agent!r}{hint}") from None

    def positions(self, group: Iterable[Agent], what: str) -> list[int]:
        if isinstance(group, str) or not isinstance(group, Iterable):
            raise TypeError(f"{what} needs groups of agents, as in [['ann', 'bo']], and {group!r} is no group")
        return [self.position(agent) for agent in group]

    @property
    def occupants(self) -> tuple[Agent, ...]:
        return self.agents[: len(self.agents) - self.rooms]

    def coalitions(self, partition: object) -> list[list[int]]:
        """The positions in a partition, in any form but a file. A room that it leaves out is empty."""
        coalitions = [self.positions(coalition, "a partition") for coalition in self._groups(partition)]
        counts = Counter(itertools.chain.from_iterable(coalitions))
        for at, agent in enumerate(self.agents):
            if counts[at] == 0 and at >= len(self.agents) - self.rooms:
                coalitions.append([at])
            elif counts[at] != 1:
                raise ValueError(f"the partition has {agent!r} {counts[at]} times; put each agent in one coalition")
        return coalitions

    def earlier(self, partition: Any) -> Path | list[int | None]:
        """A file, or a label for each agent who is in a partition from which some may have left."""
        if isinstance(partition, str | os.PathLike):
            return partition
        labels: list[int | None] = [None] * len(self.agents)
        for label, group in enumerate(self._groups(partition)):
            members = list(group)
            if gone := [member for member in members if member not in self._positions]:
                warn(f"the partition has {', '.join(map(repr, gone))}, and the game does not")
            for at in (self._positions[member] for member in members if member in self._positions):
                if labels[at] is not None:
                    raise ValueError(f"the partition has {self.agents[at]!r} twice; put each agent in one coalition")
                labels[at] = label
        if all(label is None for label in labels):
            raise ValueError("the partition places none of the game's agents")
        return labels

    def _groups(self, partition: Any) -> Iterable[Iterable[Agent]]:
        """Those of a result, a list, a dict from each agent to a label or room, or an array of labels."""
        if isinstance(partition, Result):
            if (found := getattr(partition, "partition", None)) is None:
                raise ValueError(f"{partition!r} has no partition")
            rooms = getattr(partition, "rooms", None) if self.rooms else None
            return [self._seated(group, room) for group, room in zip(found, rooms or [None] * len(found), strict=True)]
        if hasattr(partition, "to_dict") and getattr(partition, "ndim", None) == 1:
            # A pandas Series has its own order, so its index says whose label each is.
            entries = partition.to_dict()
            partition = entries if _are_labels(entries.values()) else entries.values()
        if not isinstance(partition, Mapping) and _are_labels(labels := list(partition)):
            if len(labels) != len(self.occupants):
                raise ValueError(
                    f"there are {len(labels)} labels for {len(self.occupants)} agents; give one for each, in the game's "
                    "order, or groups of agents, as in [['ann', 'bo']]"
                )
            if set(labels) == set(self.occupants) and not all(isinstance(it, numbers.Number) for it in labels):
                raise TypeError("a partition needs groups of agents, as in [['ann', 'bo']], or a label for each agent")
            partition = dict(zip(self.occupants, labels, strict=True))
        elif not isinstance(partition, Mapping):
            partition = labels
        if isinstance(partition, Mapping):
            members: dict[object, list[Agent]] = {}
            for agent, label in partition.items():
                members.setdefault(label, []).append(agent)
            return [self._seated(group, label) for label, group in members.items()]
        return list(partition)

    def _seated(self, group: Iterable[Agent], label: Agent) -> list[Agent]:
        return [*group, label] if self._positions.get(label, -1) >= len(self.agents) - self.rooms else list(group)

    def keywords(self, given: Mapping[str, Any], **more: object) -> dict[str, Any]:
        """The keywords as the library takes them."""
        keywords = spelt({**given, **more})
        for name in keywords.keys() & {"together", "apart"}:
            groups = [self.positions(group, f"`{name}`") for group in keywords[name]]
            if any(len(group) < 2 or len(set(group)) < len(group) for group in groups):
                raise ValueError(f"each group in `{name}` needs two or more different agents")
            if name == "together":
                keywords[name] = [pair for group in groups for pair in itertools.pairwise(sorted(group))]
            else:
                keywords[name] = [pair for group in groups for pair in itertools.combinations(group, 2)]
        if "alike" in keywords:
            keywords["alike"] = [[self.positions(group, "`alike`") for group in groups] for groups in keywords["alike"]]
        if "quotas" in keywords:
            keywords["quotas"] = [self._quota(quota) for quota in keywords["quotas"]]
        if "keep" in keywords:
            keywords["keep"] = self.earlier(keywords["keep"])
        if isinstance(keywords.get("avoid"), str | os.PathLike | Result):
            keywords["avoid"] = [keywords["avoid"]]
        if "avoid" in keywords:
            keywords["avoid"] = [self.earlier(partition) for partition in keywords["avoid"]]
        return keywords

    def room(self, room: Room) -> tuple[object, ...]:
        """A room as the library takes it."""
        if unknown := room.keys() - Room.__annotations__.keys():
            raise ValueError(f"a room has no {unknown.pop()!r}; its keys are {', '.join(Room.__annotations__)}")
        pinned, barred = self.positions(room.get("pinned", ()), "`pinned`"), self.positions(room.get("barred", ()), "`barred`")
        seats = room.get("min", 0), room.get("max"), room.get("optional", False)
        return self.names[self.position(room["name"])], *seats, pinned, barred, [*map(self._quota, room.get("quotas", ()))]

    def _quota(self, quota: Quota) -> tuple[list[int], int, int]:
        if not isinstance(quota, Mapping) or not {"agents"} < set(quota) <= {"agents", "min", "max"}:
            raise ValueError("a quota needs `agents`, and `min` or `max` or both, as in {'agents': [1, 2], 'max': 1}")
        agents, least = self.positions(quota["agents"], "a quota"), quota.get("min", 0)
        return agents, least, quota.get("max", max(least, len(agents)))


def _are_labels(entries: Collection[object]) -> bool:
    return bool(entries) and all(isinstance(entry, str) or not isinstance(entry, Iterable) for entry in entries)


def _names(agents: Sequence[Agent]) -> list[str]:
    """Each agent's `str`, made fit for a file and different from the others."""
    names = [str(agent).encode(errors="backslashreplace").decode()[:_LONGEST_NAME] or "''" for agent in agents]
    taken, seen = set(names), set()
    for at, name in enumerate(names):
        if name in seen:
            while names[at] in taken:
                names[at] += f" #{at}"
            taken.add(names[at])
        seen.add(name)
    return names


def warn(message: str) -> None:
    """Warns at the user's own line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
