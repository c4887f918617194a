"""The LP relaxation at the root."""

from certify.engine.proof import bound
from certify.engine.search import Search
from certify.engine.simplex import Tableau
from certify.model import Rational

_FREE_VARIABLES_WORTH_ONE_SOLVE = 50


class UnboundedRelaxation(Exception):
    """The objective grows along `ray`, so the model is unbounded unless it is infeasible."""

    def __init__(self, ray: list[Rational]) -> None:
        super().__init__()
        self.ray = ray


def solve_relaxation(search: Search) -> Tableau:
    """The optimal tableau. Its bound, and its point if that is feasible, go to `search`."""
    problem = search.problem
    tableau = Tableau(problem, search.tick)
    free = [j for j in range(problem.n) if problem.sides[j] == (None, None)]
    if len(free) >= _FREE_VARIABLES_WORTH_ONE_SOLVE:
        from certify.engine.basis import exchange

        exchange(tableau, free, tableau.basic)
    ray = tableau.make_dual_feasible()
    if ray is not None:
        raise UnboundedRelaxation(ray)
    farkas = tableau.optimize()
    if farkas is not None:
        search.record(None, bound(farkas))
    else:
        search.record(tableau.value(), bound(tableau.budget()))
        search.offer(tableau.point())
    return tableau
