"""From a model to an answer with its certificate."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from certify.engine.checkpoints import Bound, Incumbent, Publish, PublishingSearch, Report, Standing
from certify.engine.ledger import Stats
from certify.engine.lists import Listing
from certify.engine.lp.linear import SolvedLp, prefer_farkas
from certify.engine.lp.root_lp import UnboundedRelaxation
from certify.engine.lp.scheduler import scheduler_as_found
from certify.engine.methods import WITH_CHOICES
from certify.engine.presolving import presolve_and_run
from certify.engine.problem import Problem
from certify.engine.proof import flatten
from certify.engine.search import Controls, Search
from certify.engine.stages import run_methods
from certify.engine.writer import by_name, charge_step, witness_and_path, write_certificate
from certify.errors import InputError
from certify.formats.json_model import to_text
from certify.model import Model, Rational, describe
from certify.rationals import exact


class InParts(NamedTuple):
    """The `files` that a certificate needs beside it, and all of them as one, if that is wanted."""

    files: tuple[str, ...] = ()
    joined: str | None = None


class Answer(NamedTuple):
    """What the engine claims; only the checker's verdict on `certificate` makes it true.

    With the status "limit", `reason` says why the search ended, and `bound` what it proved.
    Unless that was the requested gap, `method` is then the one that ran longest.
    `explicit_graph` counts the nodes and edges of the networkx DAG, if one gave the answer.
    The check sets `verified`, and `needs`: the flags without which `verify` would give up.
    `stats` is there if the controls ask for it. `faults` tells of methods that raised an error.
    With a `listing` that is not complete, `reason` says why, whatever the status.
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
    certificate: str
    verified: bool = False
    needs: tuple[str, ...] = ()
    stats: Stats | None = None
    faults: tuple[str, ...] = ()
    listing: Listing | None = None
    parts: InParts = InParts()


class Watch(NamedTuple):
    """For a search that may be killed. Whoever watches it has written the model out already."""

    model_text: str
    publish: Publish
    report: Report | None = None


@scheduler_as_found()
def run(
    model: Model,
    method: str = "auto",
    controls: Controls | None = None,
    start: list[Rational] | None = None,
    watch: Watch | None = None,
    between_turns: Callable[[Search], None] | None = None,
) -> Answer:
    """Solve by one of `METHODS`. `start` is a point to begin with, if it is feasible."""
    problem, controls = Problem(model), controls or Controls()
    if model.choices:
        _require_choices_handled(model, method, controls)
    if watch is None:
        search = Search(problem, controls)
    else:
        search = PublishingSearch(problem, controls, watch.publish, watch.report)
    search.between_turns = between_turns
    search.tell("start", problem.described())
    ray = None
    try:
        root, reason = presolve_and_run(search, method, start)
    except UnboundedRelaxation as unbounded:
        # Any feasible point now proves the model unbounded, so the objective is dropped.
        ray = unbounded.ray
        if unbounded.point is None:
            search.tell("note", "the LP is unbounded, so any solution proves the model unbounded")
        start = unbounded.point or start
        search.restart(Problem(model._replace(objective=())))
        root, reason = run_methods(search, method, start)
    prefer_farkas(search, root)
    search.tell("end", "")
    with search.ledger.book("stage", "writing"):
        model_text = to_text(model) if watch is None else watch.model_text
        answer = _answer(model, model_text, search, root, ray, reason)
    stats = search.ledger.stats() if controls.stats else None
    return answer._replace(stats=stats, faults=tuple(search.faults))


def _require_choices_handled(model: Model, method: str, controls: Controls) -> None:
    choice = describe(model.choices[0])
    if controls.elementary:
        raise InputError(f"VIPR's rules cannot express {choice}")
    if method not in WITH_CHOICES:
        raise InputError(f"the method {method!r} cannot handle {choice}; the default method can")


def answer_from(
    model: Model,
    model_text: str,
    best: Incumbent | None,
    bound: Bound | None,
    reason: str,
    standing: Standing | None = None,
) -> Answer:
    """What the checkpoints of a search add up to."""
    objective, point = (None, None) if best is None else best[:2]
    value = None if bound is None else bound.value
    status = "optimal" if value is not None and value == objective else "limit"
    pieces = [piece for piece in (bound, best) if piece is not None]
    claim = _claim(model, status, objective, point, value)
    method = next((piece.method for piece in pieces if piece.method != "lp"), "lp")
    standing = standing or Standing(method, (0, 0), None, ())
    return Answer(
        status,
        objective,
        point,
        value,
        standing.method if status == "limit" else method,
        reason if status == "limit" else None,
        *max(piece.effort for piece in (standing, *pieces)),
        None,
        write_certificate(model_text, claim, {} if bound is None else {"steps": bound.steps}),
        stats=standing.stats,
        faults=standing.faults,
    )


def _answer(
    model: Model,
    model_text: str,
    search: Search,
    root: SolvedLp | None,
    ray: list[Rational] | None,
    reason: str | None,
) -> Answer:
    problem, point = search.problem, search.point
    proved = search.proved if search.done or search.gap_reached else search.proved_promptly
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
            proof = witness_and_path(problem, root, point)
    if proved is not None and (search.infeasible or bound is not None):
        charge = None
        if search.controls.stats:
            charge = partial(charge_step, search.ledger.account("method", proved.method))
        proof["steps"] = flatten(proved.proof, problem, charge)

    method = search.finder if proved is None or proved.method == "lp" else proved.method
    graph = search.explicit_graph if method in ("sweep", "papadimitriou", "paper") else None
    if status == "limit" and not search.gap_reached:
        method, graph = search.ledger.longest_method() or search.method, None
    return Answer(
        status,
        objective,
        point,
        bound,
        method,
        reason if status == "limit" else None,
        search.nodes,
        search.states,
        graph,
        write_certificate(model_text, _claim(model, status, objective, point, bound), proof),
    )


def _claim(
    model: Model,
    status: str,
    objective: Rational | None,
    point: list[Rational] | None,
    bound: Rational | None,
) -> dict[str, Any]:
    claim = {
        "status": status,
        "objective": exact(objective),
        "solution": None if point is None else by_name(model, point),
    }
    if status == "limit":
        claim["bound"] = exact(bound)
    return claim
