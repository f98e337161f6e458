"""An exact solver for Nash welfare in additively separable hedonic games.

>>> import hedonash
>>> game = hedonash.Game(["ann", "bo", "cy"], {("ann", "bo"): 4, ("bo", "cy"): 0.5}, symmetric=True)
>>> result = hedonash.solve(game)
>>> result.status, result.product
('optimal', Fraction(9, 1))

Keyword arguments have the names of the command's flags, and a result's attributes those of its JSON keys.
"""

from . import gadget
from ._commands import approx, check, decide, decode, dynamics, export, partitions, solve, verify
from ._game import Game, generate, inspect, read
from ._hunt import Catch, hunt
from ._native import VERSION
from ._results import (
    Approximation,
    Census,
    Check,
    Decision,
    Dynamics,
    Formula,
    Interrupted,
    Result,
    Solution,
    Verification,
)

__version__ = VERSION
__all__ = [
    "Approximation",
    "Catch",
    "Census",
    "Check",
    "Decision",
    "Dynamics",
    "Formula",
    "Game",
    "Interrupted",
    "Result",
    "Solution",
    "Verification",
    "approx",
    "check",
    "decide",
    "decode",
    "dynamics",
    "export",
    "gadget",
    "generate",
    "hunt",
    "inspect",
    "partitions",
    "read",
    "solve",
    "verify",
]
