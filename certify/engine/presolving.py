"""The methods on the reduced model, with their results in the user's terms.

Presolve can only help: if it fails, or the reduced model is unbounded, the methods get the user's.
"""

from contextlib import suppress

from certify.engine.lp.linear import SolvedLp
from certify.engine.lp.root_lp import UnboundedRelaxation
from certify.engine.problem import Problem
from certify.engine.proof import Step
from certify.engine.reduced import Reduced
from certify.engine.search import Proved, Search, Stop
from certify.engine.stages import run_methods
from certify.formats.reading import without_collecting
from certify.model import Rational
from certify.rationals import ratio

_BINARY = (0, 1), (0, 0), (1, 1)
_SHORT = 8  # terms of a row that is a clause, or much like one


def presolve_and_run(
    search: Search, method: str, start: list[Rational] | None
) -> tuple[SolvedLp | None, str | None]:
    """As `run_methods`. A reduced model's root tableau says nothing to the user, and is dropped."""
    if not _suits_presolve(search) and not _suits_linearising(search.problem):
        return run_methods(search, method, start)
    problem = search.problem
    if start is not None:
        search.offer(start)
    start = search.point
    try:
        reduced = _linearised(search, method) if problem.clauses else _reduced(search, method)
    except Stop as stop:
        return None, str(stop)
    if reduced is None:
        return run_methods(search, method, None)
    search.turn_to(reduced)
    search.tell("note", f"presolve leaves {reduced.problem.described()}")
    try:
        reason = _run_on_rest(search, method, None if start is None else reduced.project(start))
        if _return_to(problem, search):
            return None, reason
        search.note_fault("presolve", _fault("a solution did not carry over"))
    except UnboundedRelaxation:
        search.turn_to(Reduced(problem))  # the ray must be one of the user's model
    return run_methods(search, method, start)


def _run_on_rest(search: Search, method: str, start: list[Rational] | None) -> str | None:
    """For what presolve has left, or a part of that. Say why the search ended, if it did early."""
    if method == "auto" and not search.problem.is_boxed:
        from certify.engine.presolve.finishing import finish

        with suppress(Stop):  # the methods will meet the same limit
            finish(search)
    return None if search.done else run_methods(search, method, start)[1]


def _suits_presolve(search: Search) -> bool:
    """An LP keeps its duals, and a model with few rows its witness. VIPR has no rules for it.

    The reductions see only rows, and would break either-or constraints.
    """
    problem = search.problem
    if search.controls.elementary or not problem.integers or problem.model.choices:
        return False
    if problem.effective_rows < search.settings.rows_to_presolve or _has_many_short_rows(search):
        return False
    return not problem.is_crossed


def _has_many_short_rows(search: Search) -> bool:
    problem = search.problem
    if not problem.is_pure or any(sides not in _BINARY for sides in problem.sides[: problem.n]):
        return False
    short = sum(len(row) <= _SHORT for row in problem.rows)
    return short > search.settings.short_rows_to_presolve * problem.n


def _suits_linearising(problem: Problem) -> bool:
    return bool(problem.clauses and problem.integers) and not problem.is_crossed


def _linearised(search: Search, method: str) -> Reduced | None:
    """A problem without either-or constraints that has the same points, and then its presolve."""
    from certify.engine.cases.linearising import linearised

    if (linear := linearised(search)) is None:
        return None
    search.tell("note", "rows imply the either-or constraints")
    problem, search.problem = search.problem, linear.problem
    try:
        reduced = _reduced(search, method) if _suits_presolve(search) else None
    finally:
        search.problem = problem
    return linear if reduced is None else reduced.after(linear)


def _reduced(search: Search, method: str) -> Reduced | None:
    from certify.engine.presolve.reducing import reduce

    try:
        with without_collecting():
            return reduce(search, lambda part: _run_on_rest(part, method, None))
    except Stop:
        raise
    except (MemoryError, OverflowError):  # a missing side is a float, which huge numbers overflow
        return None
    except Exception as error:
        search.note_fault("presolve", _fault(f"{type(error).__name__}: {error}"))
        return None


def _fault(cause: str) -> str:
    return f"presolve failed ({cause}), and the model was solved without it"


def _return_to(problem: Problem, search: Search) -> bool:
    """Turn to the user's problem with all results. If the solution does not fit, go with none."""
    reduced, point, value = search.reduced, search.point, search.value
    proved = promptly = _lifted(reduced, problem, search.proved)
    if search.proved_promptly != search.proved:
        promptly = _lifted(reduced, problem, search.proved_promptly)
    search.turn_to(Reduced(problem))
    if point is not None and value is not None:
        point, value = reduced.restore(point), _converted(value, reduced.problem, problem)
        is_feasible = problem.is_integral(point) and problem.is_within_sides(point)
        if not is_feasible or problem.value(problem.objective, point) != value:
            return False
    search.point, search.value = point, value
    search.proved, search.proved_promptly = proved, promptly
    return True


def _lifted(reduced: Reduced, problem: Problem, proved: Proved | None) -> Proved | None:
    if proved is None:
        return None
    bound = proved.bound
    if bound is not None:
        bound = problem.attainable(_converted(bound, reduced.problem, problem))
        if proved.proof.rule == "bound" and reduced.lift_budget is not None:
            found = reduced.lift_budget(proved.proof.fields["budget"])
            if found is not None and problem.attainable(found[0]) <= bound:
                return Proved(bound, Step("bound", budget=found[1]), proved.method)
    return Proved(bound, reduced.lifted(proved.proof), proved.method)


def _converted(value: Rational, source: Problem, target: Problem) -> Rational:
    """A value of one objective quantity, as a value of the other."""
    return ratio((source.to_objective(value) - target.model.constant) * target.scale)
