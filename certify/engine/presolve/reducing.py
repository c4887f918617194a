"""From a problem to its reduced one."""

from collections.abc import Callable
from functools import partial

from certify.engine.kernels import fastest
from certify.engine.kernels.reductions.duals import lifted_budget
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.lp.root_lp import UnboundedRelaxation
from certify.engine.presolve.rounds import Rounds
from certify.engine.problem import Problem
from certify.engine.proof import Multipliers, Preface
from certify.engine.reduced import Infeasible, Reduced
from certify.engine.search import Search, Stop
from certify.model import Model, Rational, Row
from certify.rationals import ratio

Methods = Callable[[Search], object]

_NO_POINT = Model((), (Row("r", (), 1, None),))


def reduce(search: Search, methods: Methods) -> Reduced | None:
    """`None` if too little is gained. `methods` solve the parts of a model that falls apart."""
    problem, settings = search.problem, search.settings
    with search.ledger.book("presolve", "stages"):
        model = fastest(Workspace)(search, _PartSolver(search, methods))
        try:
            Rounds(model, search.ledger, settings.reductions_left_out).run()
            profits = {j: 1 for j in model.columns if model.profits[j]}
            is_rounder = model.is_integral(profits) and not problem.integral[problem.objective]
            if not model.changes or not (model.has_shrunk or is_rounder):
                return None
            if not model.is_fresh:
                model.end_stage()
        except Infeasible:
            return Reduced(Problem(_NO_POINT), Preface(model.proof.steps, model.proof.pieces, True))
        kept = list(model.columns)
        return Reduced(
            _in_the_users_terms(model, problem),
            Preface(model.proof.steps, model.proof.pieces),
            restore=partial(model.postsolve.restore, kept),
            project=partial(model.postsolve.project, kept),
            lift_budget=partial(_lifted_budget, search, problem, model),
        )


def _lifted_budget(
    search: Search, problem: Problem, model: Workspace, budget: Multipliers
) -> tuple[Rational, Multipliers] | None:
    if problem.m < search.settings.rows_to_lift_duals:
        return None
    with search.ledger.book("presolve", "duals"):
        return fastest(lifted_budget)(problem, model.stages, dict(budget))


def _in_the_users_terms(model: Workspace, original: Problem) -> Problem:
    """The reduced problem, whose objective has the values that the user's has."""
    reduced = model.as_model(list(model.columns), list(model.rows))
    unit = ratio(model.unit, original.scale)
    return Problem(
        reduced._replace(
            objective=tuple((j, ratio(profit * unit)) for j, profit in reduced.objective),
            maximize=original.model.maximize,
            constant=original.to_objective(model.unit * model.offset),
        )
    )


class _PartSolver:
    """All parts share one allowance of work, since nothing is known of the whole meanwhile."""

    def __init__(self, search: Search, methods: Methods) -> None:
        self._search, self._methods = search, methods
        self._allowance = search.settings.work_for_components

    def __call__(self, problem: Problem) -> Search | None:
        part = _RationedSearch(problem, self._search, self._allowance)
        try:
            self._methods(part)
        except UnboundedRelaxation:
            return None
        self._search.nodes += part.nodes
        self._search.states += part.states
        self._search.faults += part.faults
        self._allowance -= part.work
        self._search.ledger.gain("solved parts", part.done)
        self._search.tick()
        return part if part.done else None


class _RationedSearch(Search):
    def __init__(self, problem: Problem, whole: Search, allowance: int) -> None:
        limit = whole.controls.time_limit and whole.seconds_left()
        controls = whole.controls._replace(time_limit=limit, gap=None, log=None, progress=None)
        super().__init__(problem, controls)
        self._whole, self._allowance = whole, allowance

    @property
    def work(self) -> int:
        return self.ledger.work_of_methods()

    def tick(self) -> None:
        self._whole.tick()
        if self.work > self._allowance:
            raise Stop("this part is left to the search of the whole")
