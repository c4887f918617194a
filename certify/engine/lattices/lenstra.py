"""Lenstra's method: at each node, a lattice point near the centre or a flat direction.

By Khinchine's flatness theorem, a region without lattice points is crossed by few lattice
hyperplanes in some direction. So the tree's size depends on the dimension alone (Lenstra, 1983).
The lattice is that of the forms in which the region is bounded; see `splitting/recession.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from certify.engine.lattices import work
from certify.engine.lattices.extents import (
    all_extents,
    beating,
    extent,
    finite_widths,
    work_of_all_extents,
)
from certify.engine.lattices.reduced_basis import MOST_VARIABLES, reduce_lattice
from certify.engine.lp.corner import Corner
from certify.engine.lp.tableau import Tableau
from certify.engine.problem import Form
from certify.engine.search import Search, Strategy
from certify.engine.splitting.aspiration import deepen, first_solution
from certify.engine.splitting.branch_and_bound import Split, explore
from certify.engine.splitting.forms import combined
from certify.engine.splitting.recession import Cone, Cones, recession_cones, with_values
from certify.model import Rational
from certify.rationals import ratio

_FLAT = 3  # a wider inherited direction asks for a new rounding, as Lenstra's bound needs


def lenstra(search: Search, root: Tableau) -> Strategy:
    integers = search.problem.integers
    if search.problem.n > MOST_VARIABLES:
        return
    chooser = FlatChooser(integers, (yield from recession_cones(root, integers)), search.offer)
    # A rounding cannot be paced. It is counted afterwards, and this deposit covers the one at hand.
    yield work_of_all_extents(root)
    yield from first_solution(search, explore(search, root, chooser))
    yield from deepen(search, Corner(root), lambda value: explore(search, root, chooser, value))


@dataclass(frozen=True)
class FlatChooser:
    """Children inherit the reduced `directions` for as long as those show a flat one."""

    variables: Sequence[int]
    cones: Cones
    offer: Callable[[list[Rational]], object]
    directions: Sequence[int] = ()

    def __call__(self, tableau: Tableau, threshold: Rational | None) -> Split | None:
        problem, vertex = tableau.problem, tableau.point()
        if all(vertex[j].denominator == 1 for j in self.variables):
            self.offer(vertex)
            return None
        cone = self.cones.whole if threshold is None else self.cones.level
        if all(problem.value(q, vertex).denominator == 1 for q in cone.coordinates):
            solution = cone.lift(tableau)
            self.offer(solution.point())
            return None if solution.value() == tableau.value() else self(tableau, solution.value())
        region = beating(tableau, threshold)
        split = self._flattest(region, vertex, insist=False)
        if split is None:
            chooser = replace(self, directions=self._round(region, tableau, cone))
            split = chooser._flattest(region, vertex, insist=True)
        tableau.work += region.work
        return split

    def _flattest(self, region: Tableau, vertex: list[Rational], insist: bool) -> Split | None:
        for k, quantity in enumerate(self.directions):
            low, high, _ = extent(region, quantity)
            assert low is not None and high is not None
            if high - low > _FLAT and not insist:
                return None
            if low < high or low.denominator != 1:
                at, value = (low + high) // 2, region.problem.value(quantity, vertex)
                below = replace(self, directions=self.directions[k:])  # the earlier ones are fixed
                return Split(quantity, at, 2 * value > 2 * at + 1, below)
        return None

    def _round(self, region: Tableau, node: Tableau, cone: Cone) -> list[int]:
        """Reduce the lattice for the region, and try the lattice point near its centre."""
        problem = region.problem
        relaxed = sorted(set(range(problem.n)).difference(self.variables))

        def in_coordinates(quantity: int) -> Form:
            form = problem.form(quantity)
            return {j: form[j] for j in relaxed if j in form} | {
                q: sum(a * form.get(j, 0) for j, a in vector.items())
                for q, vector in cone.coordinates.items()
            }

        extents = all_extents(region)
        frame = reduce_lattice(in_coordinates, [*cone.coordinates], relaxed, finite_widths(extents))
        region.work += work.reducing_at_node(len(cone.coordinates))

        vertices = [node.point(), *(v for ends in extents.values() for v in ends.vertices)]
        centre = [ratio(sum(column), len(vertices)) for column in zip(*vertices, strict=True)]
        rounded = frame.round({q: problem.value(q, centre) for q in cone.coordinates})
        if (fixed := with_values(node, rounded)) is not None:
            self.offer(cone.lift(fixed).point())
        return [problem.define(combined(problem, direction)) for direction in frame.directions]
