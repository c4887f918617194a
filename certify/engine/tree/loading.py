"""A propagator for the root's variables and rows, with every number within the kernels' bound.

What would break the bound is weakened or left out, which only costs propagation.
"""

from collections.abc import Iterator
from math import ceil, inf
from typing import NamedTuple

from certify.engine.codes import code_of, lower_code, opposite, upper_code, variable_of
from certify.engine.kernels.propagation import LIMIT
from certify.engine.kernels.propagation.propagator import Propagator
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.nodes import End, Packed, finite, terms_of
from certify.engine.tree.root import Root, Row, substituted
from certify.model import Rational

Terms = list[tuple[int, int]]  # codes with positive weights

# The kernel takes a missing side to lie so far beyond the other side, or beyond zero, and no row
# may weigh it. That leaves half of a word's bits for coefficients.
_FAR = 2**31


class Inequality(NamedTuple):
    """`room + Σ weight · end ≥ 0`, or `> 0` if it is strict, as the multipliers' budget says."""

    terms: Terms
    room: Rational
    multipliers: Multipliers
    is_strict: bool = False


class Loaded:
    """Its first columns are the variables. Rows are for its user to add."""

    def __init__(self, root: Root, patience: int) -> None:
        self.root, self.records = root, root.records
        self.propagator = self.records.kernel(Propagator)(self.records.archive, patience)
        self.trail, self.rows = self.propagator.trail, self.propagator.rows
        self.missing: set[int] = set()  # codes
        self.is_continuous: list[bool] = []  # by column
        self._limit: End = LIMIT if self.records.fits else inf
        self._reaches: list[int] = []  # by code
        self.entries = 0  # of the rows
        self._fixed = root.fixed_values()
        ends, integral = root.ends, root.problem.integral
        for j in range(root.problem.n):
            self.add_column(ends[lower_code(j)], ends[upper_code(j)], not integral[j])
        root.work += work.loading_columns(root.problem.n)

    def add_column(self, lower_end: End, upper_end: End, is_continuous: bool) -> int:
        column, ends, half = len(self.is_continuous), [lower_end, upper_end], self._limit / 2
        for side, (end, other) in enumerate(((lower_end, upper_end), (upper_end, lower_end))):
            if other < -half:
                # The column is held at the limit, so that nothing is derived about it.
                ends[side], ends[1 - side] = LIMIT // 2, -LIMIT // 2
                self.missing.add(code_of(column, side))
                break
            if end >= half:
                ends[side] = _FAR + max(0, -other)
                self.missing.add(code_of(column, side))
        lower, upper = map(finite, ends)
        self._reaches += [max(abs(lower), abs(upper), 1)] * 2
        self.is_continuous.append(is_continuous)
        return self.propagator.add_column(
            lower << is_continuous, upper << is_continuous, is_continuous
        )

    def tighten(self, code: int, end: int, reason: int) -> None:
        """Take as much of a side as the column's range can hold."""
        ends = self.trail.ends
        end = max(end << self.is_continuous[variable_of(code)], -ends[opposite(code)])
        if end < ends[code]:
            self.trail.assign(code, end, reason)

    def inequalities(self) -> Iterator[Inequality]:
        """Those of the root's rows, with the fixed variables put in."""
        for row in self.root.rows:
            row = substituted(row, self._fixed)
            self.root.work += work.loading_row(len(row.form))
            for sign, side in row.inequalities():
                yield Inequality(terms_of(row.form, -sign), finite(side), {row.quantity: sign})

    def objective(self) -> Inequality:
        """It says that the objective is at least 0. `CutOff` moves that."""
        problem = self.root.problem
        row = substituted(Row(problem.objective, problem.profits, 0, inf), self._fixed)
        return Inequality(terms_of(row.form, 1), -finite(row.lower), {problem.objective: -1})

    def extent(self, terms: Terms) -> int | None:
        """A bound on the magnitude of `Σ weight · end`, if a row can weigh these terms."""
        if self.missing and not self.missing.isdisjoint(dict(terms)):
            return None
        reaches = self._reaches
        extent = sum([weight * reaches[code] for code, weight in terms])
        return extent if self.can_hold(extent) else None

    def can_hold(self, extent: int) -> bool:
        """A row's room may be as large again."""
        return 2 * extent < self._limit

    def add(self, inequality: Inequality) -> int | None:
        """The row's number, unless it is left out."""
        row = self._admit(inequality)
        return None if row is None else self.rows.add(*row)

    def explain_budget(
        self, multipliers: Multipliers | Packed, costs: dict[int, int], excess: int
    ) -> int:
        """The record of a clause that is violated here, because a budget is.

        `costs` are those of integer columns' codes, none of them missing. The budget would still
        be violated if their sides were weakened at a cost of up to `excess`.
        """
        ends, base, members = self.trail.ends, self.trail.base, []
        uses = {code: cost * (base[code] - ends[code]) for code, cost in costs.items()}
        for code in sorted(uses, key=uses.__getitem__):
            if uses[code] <= excess:
                excess -= uses[code]
            else:
                steps, excess = divmod(excess, costs[code])
                members.append((code, ends[code] + steps))
        self.root.work += work.loading_row(len(costs))
        archive = self.records.archive
        return archive.add_clause(members, [archive.add_budget(multipliers, [])])

    def _admit(self, inequality: Inequality) -> tuple[Terms, int, bool, Multipliers] | None:
        """Count a row in, and give it as the kernel takes it, unless it is left out."""
        terms, room, multipliers, is_strict = inequality
        if (extent := self.extent(terms)) is None:
            return None
        self.entries += len(terms)
        return terms, _clamped(room, extent), is_strict or room.denominator > 1, multipliers


class CutOff:
    """The objective is a row too, once there is a value to beat."""

    def __init__(self, loaded: Loaded, objective: Inequality) -> None:
        self._loaded, self._objective = loaded, objective
        self._extent = loaded.extent(objective.terms)
        self._row: int | None = None
        self._followed = loaded.root.cut_off

    @property
    def is_stale(self) -> bool:
        root = self._loaded.root
        if self._row is not None and root.cut_off is self._followed:
            return False
        return self._extent is not None and root.cut_off != -inf and root.lemmas_may_use_cut_off

    def follow(self) -> None:
        loaded, root = self._loaded, self._loaded.root
        if self.is_stale:
            assert self._extent is not None
            self._followed, objective = root.cut_off, self._objective
            is_integral = root.problem.integral[root.problem.objective]
            weight = -objective.multipliers[root.problem.objective]
            room = objective.room - weight * (finite(root.cut_off) + is_integral)
            if self._row is None:
                self._row = loaded.add(objective._replace(room=room, is_strict=not is_integral))
            else:
                loaded.rows.set_room(self._row, _clamped(room, self._extent))
        if self._row is not None:
            loaded.rows.wake(self._row)

    def drop(self) -> None:
        """At level 0."""
        if self._row is not None:
            self._loaded.rows.remove(self._row)


def _clamped(room: Rational, extent: int) -> int:
    """Beyond the extent, a row always holds or never does, and so it does at this room."""
    return max(-extent - 1, min(ceil(room), extent + 1))
