"""What is proved for every point that beats the cut-off: sides, rows, and how they follow.

Facts are listed in the order in which they were found, and the proof puts them all before the tree.
That is sound because every rule in use stays valid when sides tighten. For the same reason the
engine may hold weaker sides than the checker: it rounds those of continuous variables outwards.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import ceil, floor, inf
from typing import TYPE_CHECKING, NamedTuple

from certify.engine.codes import (
    opposite,
    variable_of,
)
from certify.engine.ledger import Account, Kind
from certify.engine.lp.program import Effort
from certify.engine.problem import Form, Sides
from certify.engine.proof import Multipliers
from certify.engine.search import Search
from certify.engine.tree.nodes import (
    Derivation,
    End,
    Lemma,
    Node,
    Packed,
    Side,
    finite,
    side_lemma,
    width_of,
)
from certify.engine.tree.records import Records, Stretch
from certify.model import Rational
from certify.rationals import ratio

if TYPE_CHECKING:
    from certify.engine.symmetry.branching import OrbitalBrancher

LARGEST_END = 10**15  # a derived side beyond this is of no use to HiGHS


class Refuted(Exception):
    """The root's facts leave no point that beats the cut-off. `ending` is the last step."""

    def __init__(self, ending: Node) -> None:
        super().__init__()
        self.ending = ending


class Row(NamedTuple):
    """`lower ≤ form·x ≤ upper` is a quantity's sides, with the fixed variables' values put in."""

    quantity: int
    form: Form
    lower: Side
    upper: Side

    def side(self, sign: int) -> Side:
        """The upper side for a positive sign, and else the lower one."""
        return self.upper if sign > 0 else self.lower

    def inequalities(self) -> list[tuple[int, Side]]:
        """Each is `sign · form ≤ side`."""
        found: list[tuple[int, Side]] = [] if isinstance(self.lower, float) else [(-1, -self.lower)]
        return found if isinstance(self.upper, float) else [*found, (1, self.upper)]


