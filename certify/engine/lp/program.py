"""A linear program by itself, and what solving one gives and costs."""

from collections.abc import Sequence
from typing import NamedTuple

from certify.engine.problem import Form, Sides
from certify.engine.search import Search
from certify.model import Rational

# For each quantity, the value at which it stands, or `None` if it is basic.
Basis = list[Rational | None]


class Program(NamedTuple):
    """Maximise `profits`. `sides` lists the `n` variables and then the rows, and none cross."""

    n: int
    rows: Sequence[Form]
    sides: Sequence[Sides]
    profits: Form

    def slack_basis(self) -> Basis:
        """The basis in which every row is basic."""
        return [*map(resting_place, self.sides[: self.n]), *[None] * len(self.rows)]


class Vector(NamedTuple):
    """A number for each quantity, over one positive denominator.

    With a `precision`, the numbers are only close: they come from that many bits after the point.
    """

    numerators: list[int]
    denominator: int
    precision: int | None = None

    @property
    def exact(self) -> bool:
        return self.precision is None


class Optimal(NamedTuple):
    """The goal is a constant plus `costs · quantities`, and no quantity can move to raise it."""

    point: Vector
    costs: Vector
    basis: Basis


class Infeasible(NamedTuple):
    """`costs · quantities` is zero at every point, and negative wherever the sides hold."""

    costs: Vector


class Unbounded(NamedTuple):
    """The goal grows along `ray`, which meets no side. The program need not have a point."""

    ray: Vector


Solved = Optimal | Infeasible | Unbounded


class Effort:
    """Counts work, in roughly microseconds, and stops at the search's limits.

    `few_solves` says that loading FLINT would cost more than it could save on small systems.
    `by_elimination` says that they are likely to stay sparse, and to need no library at all.
    """

    def __init__(self, search: Search, few_solves: bool = False) -> None:
        self.search = search
        self.few_solves = few_solves
        self.by_elimination = False
        self.work = 0

    def spend(self, work: int) -> None:
        self.work += work
        self.search.tick()


def resting_place(sides: Sides) -> Rational:
    """The side that is nearest to zero, or zero if there is none."""
    lower, upper = sides
    if lower is None or upper is None:
        return lower or upper or 0
    return lower if lower + upper >= 0 else upper
