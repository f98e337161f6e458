#!/usr/bin/env python3
"""A candidate reduction from bin packing to Nash welfare in directed AFGs without a bound on size.

Reads one source from standard input and prints its game: see README.md.
"""

import json
import sys


def main() -> None:
    source = json.load(sys.stdin)
    bins, items = source["bins"], source["items"]
    spare = bins * source["capacity"] - sum(items)
    if spare < 0:
        json.dump({"outside": "the items are more than the bins hold together"}, sys.stdout)
        return
    # Items of size 1 fit anywhere. With them, the question is whether all bins can be exactly full.
    items = items + [1] * spare
    # So long that two cycles in one coalition lose more than any item could gain by it.
    length = 2 * sum(items) + 2
    friends = [(f"bin-{b}-{at}", f"bin-{b}-{(at + 1) % length}") for b in range(bins) for at in range(length)]
    for item, size in enumerate(items):
        friends += [(f"head-{item}", f"bin-{b}-0") for b in range(bins)]
        friends += [(f"follower-{item}-{at}", f"head-{item}") for at in range(1, size)]
    agents = list(dict.fromkeys(agent for agent, _ in friends))
    n = len(agents)
    # In a coalition of n / bins with one friend, an agent has n for the friend and -1 for each of the others.
    threshold = (n + 2 - n // bins) ** n
    game = {"agents": agents, "class": "afg", "symmetric": False, "friends": friends, "threshold": str(threshold)}
    json.dump(game, sys.stdout)


if __name__ == "__main__":
    main()
