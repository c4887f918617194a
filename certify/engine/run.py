"""From a model to an answer with its certificate."""

from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple

from certify.engine.certificate import account, by_name, write_certificate
from certify.engine.methods import METHODS
from certify.engine.problem import Problem
from certify.engine.proof import Step, flatten
from certify.engine.relaxation import UnboundedRelaxation, solve_relaxation, suits_a_tableau
from certify.engine.search import Controls, Search, Stop, Strategy
from certify.engine.simplex import Tableau
from certify.model import Model, Rational
from certify.rationals import format_rational

_NODES_WITHOUT_A_TABLEAU = 200_000


class Answer(NamedTuple):
    """What the engine claims; only the checker's verdict on `certificate` makes it true.

    With the status "limit", `reason` says why the search ended, and `bound` what it proved.
    `explicit_graph` counts the nodes and edges of the networkx DAG, if one gave the answer.
    """

    status: str
    objective: Rational | None
    solution: list[Rational] | None
    bound: Rational | None
    method: str
    reason: str | None
    nodes: int
    states: int
    explicit_graph: tuple[int, int] | None
    account: dict[str, Any]
    certificate: str


def run(
    model: Model,
    method: str = "auto",
    controls: Controls | None = None,
    start: list[Rational] | None = None,
) -> Answer:
    """Solve by one of `METHODS`. `start` is a point to begin with, if it is feasible."""
    search = Search(Problem(model), controls or Controls())
    ray = None
    try:
        root, reason = _search(search, method, start)
    except UnboundedRelaxation as unbounded:
        # Any feasible point now proves the model unbounded, so the objective is dropped.
        ray = unbounded.ray
        search.restart(Problem(model._replace(objective=())))
        root, reason = _search(search, method, start)
    return _answer(model, search, root, ray, reason)


def _search(
    search: Search, method: str, start: list[Rational] | None
) -> tuple[Tableau | None, str | None]:
    """The root tableau if it was reached, and why the search ended if it did so early."""
    root = None
    if start is not None:
        search.offer(start)
    try:
        for quantity, (lower, upper) in enumerate(search.problem.sides):
            if lower is not None and upper is not None and lower > upper:
                search.record(None, Step("crossed", quantity=quantity))
                return None, None
        if method in ("auto", "cut") and not suits_a_tableau(search.problem):
            from certify.engine.cut.driver import branch_and_cut

            # Only the exact tableau can promise an end when integer variables lack bounds.
            head_start = None if search.problem.is_boxed else _NODES_WITHOUT_A_TABLEAU
            _work(search, "cut", branch_and_cut(search), head_start)
        if not search.done:
            root = solve_relaxation(search)
        if root is not None and not search.done:
            _work(search, method, METHODS[method](search, root))
    except Stop as stop:
        return root, str(stop)
    except MemoryError:
        return root, "the memory ran out"
    return root, f"the method {method!r} cannot settle this model; the default method can"


def _work(search: Search, method: str, strategy: Strategy, turns: int | None = None) -> None:
    search.method = method
    with closing(strategy):
        for _ in islice(strategy, turns):
            if search.done:
                break
            search.tick()


def _answer(
    model: Model,
    search: Search,
    root: Tableau | None,
    ray: list[Rational] | None,
    reason: str | None,
) -> Answer:
    problem, point = search.problem, search.point
    proved = search.proved if search.done else search.proved_promptly
    objective = bound = None
    proof: dict[str, Any] = {}
    if search.infeasible:
        status = "infeasible"
    elif ray is not None:
        status = "limit" if point is None else "unbounded"
        if point is not None:
            proof["ray"] = by_name(model, ray)
    else:
        status = "optimal" if search.done else "limit"
        objective = None if search.value is None else problem.to_objective(search.value)
        bound = (
            None if proved is None or proved.bound is None else problem.to_objective(proved.bound)
        )
        if point is not None and root is not None:
            proof = account(problem, root, point)
    if proved is not None and (search.infeasible or bound is not None):
        proof["steps"] = flatten(proved.proof, problem)

    method = search.finder if proved is None or proved.method == "lp" else proved.method
    claim = {
        "status": status,
        "objective": None if objective is None else format_rational(objective),
        "solution": None if point is None else by_name(model, point),
    }
    if status == "limit":
        claim["bound"] = None if bound is None else format_rational(bound)
    return Answer(
        status,
        objective,
        point,
        bound,
        method,
        reason if status == "limit" else None,
        search.nodes,
        search.states,
        search.explicit_graph if method in ("sweep", "papadimitriou", "paper") else None,
        {key: proof[key] for key in ("witness", "basis", "path") if key in proof},
        write_certificate(model, claim, proof),
    )
