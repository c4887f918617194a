"""Where a row comes from: a combination of the quantities that the checker knows.

Substitution adds rows to rows many times over, and most of the sums are soon dropped. So a sum only
names its two parts, and is multiplied out when the proof cites it.
"""

from heapq import heapify, heappop, heappush

from certify.model import Rational
from certify.rationals import coprime_form, ratio

Origin = int  # a quantity's number, or `~k` for the sum number `k`
Weights = dict[Origin, Rational]


def quotient(value: Rational, divisor: int) -> Rational:
    """`ratio`, without the call where whole numbers divide evenly, as most do here."""
    return value // divisor if type(value) is int and not value % divisor else ratio(value, divisor)


class Origins:
    def __init__(self) -> None:
        self._sums: list[tuple[Rational, Origin, Rational, Origin]] = []
        self._lengths: list[int] = []

    def add(self, a: Rational, first: Origin, b: Rational, second: Origin) -> Origin:
        """`a·first + b·second`."""
        self._lengths.append(self.length(first) + self.length(second))
        self._sums.append((a, first, b, second))
        return -len(self._sums)

    def scaled(self, factor: Rational, origin: Origin) -> Origin:
        return self.add(factor, origin, 0, 0)

    def length(self, origin: Origin) -> int:
        """At most so many quantities are combined."""
        return 1 if origin >= 0 else self._lengths[~origin]

    def opened(self, weights: Weights) -> Weights:
        """The same weighted sum, by quantity."""
        weights = dict(weights)
        pending = [origin for origin in weights if origin < 0]
        heapify(pending)  # the latest sum first, so that each is opened once
        while pending:
            origin = heappop(pending)
            weight = quotient(weights.pop(origin), 1)  # a whole `Fraction` would slow all its parts
            if weight:
                a, first, b, second = self._sums[~origin]
                _add_weight(weights, pending, first, weight * a)
                _add_weight(weights, pending, second, weight * b)
        return weights

    def expand(self, weights: Weights) -> dict[int, int]:
        """A positive multiple of that, as whole multipliers."""
        weights, whole = self.opened(weights), {}
        for quantity, y in weights.items():
            if type(y) is not int:
                return coprime_form(weights.items())[0]
            if y:
                whole[quantity] = y
        return whole


def _add_weight(weights: Weights, pending: list[Origin], origin: Origin, weight: Rational) -> None:
    if origin in weights:
        weights[origin] += weight
    else:
        weights[origin] = weight
        if origin < 0:
            heappush(pending, origin)
