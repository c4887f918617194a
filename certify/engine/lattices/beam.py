"""A first solution of equations in a box, as a short vector in a coset of their kernel lattice.

Centre the box and scale it to `[−1, 1]ⁿ`. A solution is then no longer than `√n`, which is short
for the lattice; Wassermann solves market split in this way. A beam search looks for such vectors.
After each failure the beam is widened, and the basis is reduced further.

Floating point only suggests. Each point is formed in integers, and tested exactly.
"""

from certify.engine.lattices import work
from certify.engine.lp.tableau import Tableau
from certify.engine.search import Search, Strategy

_MOST_VARIABLES = 150  # the first reduction cannot be interrupted, and its time grows steeply
_FIRST_WIDTH = 16  # a narrower beam is no quicker
_GROWTH = 3  # so the beams that fail cost half as much as the one that succeeds
_LAST_WIDTH = 1_000_000  # the widest beam then takes about a gigabyte
_BYTES_PER_COORDINATE = 16  # of one vector in the beam, with its copies and its history
_CANDIDATES = 2000  # the shortest are tested against the box; all would double the memory


def beam_search(search: Search, _: Tableau) -> Strategy:
    """Ends once there is a solution, or when the widest beam has found none."""
    problem = search.problem
    if not (problem.is_pure and problem.is_boxed and problem.n <= _MOST_VARIABLES):
        return
    yield work.reducing_kernel(problem.n)
    if search.value is not None:
        return
    from certify.engine.lattices.coset import Coset
    from certify.engine.lattices.short_vectors import Beam

    coset = Coset.of(problem)
    width, credit = _FIRST_WIDTH, 0
    while coset is not None and search.value is None and width <= _LAST_WIDTH:
        if width * problem.n * _BYTES_PER_COORDINATE > search.spare_memory():
            return
        triangle, offset, radius = coset.frame()
        beam = Beam(triangle, offset, radius, width)
        for spent in beam.descend():
            credit += spent
            yield spent
        for point in coset.points_in_the_box(beam.coefficients(_CANDIDATES)):
            if search.offer(point):
                return
        if not beam.was_full:
            return
        width *= _GROWTH
        # Reducing gets as much work as the next search would take, in whole tours.
        while credit * _GROWTH > coset.work_of_a_tour and search.value is None:
            yield from coset.tour()
            credit -= coset.work_of_a_tour // _GROWTH
