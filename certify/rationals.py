"""Exact numbers to and from text, past the interpreter's limit on digits."""

import numbers
from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from typing import Any, NamedTuple

from certify.model import Rational

_SAFE_DIGITS = 600  # below the lowest limit that the interpreter can be given
_SAFE_MAGNITUDE = 10**_SAFE_DIGITS
_BITS_WORTH_LOADING_GMP = 4000


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies the terms of any `numbers.Rational`, and so spares their gcd."""

    numerator: int
    denominator: int


def parse_integer(text: str) -> int:
    """The value of ASCII digits with an optional sign. The caller has checked the syntax."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if (integer := quick_integers(3 * len(text))) is not int:
        return int(integer(text.removeprefix("+")))
    if text[0] == "-":
        return -parse_integer(text[1:])
    half = len(text) // 2
    shift: int = 10**half
    return parse_integer(text[:-half]) * shift + parse_integer(text[-half:])


def parse_rational(text: str) -> Rational:
    """The inverse of `format_rational`. The caller has checked the syntax."""
    numerator, _, denominator = text.partition("/")
    if not denominator:
        return parse_integer(numerator)
    return ratio(parse_integer(numerator), parse_integer(denominator))


def format_rational(value: Rational) -> str:
    """An exact number as `42` or `-7/3`.

    >>> format_rational(Fraction(-14, 6))
    '-7/3'
    """
    if type(value) is int and value.bit_length() < _SAFE_DIGITS:
        return str(value)
    numerator = _format_integer(value.numerator)
    if value.denominator == 1:
        return numerator
    return f"{numerator}/{_format_integer(value.denominator)}"


def decimal(value: Rational, digits: int = 10) -> str:
    """An approximation, for people to read."""
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.divide(value.numerator, value.denominator):g}"


def ratio(numerator: Rational, denominator: Rational = 1) -> Rational:
    """The exact quotient, as an `int` where it is whole."""
    quotient, remainder = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if remainder else quotient


def magnitude(value: Rational) -> Rational:
    """`abs`, with a type that mypy can follow."""
    return -value if value < 0 else value


def coprime_form(terms: Collection[tuple[int, Rational]]) -> tuple[dict[int, int], Rational]:
    """The terms times the positive factor that makes them coprime integers, and that factor."""
    form: dict[int, Any] = dict(terms)
    try:
        scale, divisor = 1, gcd(*form.values())
    except TypeError:  # there is a fraction
        scale = common_denominator(form.values())
        form = {j: a.numerator * (scale // a.denominator) for j, a in form.items()}
        divisor = gcd(*form.values())
    if 0 in form.values():
        form = {j: a for j, a in form.items() if a}
    if divisor <= 1:
        return form, scale
    return {j: a // divisor for j, a in form.items()}, ratio(scale, divisor)


def common_denominator(values: Iterable[Rational]) -> int:
    return lcm(*{value.denominator for value in values})


def quick_integers(bits: int) -> Callable[[Any], Any]:
    """The type in which to multiply and divide many integers of this length."""
    if bits < _BITS_WORTH_LOADING_GMP:
        return int
    return _gmp_integers()


def fractions_over(numerators: Iterable[int], denominator: int) -> list[Rational]:
    """Each numerator over a positive denominator, in lowest terms.

    >>> fractions_over([0, 3, -8], 4)
    [0, Fraction(3, 4), -2]
    """
    if denominator == 1:
        return list(numerators)
    if quick_integers(2 * denominator.bit_length()) is int:
        return [x and ratio(x, denominator) for x in numerators]
    from gmpy2 import mpq, mpz

    divisor = mpz(denominator)
    return [x and _from_gmp(mpq(x, divisor)) for x in numerators]


def over_one_denominator(values: Sequence[Rational]) -> tuple[list[int], int]:
    """The numerators of the values over their least common denominator, and that denominator.

    >>> over_one_denominator([Fraction(1, 2), 2, Fraction(-2, 3)])
    ([3, 12, -4], 6)
    """
    denominators = sorted({value.denominator for value in values}, reverse=True)
    if denominators in ([], [1]):
        return [value.numerator for value in values], 1
    integer = quick_integers(denominators[0].bit_length())
    common = integer(1)
    for denominator in denominators:
        if rest := common % denominator:
            common *= denominator // gcd(rest, denominator)
    factors = {denominator: common // denominator for denominator in denominators}
    return [int(x.numerator * factors[x.denominator]) if x else 0 for x in values], int(common)


@cache
def _gmp_integers() -> Callable[[Any], Any]:
    """Checking and explaining a certificate must work where no package is installed."""
    try:
        from gmpy2 import mpz
    except ImportError:
        return int
    return mpz  # type: ignore[no-any-return]


def _from_gmp(value: Any) -> Rational:
    terms: Any = _LowestTerms(int(value.numerator), int(value.denominator))
    return int(value.numerator) if value.denominator == 1 else Fraction(terms)


def _format_integer(value: int) -> str:
    if -_SAFE_MAGNITUDE < value < _SAFE_MAGNITUDE:
        return str(value)
    if (integer := quick_integers(value.bit_length())) is not int:
        return str(integer(value))
    if value < 0:
        return "-" + _format_integer(-value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return _format_integer(high) + _format_integer(low).zfill(half)


def exact(value: Rational | None) -> str | None:
    return None if value is None else format_rational(value)
