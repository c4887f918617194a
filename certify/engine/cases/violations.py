"""What an LP's point violates, as far as doubles can tell, and the splits that would cut it off."""

from collections.abc import Hashable, Iterator
from functools import partial
from itertools import accumulate
from math import floor
from typing import Any, NamedTuple

import numpy as np

from certify.engine.cases import splits
from certify.engine.cases.box import Box
from certify.engine.cases.relaxation import CaseLp
from certify.engine.codes import code_of, lower_code, opposite, variable_of
from certify.engine.kernels.weighing.columns import FRACTIONAL
from certify.engine.tree.matrix import Array
from certify.model import OrderedSet

TOLERANCE = 1e-6  # HiGHS's own for rows; the exact LP deals with what is violated by less
LEAST_VIOLATION = 0.01  # a row that is violated by less gains nothing


class Candidate(NamedTuple):
    """`name` is what pseudo-costs are kept for. The point lies at `distances` from the cases."""

    name: Hashable
    distances: tuple[float, float]
    split: "partial[splits.Split]"


class Violations:
    def __init__(self, lp: CaseLp, box: Box) -> None:
        self._lp, self._box, problem = lp, box, box.problem
        self._integers = np.array(problem.integers, np.intp)
        self._clauses = list(box.members.values())
        sides = [side for members in self._clauses for side in members]
        quantities = np.array([variable_of(code) for code, _ in sides], np.intp)
        self._places = quantities + (quantities >= problem.n)  # the objective's row comes first
        self._signs = np.array([1 if code & 1 else -1 for code, _ in sides], float)
        self._ends = np.array([end / (2 * box.grid) for _, end in sides], float)
        self._sizes = np.append(np.ones(problem.n), lp.matrix.sizes)[self._places]
        self._clause_starts = _starts(self._clauses)
        self._sets = [
            (number, clause)
            for number, clause in enumerate(problem.clauses)
            if isinstance(clause, OrderedSet) and len(clause.members) > clause.type
        ]
        members = [clause.members for _, clause in self._sets]
        self._members = np.array([j for part in members for j in part], np.intp)
        self._set_starts = _starts(members)
        self._widths = np.array([clause.type for _, clause in self._sets], np.intp)
        self._splits_in_the_middle = [
            len(part) > 2 and all(box.base[lower_code(j)] <= 0 for j in part) for part in members
        ]
        self._set_splits: dict[tuple[int, int], splits.Split] = {}

    def candidates(self, point: Array) -> list[Candidate]:
        found = {one.name: one for one in self._of_clauses(point)}
        found |= {one.name: one for one in self._of_sets(point)}
        found |= {one.name: one for one in self._of_integers(point)}
        return list(found.values())

    def excesses(self, point: Array) -> Array:
        """How far the point is beyond each side of each clause that is not a set."""
        values = np.concatenate((point, self._lp.matrix.activities(point)))[self._places]
        return np.asarray((self._signs * values - self._ends) / self._sizes)

    def _of_integers(self, point: Array) -> Iterator[Candidate]:
        box, values = self._box, point[self._integers]
        is_fractional = np.abs(values - np.rint(values)) > FRACTIONAL
        for j in self._integers[is_fractional].tolist():
            x = float(point[j])
            if box.is_open(code_of(j, True), box.half_steps(floor(x))):
                yield Candidate(j, (x % 1, -x % 1), partial(splits.on_integer, box, j, floor(x)))

    def _of_clauses(self, point: Array) -> Iterator[Candidate]:
        if not self._clauses:
            return
        box, starts, excesses = self._box, self._clause_starts, self.excesses(point)
        is_violated = np.minimum.reduceat(excesses, starts) > TOLERANCE
        for k in is_violated.nonzero()[0].tolist():
            members = self._clauses[k]
            own = excesses[starts[k] : starts[k] + len(members)].tolist()
            left = [pair for pair in zip(own, members, strict=True) if box.is_open(*pair[1])]
            if len(left) > 1:
                # An indicator's variable comes first, and splitting on it decides the row.
                (near, side), (far, _), *_ = left if len(members) == 2 else sorted(left)
                quantity = variable_of(side[0])
                if box.problem.integral[quantity] and quantity < len(point):
                    if FRACTIONAL < point[quantity] % 1 < 1 - FRACTIONAL:
                        continue
                    name: Hashable = side
                else:
                    name = side, None
                yield Candidate(name, (near, far), partial(splits.on_side, box, *side))

    def _of_sets(self, point: Array) -> Iterator[Candidate]:
        if not self._sets:
            return
        box, count = self._box, len(self._members)
        sizes, places = np.abs(point)[self._members], np.arange(count)
        is_used = sizes > TOLERANCE
        last = np.maximum.reduceat(np.where(is_used, places, -1), self._set_starts)
        first = np.minimum.reduceat(np.where(is_used, places, count), self._set_starts)
        values, all_masses = point.tolist(), (sizes * is_used).tolist()
        opposed: dict[int, float] = {}  # by variable: the mass of those that it would zero
        for k in (last - first >= self._widths).nonzero()[0].tolist():
            number, (_, width, members) = self._sets[k]
            start = self._set_starts[k]
            masses = all_masses[start : start + len(members)]
            if self._splits_in_the_middle[k]:
                yield self._of_set(number, width, masses)
                continue
            for place, j in enumerate(members):
                far = sum(masses[: max(0, place - width + 1)]) + sum(masses[place + width :])
                if masses[place] and far:
                    opposed[j] = opposed.get(j, 0.0) + far
        for j, far in opposed.items():
            code = code_of(j, values[j] > 0)
            if box.ends[code] > 0 and box.ends[opposite(code)] >= 0:
                split = partial(splits.on_side, box, code, 0)
                yield Candidate((code, "set"), (abs(values[j]), far), split)

    def _of_set(self, number: int, width: int, masses: list[float]) -> Candidate:
        """At the centre of the masses, so that both cases lose some."""
        used = [place for place, mass in enumerate(masses) if mass]
        centre = sum(place * masses[place] for place in used) / sum(masses)
        place = min(max(floor(centre + (width - 1) / 2), used[0] + width - 1), used[-1] - 1)
        distances = sum(masses[place + 1 :]), sum(masses[: place + 2 - width])
        return Candidate((number, place, width), distances, partial(self._on_set, number, place))

    def _on_set(self, number: int, place: int) -> splits.Split:
        """Each is made once, so that its clause is proved once."""
        if (number, place) not in self._set_splits:
            self._set_splits[number, place] = splits.on_set(self._box, number, place)
        return self._set_splits[number, place]


def _starts(parts: list[Any]) -> Array:
    return np.array([0, *accumulate(map(len, parts))][:-1], np.intp)
