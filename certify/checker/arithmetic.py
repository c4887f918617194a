"""Exact arithmetic whose cost is metered, since sums of fractions can grow without end."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import gcd, lcm

from certify.checker.limits import WORD_BITS, Meter, footprint, words

Rational = int | Fraction

_SAFE_DIGITS = 600  # below the lowest limit that the interpreter can put on int() and str()


def from_digits(digits: str) -> int:
    """The value of a run of ASCII digits of any length."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return from_digits(digits[:-half]) * shift + from_digits(digits[-half:])


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    """The exact quotient, as an `int` where it is whole."""
    quotient = Fraction(numerator, denominator)
    return quotient.numerator if quotient.denominator == 1 else quotient


def largest(values: Iterable[int]) -> int:
    """The largest absolute value, or zero."""
    return max(map(abs, values), default=0)


def total_words(values: Collection[int]) -> int:
    return len(values) + sum(map(int.bit_length, values)) // WORD_BITS


def size(value: Rational) -> int:
    return words(value) if type(value) is int else words(value.numerator) + words(value.denominator)


def coprime_multiple(values: Collection[Rational], meter: Meter) -> tuple[list[int], Rational]:
    """Coprime integers that are `values` times a positive factor, and that factor."""
    scale = 1
    for denominator in [value.denominator for value in values if type(value) is not int]:
        meter.spend(words(scale) * words(denominator))
        scale = lcm(scale, denominator)
    integers = [value.numerator for value in values]
    if scale > 1:
        meter.reserve(len(values) * footprint(scale))
        meter.spend(sum(map(size, values)) * words(scale))
        integers = [value.numerator * (scale // value.denominator) for value in values]
    meter.reserve(len(values) * footprint(0))
    meter.spend(total_words(integers) * words(integers[0] if integers else 0))
    divisor = gcd(*integers) or 1
    return [integer // divisor for integer in integers], ratio(scale, divisor)


def dot(pairs: Iterable[tuple[int, Rational]], meter: Meter) -> Rational:
    """The sum of the products of the pairs."""
    total, scale = 0, 1
    for weight, value in pairs:
        numerator, denominator = value.as_integer_ratio()
        meter.spend(3 + words(weight) * words(numerator))
        term = weight * numerator
        if denominator != scale:
            meter.spend(3 * (words(total) + words(scale)) * (words(term) + words(denominator)))
            common = gcd(scale, denominator)
            total, term = total * (denominator // common), term * (scale // common)
            scale *= denominator // common
        total += term
    if scale == 1:
        return total
    meter.spend(10 + words(total) * words(scale))
    return ratio(total, scale)


def eliminate(rows: list[list[int]], meter: Meter) -> tuple[int, int]:
    """The rank and the last pivot of Bareiss's elimination.

    For a square matrix of full rank, that pivot is the determinant up to its sign.
    """
    rank, previous = 0, 1
    while rows and rows[0]:
        place = next((i for i, row in enumerate(rows) if row[0]), None)
        widest = max(map(largest, rows))
        meter.spend(30 + 3 * len(rows) * (4 + len(rows[0]) * words(widest) ** 2))
        meter.fit(3 * len(rows) * len(rows[0]) * footprint(widest))
        if place is None:
            rows = [row[1:] for row in rows]
            continue
        pivot, *top = rows[place]
        rows = [
            [(pivot * a - row[0] * b) // previous for a, b in zip(row[1:], top, strict=True)]
            for row in rows[:place] + rows[place + 1 :]
        ]
        rank, previous = rank + 1, pivot
    return rank, previous
