"""The search tree, as compact as it can be while every node keeps its proof.

`certify/engine/codes.py` says what the *code* and the *end* of a side are.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from certify.engine.codes import (
    UPPER,
    lower_code,
    side_of,
    sign_of,
    upper_code,
    variable_of,
)
from certify.engine.problem import Form, Sides
from certify.engine.proof import Multipliers, Step
from certify.model import Rational

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from certify.engine.symmetry.path import Image

# In both, a float is always ±inf, and stands for a missing side.
Side = Rational | float
End = int | float


@overload
def finite(side: End) -> int: ...
@overload
def finite(side: Side) -> Rational: ...
def finite(side: Side) -> Rational:
    """A side that is known to exist."""
    assert not isinstance(side, float)
    return side


def is_at_most(first: Side, second: Side) -> bool:
    """As `<=`, which takes five times as long on fractions."""
    if isinstance(first, float):
        return first < 0 or (isinstance(second, float) and second > 0)
    if isinstance(second, float):
        return second > 0
    return first.numerator * second.denominator <= second.numerator * first.denominator


def terms_of(form: Form, sign: int) -> list[tuple[int, int]]:
    """The codes and weights with which `sign · form` is at most `Σ weight · end`.

    Set-up does this for every entry, so `code_of` is written out.
    """
    return [(2 * j + (sign * a > 0), abs(a)) for j, a in form.items()]


def sides_of(lower_end: Side, upper_end: Side) -> Sides:
    """A variable's two ends, as a `Problem` holds its sides."""
    lower = None if lower_end == inf else -finite(lower_end)
    return lower, None if upper_end == inf else finite(upper_end)


class Packed(NamedTuple):
    """Multipliers as two arrays, which take a fifth of the memory of a dict."""

    quantities: "NDArray[Any]"
    values: "NDArray[Any]"

    def unpack(self) -> Multipliers:
        return dict(zip(self.quantities.tolist(), self.values.tolist(), strict=True))


class Lemma(NamedTuple):
    """A side of a quantity, and the refutation of its negation. Most cuts are never cited, so
    their refutations are only written out on demand."""

    quantity: int
    side: int
    value: Rational
    proof: "Node | Callable[[], Node]"


class Clause:
    """One that is not in the archive: the model's own with this `number`, or else a learnt one.

    Each of the latter's `sides` is a code, an end, and whether it is strict.
    """

    __slots__ = ("hints", "number", "sides")

    def __init__(
        self,
        sides: Sequence[tuple[int, Rational, bool]] = (),
        hints: Sequence["Clause | Multipliers | Packed"] = (),
        number: int | None = None,
    ) -> None:
        self.sides, self.hints, self.number = sides, hints, number


# Multipliers stand for a budget to narrow by, and an integer for a learnt clause's record.
Derivation = Multipliers | Packed | Lemma | Clause | int


class Node:
    """After what is `derived`, `multipliers` show that nothing beats `bound`, −inf if empty.

    If that is not enough, `branch` is. An `ending` closes the node by another rule.
    """

    __slots__ = ("bound", "branch", "derived", "ending", "multipliers")

    def __init__(
        self,
        multipliers: Multipliers | Packed,
        bound: Side = -inf,
        derived: list[Derivation] | None = None,
    ) -> None:
        self.derived = derived or []
        self.multipliers = multipliers
        self.bound = bound
        self.branch: Branch | None = None
        self.ending: Step | Image | None = None

    @classmethod
    def closed_by(cls, reason: Multipliers | Packed | Clause | int) -> "Node":
        node = cls({})
        node.close(reason)
        return node

    @classmethod
    def crossed(cls, quantity: int) -> "Node":
        node = cls({})
        node.close_by(Step("crossed", quantity=quantity))
        return node

    def close(self, reason: Multipliers | Packed | Clause | int) -> None:
        """By a budget, or by a violated clause, after which the empty budget will do."""
        if isinstance(reason, int | Clause):
            self.derived.append(reason)
            reason = {}
        self.multipliers, self.bound = reason, -inf

    def close_by(self, ending: "Step | Image") -> None:
        self.ending, self.bound = ending, -inf


class Branch(NamedTuple):
    """`first` assumes a side of a quantity, and `second` its negation.

    As a lemma, only the first case counts as a decision, which is what symmetry needs.
    """

    quantity: int
    side: int
    value: Rational
    first: Node
    second: Node
    as_lemma: bool = False


def cases(quantity: int, at: int, down: Node, up: Node) -> Node:
    """A node that is refuted by `quantity ≤ at` and by `quantity ≥ at + 1`."""
    node = Node({}, inf)
    node.branch = Branch(quantity, UPPER, at, down, up)
    return node


def side_lemma(code: int, end: Rational, proof: Node) -> Lemma:
    return Lemma(variable_of(code), side_of(code), sign_of(code) * end, proof)


@overload
def width_of(ends: Sequence[End], variable: int) -> End: ...
@overload
def width_of(ends: Sequence[Side], variable: int) -> Side: ...
def width_of(ends: Sequence[Side], variable: int) -> Side:
    return ends[lower_code(variable)] + ends[upper_code(variable)]
