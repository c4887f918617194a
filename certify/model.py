"""The model: a mixed-integer linear program with exact rational data."""

from fractions import Fraction
from typing import NamedTuple

# Whole numbers stay `int`: it is many times faster than `Fraction`.
Rational = int | Fraction

# (index of a variable, non-zero coefficient), each variable at most once.
Terms = tuple[tuple[int, Rational], ...]


class Variable(NamedTuple):
    """A variable. A bound of `None` is infinite."""

    name: str
    lower: Rational | None = 0
    upper: Rational | None = None
    integer: bool = False


class Row(NamedTuple):
    """The constraint `lower ≤ terms·x ≤ upper`. A side of `None` is infinite."""

    name: str
    terms: Terms
    lower: Rational | None = None
    upper: Rational | None = None


class Model(NamedTuple):
    """Minimise or maximise `objective·x + constant` over the rows and bounds.

    No two variables share a name, and no two rows do.
    """

    variables: tuple[Variable, ...]
    rows: tuple[Row, ...] = ()
    objective: Terms = ()
    maximize: bool = False
    constant: Rational = 0
