"""The stages of a search: crossed sides, the root LP, and then the chosen method."""

from contextlib import ExitStack, closing
from math import inf

from certify.engine.lp.linear import SolvedLp, refute_crossed_sides, settle_linear_program
from certify.engine.lp.root_lp import solve_relaxation, suits_a_tableau
from certify.engine.lp.tableau import Tableau
from certify.engine.methods import METHODS, tolerated
from certify.engine.search import Search, Stop, Strategy
from certify.model import Rational

_GAP_REACHED = "the requested gap was reached"

# An ordinary model goes to branch and cut at once. The methods that need the dense exact tableau
# join in when that has done many times the work of building one.
_MANY_ROWS = 16  # with fewer, a graph or a lattice method may suit
_MANY_ENTRIES = 2000  # with fewer, exact splitting may end before HiGHS has loaded
_WORK_PER_PIVOTED_ENTRY = 10  # so the tableau costs branch and cut a few per cent
_LONGEST_HEAD_START = 200_000_000  # so that the methods which are sure to end do start


def run_methods(
    search: Search, method: str, start: list[Rational] | None
) -> tuple[SolvedLp | None, str | None]:
    """The root tableau if it was reached, and why the search ended if it did so early."""
    root = None
    if start is not None:
        with search.ledger.book("heuristic", "given start"):
            search.offer(start)
    try:
        if refute_crossed_sides(search):
            return None, None
        if search.problem.is_linear:
            with search.ledger.book("stage", "root LP"):
                return settle_linear_program(search), None
        with ExitStack() as stack:
            tree = None
            if search.problem.clauses:
                _work(search, stack.enter_context(closing(_cases(search))))
            elif method == "learn":
                _work(search, stack.enter_context(closing(_learning(search))))
            elif method in ("auto", "cut") and (head_start := _head_start(search)):
                tree = stack.enter_context(closing(_tree(search, is_alone=method == "cut")))
                if _work(search, tree, head_start) and not search.faults:
                    tree = None  # it may yet work on the exact tableau
            wants_tableau = method != "learn" and not search.problem.clauses
            if not search.done and not search.gap_reached and wants_tableau:
                search.method = "lp"
                with search.ledger.book("stage", "root LP"):
                    root = solve_relaxation(search)
            if root is not None and not search.done and not search.gap_reached:
                _work(search, stack.enter_context(closing(_strategy(search, method, root, tree))))
    except Stop as stop:
        return root, str(stop)
    except MemoryError:
        return root, "the memory ran out"
    if search.gap_reached:
        return root, _GAP_REACHED
    return root, f"the method {method!r} cannot settle this model; the default method can"


def run_tree(search: Search, method: str) -> str | None:
    """Only "cut" or "learn", with no exact tableau. Returns the limit that has ended it, if any."""
    try:
        if not refute_crossed_sides(search):
            with closing(_learning(search) if method == "learn" else _tree(search, True)) as tree:
                _work(search, tree)
    except Stop as stop:
        return str(stop)
    return None


def _tree(search: Search, is_alone: bool) -> Strategy:
    """Branch and cut, before there is an exact tableau."""
    from certify.engine.tree.driver import branch_and_cut

    tree = search.as_method("cut", branch_and_cut(search))
    return tree if is_alone else tolerated(search, "cut", tree, [])


def _cases(search: Search) -> Strategy:
    """The one method for either-or constraints. It may leave a node to the default method."""
    from certify.engine.cases.driver import by_cases

    return search.as_method("cut", by_cases(search, lambda part: run_methods(part, "auto", None)))


def _learning(search: Search) -> Strategy:
    """It needs no LP."""
    from certify.engine.tree.driver import learn_alone

    return search.as_method("learn", learn_alone(search))


def _strategy(search: Search, method: str, root: Tableau, tree: Strategy | None) -> Strategy:
    """`tree` is branch and cut, if its head start has left it unfinished."""
    if tree is None:
        strategy = METHODS[method](search, root)
        return strategy if method == "auto" else search.as_method(method, strategy)
    if method == "cut":
        return tree
    from certify.engine.portfolio import automatic

    return automatic(search, root, tree)


def _head_start(search: Search) -> float:
    """The work that branch and cut does alone."""
    problem = search.problem
    m, n = problem.m, problem.n
    if suits_a_tableau(problem):
        if problem.effective_rows <= _MANY_ROWS or m * n < _MANY_ENTRIES:
            return 0
    # Only the exact tableau can promise an end when integer variables lack bounds.
    elif problem.is_boxed or Tableau.bytes_for(m, n) > search.spare_memory():
        return inf
    return min(_WORK_PER_PIVOTED_ENTRY * m * n * min(m, n), _LONGEST_HEAD_START)


def _work(search: Search, strategy: Strategy, limit: float = inf) -> bool:
    """False if the limit on work came first."""
    for work in strategy:
        if search.done or search.gap_reached:
            break
        search.tick()
        if search.between_turns is not None:
            search.between_turns(search)
            if search.done or search.gap_reached:
                break
        if (limit := limit - work) < 0:
            return False
    return True
