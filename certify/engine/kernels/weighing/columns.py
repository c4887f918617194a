"""The sides of an LP's columns at a node, exactly and in doubles."""

from typing import Any

from certify.engine.codes import code_of, lower_code, side_of, upper_code, variable_of
from certify.engine.kernels.arrays import Floats, Integers, viewed

FRACTIONAL = 1e-6  # HiGHS's own tolerance for integrality

_SAFELY_BELOW = 0.999  # doubles only preselect columns, and must not lose one by rounding


class Columns:
    """`exact` has the ends by the variables' codes, and `whole` has them times the denominator.

    `ends` is the caller's array by the columns' codes, which it keeps up to date. Only integer
    columns take sides from a trail. `base` has the root's ends.
    """

    def __init__(
        self, places: Any, integral: Any, ends: Any, base: list[Any], denominator: int
    ) -> None:
        self._places = viewed(places)  # by variable, its column or −1
        self._integral = viewed(integral)
        self._ends = ends
        self._base = base
        self._denominator = denominator
        self.exact = base[:]
        self.whole = base[:]
        self._codes: list[int] = []  # of the last trail
        self._values: list[Any] = []
        for code in range(len(base)):
            self._set(code, base[code])

    def move(self, codes: list[int], values: list[Any], here: list[Any], news: list[int]) -> int:
        """To the ends `here`, at the end of a trail. The root has `news` for some codes.

        It returns how many it has looked up.
        """
        old_codes, old_values, same = self._codes, self._values, 0
        for k in range(min(len(codes), len(old_codes))):
            if not (_is_same(codes[k], old_codes[k]) and _is_same(values[k], old_values[k])):
                break
            same += 1
        stale = old_codes[same:] + codes[same:] + news
        old_codes[same:], old_values[same:] = codes[same:], values[same:]
        for k in range(len(stale)):
            code = stale[k]
            column, end = self._places[variable_of(code)], self._base[code]
            if column >= 0:
                self._set(code, here[code] if self._integral[column] and here[code] < end else end)
        return len(stale)

    def fractional(self, point: Any) -> list[int]:
        """The integer columns that are fractional, and strictly within their sides."""
        values: Floats = viewed(point)
        found = []
        for column in range(len(values)):
            value = values[column]
            if (
                self._integral[column]
                and -self._ends[lower_code(column)] < value < self._ends[upper_code(column)]
                and FRACTIONAL < value - value // 1.0 < 1 - FRACTIONAL
            ):
                found.append(column)
        return found

    def count_free(self) -> int:
        """Of the integer columns."""
        count = 0
        for column in range(len(self._integral)):
            if self._integral[column]:
                count += 1 if self._ends[lower_code(column)] + self._ends[upper_code(column)] else 0
        return count

    def held(self, costs: Any, ends: Any, allowance: float, continuous: bool) -> list[int]:
        """The columns whose costs, from one end to the other, come near the allowance."""
        prices: Floats = viewed(costs)
        sides: Floats = viewed(ends)
        integral: Integers = self._integral
        found = []
        for column in range(len(prices)):
            width = sides[lower_code(column)] + sides[upper_code(column)]
            is_open = prices[column] != 0 and width > 0 and (continuous or integral[column] != 0)
            if is_open and abs(prices[column]) * width > _SAFELY_BELOW * allowance:
                found.append(column)
        return found

    def _set(self, code: int, end: Any) -> None:
        self.exact[code] = self.whole[code] = end
        if self._denominator != 1 and not isinstance(end, float):
            self.whole[code] = end.numerator * (self._denominator // end.denominator)
        column = self._places[variable_of(code)]
        if column >= 0:
            self._ends[code_of(column, side_of(code))] = float(end)


def _is_same(first: Any, second: Any) -> bool:
    """They are mostly one object, which is the quicker test."""
    return first is second or bool(first == second)
