"""From a point of the reduced model to one of the user's model, and the other way."""

from collections.abc import Sequence
from math import ceil, floor

from certify.engine.kernels.reductions.origins import quotient
from certify.engine.kernels.reductions.transcript import End
from certify.engine.problem import Form
from certify.model import Rational
from certify.rationals import ratio

Point = list[Rational]


class Solved:
    """The variable follows from `pivot·variable + rest·x = side`."""

    def __init__(self, variable: int, pivot: int, rest: Form, side: Rational) -> None:
        self._variable, self._pivot, self._rest, self._side = variable, pivot, rest, side

    def undo(self, point: Point) -> None:
        point[self._variable] = quotient(self._side - _value(self._rest, point), self._pivot)


class Chosen:
    """Any value will do that is within the bounds and satisfies the rows, each with its sides."""

    def __init__(
        self,
        variable: int,
        integer: bool,
        bounds: tuple[End, End],
        rows: list[tuple[Form, End, End]],
    ) -> None:
        self._variable, self._integer, self._bounds, self._rows = variable, integer, bounds, rows

    def undo(self, point: Point) -> None:
        j, (lower, upper) = self._variable, self._bounds
        for form, *sides in self._rows:
            a = form[j]
            rest = _value(form, point) - a * point[j]
            low, high = sorted([s * a if type(s) is float else ratio(s - rest, a) for s in sides])
            lower, upper = max(lower, low), min(upper, high)
        point[j] = min(max(0, lower), upper)
        if self._integer:
            point[j] = ceil(point[j]) if point[j] > 0 else floor(point[j])


class Merged:
    """The variable has taken over from another. It goes back along `direction` to `upper`."""

    def __init__(self, variable: int, integer: bool, upper: Rational, direction: Form) -> None:
        self._variable, self._integer, self._upper = variable, integer, upper
        self._direction = direction

    def undo(self, point: Point) -> None:
        distance = ratio(point[self._variable] - self._upper, self._direction[self._variable])
        if distance > 0:
            _move(point, self._direction, -ceil(distance) if self._integer else -distance)


class Postsolve:
    """`values` has those of the fixed variables. The other ways are undone from last to first.

    Each of `slides` is a shift: a direction, and a form with the value at which that stops.
    """

    def __init__(self, variables: int) -> None:
        self.values: Point = [0] * variables
        self.eliminated: list[Solved | Chosen | Merged] = []
        self.slides: list[tuple[Form, Form, Rational]] = []

    def restore(self, kept: list[int], reduced: Sequence[Rational]) -> Point:
        point = list(self.values)
        for j, x in zip(kept, reduced, strict=True):
            point[j] = x
        for step in reversed(self.eliminated):
            step.undo(point)
        return point

    def project(self, kept: list[int], original: Sequence[Rational]) -> Point:
        """For a feasible point, one of the reduced model that is at least as good."""
        point = list(original)
        for direction, form, side in self.slides:
            rate = sum([d * form.get(j, 0) for j, d in direction.items()])
            _move(point, direction, ratio(side - _value(form, point), rate))
        return [point[j] for j in kept]


def _value(form: Form, point: Point) -> Rational:
    return sum([a * point[j] for j, a in form.items() if point[j]])


def _move(point: Point, direction: Form, distance: Rational) -> None:
    for j, d in direction.items():
        point[j] = ratio(point[j] + distance * d)