class Root(Effort):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.problem = problem = search.problem
        self.facts: list[Derivation | Stretch] = []
        self.records = Records(problem)
        self.clauses: list[int] = []  # the records of short ones, for any search to watch
        self._noted = 0  # records
        self.origins: dict[int, Account] = {}  # by place in `facts`, for the ledger
        self.ends: list[End] = []
        self.fractional: dict[int, Rational] = {}  # the model's own ends, where `ends` rounds them
        for code, end in enumerate(_ends(problem.sides[: problem.n])):
            if not isinstance(end, float) and end.denominator > 1:
                self.fractional[code] = end
            self.ends.append(end if isinstance(end, float) else ceil(end))
        self.changes: list[int] = []  # the codes that were tightened, in order
        self.sides: dict[int, Sides] = {  # of the rows and the cuts
            q: problem.sides[q] for q in range(problem.n, problem.objective)
        }
        self.rows = [self.row(quantity) for quantity in self.sides]
        self.cut_off: Side = -inf
        self._incumbent: Rational | None = None

    @property
    def lemmas_may_use_cut_off(self) -> bool:
        """VIPR cannot derive a continuous quantity's side from a strict cut-off."""
        return self.problem.integral[self.problem.objective] or not self.search.controls.elementary

    @cached_property
    def orbital(self) -> "OrbitalBrancher | None":
        """The model's symmetries, if it has any. VIPR has no rule for them."""
        if self.search.controls.elementary:
            return None
        from certify.engine.symmetry.detection import detect

        with self.book("search", "symmetry detection"):
            group = detect(self.problem, self.search.tick)
        if group is None:
            return None
        from certify.engine.symmetry.branching import OrbitalBrancher

        return OrbitalBrancher(group)

    @contextmanager
    def book(self, kind: Kind, name: str) -> Iterator[Account]:
        """A booking in the ledger that also takes the credit and the cost of the facts it adds."""
        facts, changes, rows = len(self.facts), len(self.changes), len(self.rows)
        with self.search.ledger.book(kind, name, self) as account:
            try:
                yield account
            finally:
                for place in range(facts, len(self.facts)):
                    self.origins.setdefault(place, account)
                account.gain("sides tightened", len(self.changes) - changes)
                moved = set(map(variable_of, self.changes[changes:]))
                account.gain("variables fixed", sum(not width_of(self.ends, j) for j in moved))
                account.gain("rows dropped", rows - len(self.rows))

    def booked(self, kind: Kind, name: str, steps: Iterator[None]) -> Iterator[None]:
        """The same steps, each under `book`."""
        while True:
            with self.book(kind, name):
                if next(steps, True):
                    return
            yield

    def update_cut_off(self) -> None:
        """Follow the incumbent."""
        search = self.search
        if search.value is not self._incumbent and (cut_off := search.cut_off) is not None:
            self._incumbent, self.cut_off = search.value, max(self.cut_off, cut_off)

    def allowance(self, total: Rational, weight: int) -> int:
        """The checker's, for a budget that shows `weight · objective ≤ total`."""
        if not weight:
            return floor(total)
        cut_off = finite(self.cut_off)
        if self.problem.integral[self.problem.objective]:
            return floor(total - weight * (cut_off + 1))
        # The greatest integer below `total − weight · cut_off`. Fractions would be slow.
        above = total.numerator * cut_off.denominator
        below = weight * cut_off.numerator * total.denominator
        return (above - below - 1) // (total.denominator * cut_off.denominator)

    def exact_end(self, code: int) -> Side:
        end = self.ends[code]
        return min(end, self.fractional[code]) if code in self.fractional else end

    def fixed_values(self) -> dict[int, Rational]:
        ends: list[Side] = [*self.ends]
        for code in self.fractional:
            ends[code] = self.exact_end(code)
        pairs = enumerate(zip(ends[::2], ends[1::2], strict=True))
        return {j: finite(upper) for j, (lower, upper) in pairs if -lower == upper}

    def row(self, quantity: int) -> Row:
        lower, upper = self.sides[quantity]
        form = self.problem.form(quantity)
        return Row(
            quantity, form, -inf if lower is None else lower, inf if upper is None else upper
        )

    def tighten(self, code: int, end: int) -> None:
        """Note a side that the facts so far give."""
        if end < self.ends[code]:
            self.ends[code] = end
            self.changes.append(code)
            if end + self.exact_end(opposite(code)) < 0:
                raise Refuted(Node.crossed(variable_of(code)))

    def note_learnt(self) -> None:
        """Make the archive's newest records a fact."""
        first, self._noted = self._noted, self.records.archive.count
        if self.facts and isinstance(self.facts[-1], Stretch):
            self.facts[-1] = self.facts[-1]._replace(stop=self._noted)
        elif first < self._noted:
            self.facts.append(Stretch(first, self._noted))

    def prove_end(self, code: int, end: int, proof: Node) -> None:
        if end < self.ends[code]:
            self.facts.append(side_lemma(code, end, proof))
            self.tighten(code, end)

    def prove_exact_end(self, code: int, end: Rational, proof: Node) -> None:
        """For a continuous variable, whose end need not be whole."""
        self.facts.append(side_lemma(code, end, proof))
        self.tighten_exactly(code, end)

    def tighten_exactly(self, code: int, end: Rational) -> None:
        """Note a tighter side, which the facts so far give and which need not be whole."""
        if end.denominator > 1:
            self.fractional[code] = end
        self.changes.append(code)
        self.tighten(code, ceil(end))

    def narrow(self, multipliers: Multipliers | Packed, ends: list[tuple[int, int]]) -> None:
        """`ends` are (code, end), as the budget of these multipliers gives them."""
        if ends:
            self.facts.append(multipliers)
        for code, end in ends:
            self.tighten(code, end)

    def prove_row(self, lemma: Lemma) -> Row:
        """The lemma gives an upper side to a new quantity."""
        self.facts.append(lemma)
        self.sides[lemma.quantity] = None, lemma.value
        return self.row(lemma.quantity)


def substituted(row: Row, values: dict[int, Rational]) -> Row:
    if values.keys().isdisjoint(row.form):
        return row
    constant = sum(a * x for j, a in row.form.items() if (x := values.get(j)))
    form = {j: a for j, a in row.form.items() if j not in values}
    lower, upper = (
        s if isinstance(s, float) else ratio(s - constant) for s in (row.lower, row.upper)
    )
    return Row(row.quantity, form, lower, upper)


def _ends(sides: list[Sides]) -> list[Side]:
    return [
        end
        for lower, upper in sides
        for end in (inf if lower is None else -lower, inf if upper is None else upper)
    ]
