"""Exact arithmetic whose cost is metered, since sums of fractions can grow without end."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cache
from math import gcd, lcm

from certify.checker.limits import WORD_BITS, Meter, footprint, words

Rational = int | Fraction
Quotient = tuple[int, int]  # a numerator and a positive denominator, perhaps with a common factor

_SAFE_DIGITS = 600  # below the lowest limit that the interpreter can put on int() and str()


def from_digits(digits: str) -> int:
    """The value of a run of ASCII digits of any length."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    low = _SAFE_DIGITS << ((len(digits) - 1) // _SAFE_DIGITS).bit_length() - 1
    return (from_digits(digits[:-low]) * _power_of_five(low) << low) + from_digits(digits[-low:])


@cache
def _power_of_five(exponent: int) -> int:
    power: int = 5**exponent
    return power


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    """The exact quotient, as an `int` where it is whole."""
    if denominator == 1 and type(denominator) is int:
        return numerator.numerator if numerator.denominator == 1 else numerator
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
    integers = [value.numerator for value in values]
    denominators = [value.denominator for value in values if type(value) is not int]
    scale = 1
    for denominator in denominators:
        if scale.bit_length() >= WORD_BITS or denominator.bit_length() >= WORD_BITS:
            meter.spend(words(scale) * words(denominator))
        scale = lcm(scale, denominator)
    if scale > 1:
        meter.reserve(len(values) * footprint(scale))
        meter.spend((total_words(integers) + 2 * total_words(denominators)) * words(scale))
        integers = [a * (scale // x.denominator) for a, x in zip(integers, values, strict=True)]
    meter.reserve(len(values) * footprint(0))
    meter.spend(total_words(integers) * words(integers[0] if integers else 0))
    divisor = gcd(*integers) or 1
    if divisor == 1:
        return integers, scale
    return [integer // divisor for integer in integers], ratio(scale, divisor)


def dot(pairs: Iterable[tuple[int, Rational]], meter: Meter) -> Rational:
    """The sum of the products of the pairs."""
    quotients = ((weight, value.as_integer_ratio()) for weight, value in pairs)
    return reduced(unreduced_dot(quotients, meter), meter)


def unreduced_dot(pairs: Iterable[tuple[int, Quotient]], meter: Meter) -> Quotient:
    """As `dot`. Terms over one denominator cost a product and a sum each, and no gcd."""
    total, scale = 0, 1
    whole = short_terms = 0
    for weight, (numerator, denominator) in pairs:
        if denominator == 1 and weight.bit_length() + numerator.bit_length() < WORD_BITS:
            whole += weight * numerator
            short_terms += 1
            continue
        meter.spend(3 + words(weight) * words(numerator))
        term = weight * numerator
        if denominator != scale:
            meter.spend(3 * (words(total) + words(scale)) * (words(term) + words(denominator)))
            common = gcd(scale, denominator)
            missing = denominator // common
            total, term, scale = total * missing, term * (scale // common), scale * missing
        total += term
    meter.spend(4 * short_terms + 2 * words(scale))
    return total + whole * scale, scale


def reduced(quotient: Quotient, meter: Meter) -> Rational:
    numerator, denominator = quotient
    if denominator == 1:
        return numerator
    meter.spend(10 + words(numerator) * words(denominator))
    return ratio(numerator, denominator)


def share_denominator(quotients: dict[int, Quotient], meter: Meter) -> None:
    """Put long fractions over one denominator, as far as that is at most twice the longest."""
    long = [place for place, (_, denominator) in quotients.items() if words(denominator) > 1]
    long.sort(key=lambda place: -quotients[place][1].bit_length())
    common = quotients[long[0]][1] if long else 1
    most_words, sharing = 2 * words(common), []
    for place in long:
        denominator = quotients[place][1]
        if _divided(common, denominator, meter)[1]:
            meter.spend(3 * words(common) * words(denominator))
            if words(multiple := lcm(common, denominator)) > most_words:
                continue
            common = multiple
        sharing.append(place)
    for place in sharing:
        numerator, denominator = quotients[place]
        factor = _divided(common, denominator, meter)[0]
        meter.spend(words(numerator) * words(factor))
        meter.reserve(footprint(factor))
        quotients[place] = numerator * factor, common


def _divided(dividend: int, divisor: int, meter: Meter) -> tuple[int, int]:
    meter.spend(words(divisor) * (2 + words(dividend) - words(divisor)))
    return divmod(dividend, divisor)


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
