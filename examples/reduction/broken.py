#!/usr/bin/env python3
"""The reduction of right.py with one wrong word, which no regular graph reveals."""

from right import main


def enmity(degrees: list[int]) -> int:
    """The vertex with the most friends is the one of least degree, so `max` should be `min`."""
    return len(degrees) - max(degrees)


if __name__ == "__main__":
    main(enmity)
