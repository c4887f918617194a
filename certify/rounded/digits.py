"""Which of a model's numbers were rounded, and how far each may be off."""

import struct
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from certify.model import Function, Indicator, Model, Rational, SemiContinuous

# Nobody types twelve digits, and writers of floats print at least that many. The columns of a
# fixed MPS file hold eleven at most.
_FEWEST_DIGITS = 12
_DIGITS_OF_A_DOUBLE = 15
_SPOILT_DIGITS = 2  # by the arithmetic that made a number, and by printing it
_ERROR_OF_A_SINGLE = Fraction(1, 10**6)  # about ten units in its last place
_LEAST_NUMERATOR = 10**6  # 3/2**20 has many digits, and is exact all the same
_LARGEST_DOUBLE_WITH_A_FRACTION = 2**52
_MOST_PLACES = 1074  # of a double that is written out in full

# An optimum drifts with the data, by their error times the duals. Only a change of this many
# errors is a jump, but one in the third digit always is.
_ERRORS_IN_A_JUMP = 10**4
_SURE_JUMP = Fraction(1, 10**3)


class Precision(NamedTuple):
    """`error` is that of a rounded number from 1 to 10."""

    error: Fraction

    @property
    def jump(self) -> Fraction:
        """The least relative change of an optimum that is worth a warning."""
        return min(_ERRORS_IN_A_JUMP * self.error, _SURE_JUMP)

    def of(self, value: Rational | None, beside: Rational = 1) -> Rational:
        """How far the value may be off, or 0 if it is exact.

        A small number is often a difference of larger ones, and then has their error. So it counts
        as no smaller than the numbers that it stands `beside`.
        """
        if value is None or not is_rounded(value):
            return 0
        size = max(abs(value.numerator) / value.denominator, beside)
        return _scaled(self.error, int(f"{float(size):e}".partition("e")[2]))


def precision_of(numbers: Iterable[Rational | None]) -> Precision | None:
    """`None` if all numbers are exact. Writers drop trailing zeros, so the longest one counts.

    >>> for text in ("0.125", "0.333333333333", "0.30000000000000004", "0.10000000149011612"):
    ...     found = precision_of([Fraction(text)])
    ...     print(found and float(found.error))
    None
    1e-10
    1e-13
    1e-06
    """
    # Readers share one object among equal numbers, and hashing a fraction is slow.
    distinct = {id(a): a for a in numbers if type(a) is not int}
    digits, all_are_singles = 0, True
    for value in distinct.values():
        if value is not None and is_rounded(value):
            digits = max(digits, len(str(min(_mantissa(value), 10**_DIGITS_OF_A_DOUBLE - 1))))
            all_are_singles = all_are_singles and _is_single(value)
            if digits == _DIGITS_OF_A_DOUBLE and not all_are_singles:
                break
    if not digits:
        return None
    error = Fraction(10**_SPOILT_DIGITS, 10**digits)
    return Precision(_ERROR_OF_A_SINGLE if all_are_singles else error)


def constraining_numbers(model: Model) -> Iterator[Rational | None]:
    """All but the objective's, whose last digits move an optimum by no more than its own."""
    yield from [a for row in model.rows for _, a in row.terms if type(a) is not int]
    for owners in (model.rows, model.variables):
        yield from [one.lower for one in owners if one.lower]
        yield from [one.upper for one in owners if one.upper]
    for choice in model.choices:
        if isinstance(choice, Indicator):
            yield from [a for _, a in choice.terms]
        if isinstance(choice, Indicator | SemiContinuous):
            yield from (choice.lower, choice.upper)
        elif isinstance(choice, Function):
            yield choice.constant


def is_rounded(value: Rational) -> bool:
    """Whether this is a long decimal. Integers and fractions such as 1/3 are exact."""
    top = abs(value.numerator)
    return (
        top >= _LEAST_NUMERATOR
        and _mantissa(value) >= 10 ** (_FEWEST_DIGITS - 1)
        and top < _LARGEST_DOUBLE_WITH_A_FRACTION * value.denominator
    )


def _mantissa(value: Rational) -> int:
    """The significant digits of a decimal that is not whole, and otherwise 0."""
    return abs(value.numerator) * _to_a_power_of_ten(value.denominator)


@lru_cache(maxsize=1024)
def _to_a_power_of_ten(denominator: int) -> int:
    places = min(denominator.bit_length(), _MOST_PLACES)
    if denominator == 1 or pow(10, places, denominator):
        return 0
    factor: int = 10**places // denominator
    while factor % 10 == 0:
        factor //= 10
    return factor


def _is_single(value: Rational) -> bool:
    double = float(value)
    return bool(struct.unpack("f", struct.pack("f", double))[0] == double)


@lru_cache(maxsize=1024)
def _scaled(error: Fraction, exponent: int) -> Fraction:
    return error * Fraction(10) ** exponent
