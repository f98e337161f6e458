"""Exact numbers, to and from the strings that the library takes.

Python refuses to convert an integer of over 4,300 digits to or from a string, and the product of a large game has
more. `Decimal` has no such limit.
"""

from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, TypeAlias

Number: TypeAlias = int | float | Fraction | Decimal | str
"""A value. A float means its shortest decimal spelling, so 0.1 is one tenth. A string may be "-7/3"."""

# Spelling out a much higher power of ten would take hours.
_GREATEST_EXPONENT = 100_000

# The lowest limit that an interpreter can have is 640 digits.
_LONGEST_PLAIN_BITS = 2000


class _LongFraction(Fraction):
    """A `Fraction` that can be printed and pickled, however many digits it has."""

    __slots__ = ()

    def __str__(self) -> str:
        return spell(self).removesuffix("/1")

    def __repr__(self) -> str:
        return f"Fraction({Decimal(self.numerator)}, {Decimal(self.denominator)})"

    def __format__(self, format_spec: str, /) -> str:
        return super().__format__(format_spec) if format_spec else str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return exact, (str(self),)


def spell(number: Any) -> str:
    """The number as the library reads it; a `ValueError` if it is not a finite number."""
    if type(number) is int and number.bit_length() < 64:
        return str(number)
    if isinstance(number, str):
        return number
    if isinstance(number, Rational):
        return f"{Decimal(int(number.numerator))}/{Decimal(int(number.denominator))}"
    # NumPy's narrow floats print their own shortest spelling, which widening them would lose.
    if isinstance(number, Real | Decimal) and Decimal(text := str(number)).is_finite():
        return text
    if getattr(number, "dtype", None) == "bool" and number.shape == ():
        return "1" if number else "0"
    raise ValueError(f"{number!r} is not a finite number")


def exact(text: str) -> Fraction:
    """An integer, a decimal or a fraction of two such."""
    top, slash, bottom = text.partition("/")
    try:
        number = _decimal(top) / _decimal(bottom) if slash else _decimal(top)
    except (ValueError, ArithmeticError):
        raise ValueError(f"{text!r} is not a number; write one such as 3, -0.5 or 7/3") from None
    is_long = max(number.numerator.bit_length(), number.denominator.bit_length()) > _LONGEST_PLAIN_BITS
    return _LongFraction(number) if is_long else number


def _decimal(text: str) -> Fraction:
    try:
        return Fraction(int(text))
    except ValueError:
        number = Decimal(text)
    if not number.is_finite() or abs(int(number.as_tuple().exponent)) > _GREATEST_EXPONENT:
        raise ValueError(text)
    return Fraction(number)
