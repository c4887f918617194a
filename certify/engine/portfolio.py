"""The default method: the methods that suit the model take turns until one is done.

None of them is ever abandoned for being slow, only outpaced. So the default method ends whenever
one of them does, and plain splitting always does (`splitting/recession.py`). A method that fails
drops out, and the others go on.

`_TABLE` says which methods suit which kind of model, and why. Each method has a clock, which
starts at its delay and advances by its work divided by its share. The earliest clock goes next.
Before all that, a small model gets the chance to be settled by the paper's explicit DAG.
"""

from contextlib import ExitStack, closing
from typing import NamedTuple

from certify.engine.lattices import FEW_INTEGERS
from certify.engine.lp.root_lp import suits_a_tableau
from certify.engine.lp.tableau import Tableau
from certify.engine.methods import ELEMENTARY, METHODS, WITHOUT_PROXIMITY, tolerated
from certify.engine.problem import Problem
from certify.engine.search import Search, Strategy

# Shares. Together, the others cost a leading method about a fifth of its speed.
_LEADS = 32  # expected to finish first
_HELPS = 4  # often finishes first on part of the kind
_RESERVE = 1  # for the model on which the others fail

# Delays, in work of a method in reserve. Each is a fraction of the time that a library takes to
# load, so that a model which needs no such library does not wait for it.
_AT_ONCE = 0
_BEFORE_FLINT = 3_000  # it loads in about 45 ms
_BEFORE_NUMPY = 15_000  # in about 110 ms
_BEFORE_HIGHS = 40_000  # in about 125 ms, and then has a model to set up
_LAST = 100_000  # the method needs HiGHS, and is seldom the one that finishes

# Sizes, in rows, variables and entries.
_FEW_ROWS = 8  # with more, branching beats a graph, unless the rows are equations on wide ranges
_FEW_EQUATIONS = 16  # with more, the determinant outgrows the staircase even for tiny entries
_FEW_INEQUALITIES = 12  # with more, testing each state against each row costs too much
_TINY = 25  # the graph of such a model can be read, and splitting often ends before FLINT loads
_SHORT = 150  # with more columns, too many are undecided for choices without LPs
_SMALL = 60  # such a model is often settled sooner than numpy loads
_SMALL_MATRIX = 2000  # such a model is often split to the end sooner than HiGHS loads
_SPARSE = 0.25  # the share of non-zero entries below which rows mostly meet in few variables

# A sweep that ends in a DAG of a few thousand edges needs fewer states, and less work, than this.
_HEAD_START_STATES = 8000
_HEAD_START_WORK = 60_000


class _Entry(NamedTuple):
    """Of the entries for the same methods, the first whose traits the model has counts."""

    methods: str
    share: int
    delay: int
    traits: tuple[str, ...] = ()


_TABLE = {
    # A dense exact tableau is too dear to pivot, so only branch and cut has a real chance.
    "large": [_Entry("cut", _LEADS, _AT_ONCE), _Entry("split", _RESERVE, _AT_ONCE)],
    # One inequality.
    "knapsack": [
        # With many copies of each item, the best one fills most room and residues fix the rest.
        _Entry("residues", 2 * _LEADS, _AT_ONCE, ("wide",)),
        # Otherwise dominance keeps the states few.
        _Entry("frontier", _LEADS, _BEFORE_NUMPY, ("small",)),
        _Entry("frontier", _LEADS, _BEFORE_FLINT),
        # Huge weights in a few clusters defeat dominance. Without clusters, this ends at once.
        _Entry("clusters", _LEADS, _BEFORE_NUMPY),
        _Entry("split", _RESERVE, _AT_ONCE, ("small",)),
        _Entry("split", _RESERVE, _BEFORE_HIGHS),
        # Where weights are so large that no state dominates another, two halves can meet.
        _Entry("sweep", _LEADS, _BEFORE_NUMPY, ("small",)),
        _Entry("sweep", _RESERVE, _BEFORE_HIGHS),
        _Entry("lattice", _RESERVE, _BEFORE_NUMPY),
    ],
    # A small DAG would have been found in the head start. The other graphs grow with the entries,
    # and a tree on flat directions only with the dimension.
    "few integers": [
        _Entry("split", 2 * _RESERVE, _AT_ONCE),
        _Entry("lattice", 2 * _LEADS, _BEFORE_FLINT),
        _Entry("lenstra", 2 * _HELPS, _BEFORE_FLINT),
    ],
    # The paper's ground: the time of a dynamic programme does not depend on the right-hand side.
    "few rows": [
        # A tiny model has had a sweep already, so flat directions start level with the graphs.
        _Entry("residues sweep", _LEADS, _BEFORE_FLINT, ("pure", "wide", "tiny")),
        # Residues ignore bounds, so they do not suit binary variables.
        _Entry("sweep", _LEADS, _AT_ONCE, ("pure", "binary")),
        _Entry("residues sweep", _LEADS, _AT_ONCE, ("pure", "wide")),
        # Equations often determine the continuous variables, and the model is pure in disguise.
        _Entry("eliminate", _HELPS, _BEFORE_FLINT, ("mixed", "equations")),
        # Without an objective, a solution is its own proof, and is far easier to find than one.
        _Entry("beam", _LEADS, _BEFORE_FLINT, ("pure", "boxed", "equations", "no objective")),
        # With an objective, a solution is still worth having if a limit comes first.
        _Entry("beam", _RESERVE, _BEFORE_NUMPY, ("pure", "boxed", "equations")),
        # Inequalities' slacks take many values, and are better left without layers.
        _Entry("enumerate", _HELPS, _BEFORE_NUMPY, ("pure", "boxed", "few inequalities")),
        # Flat directions pay on wide ranges, and with continuous variables.
        _Entry("lattice", _RESERVE, _BEFORE_FLINT, ("binary",)),
        _Entry("lattice", _LEADS, _BEFORE_FLINT, ("tiny",)),
        _Entry("lattice", _HELPS, _BEFORE_FLINT),
        _Entry("split", _RESERVE, _AT_ONCE, ("tiny",)),
        _Entry("split", _RESERVE, _BEFORE_FLINT),
        # The LP bound says little about equations.
        _Entry("cut", _RESERVE, _LAST, ("equations",)),
        _Entry("cut", _HELPS, _BEFORE_HIGHS),
    ],
    "general": [
        # With few rows, the budget and the tableau prune choices far faster than LPs do.
        _Entry("enumerate", _LEADS, _BEFORE_HIGHS, ("pure", "binary", "few inequalities", "short")),
        _Entry("cut", _LEADS, _BEFORE_HIGHS, ("small matrix",)),
        _Entry("cut", _LEADS, _AT_ONCE),
        _Entry("split", _RESERVE, _AT_ONCE),
        # Wide ranges and equations can hide a lattice structure that branching misses.
        _Entry("lattice", _HELPS, _BEFORE_FLINT, ("wide", "small")),
        _Entry("lattice", _HELPS, _BEFORE_HIGHS, ("wide",)),
        _Entry("lattice", _RESERVE, _BEFORE_FLINT, ("equations", "small")),
        # Many equations with tiny entries can still have a small determinant.
        _Entry("residues", _RESERVE, _BEFORE_FLINT, ("pure", "wide", "small")),
        _Entry("residues", _RESERVE, _BEFORE_HIGHS, ("pure", "wide")),
        _Entry("beam", _HELPS, _BEFORE_HIGHS, ("pure", "boxed", "equations", "no objective")),
    ],
}
_FOR_EVERY_KIND = [
    # Lenstra's time is polynomial in everything but the number of integer variables.
    _Entry("lenstra", _HELPS, _BEFORE_NUMPY, ("few integers", "wide")),
    # If any solution will do, its first rounding often finds one.
    _Entry("lenstra", _HELPS, _BEFORE_FLINT, ("tiny", "wide", "no objective")),
]


class Turn(NamedTuple):
    """Methods that work one after the other, at a pace of `share`, after a `delay` of work."""

    methods: tuple[str, ...]
    delay: int
    share: int


def plan(problem: Problem, elementary: bool = False) -> list[Turn]:
    """The turns to take, the most promising first."""
    traits = _traits(problem)
    turns: dict[str, Turn] = {}
    for methods, share, delay, needed in _TABLE[_kind(problem, traits)] + _FOR_EVERY_KIND:
        if traits.issuperset(needed) and (methods in ELEMENTARY or not elementary):
            turns.setdefault(methods, Turn(tuple(methods.split()), delay, share))
    return sorted(turns.values(), key=lambda turn: (turn.delay, -turn.share))


def starts_with_the_dag(problem: Problem, elementary: bool = False) -> bool:
    """Whether a sweep has a head start, in which it ends if the explicit DAG is small."""
    is_small = problem.n <= _TINY and problem.effective_rows <= _FEW_ROWS
    return problem.is_pure and is_small and suits_a_tableau(problem) and not elementary


def _traits(problem: Problem) -> set[str]:
    # Free variables that leave their rows, as the moduli of parities do, follow from the others.
    follows = problem.effective_rows == problem.m > _FEW_ROWS
    sides = [problem.sides[j] for j in problem.integers]
    ranges = [pair for pair in sides if not (follows and pair == (None, None))] or sides
    binary = all(low is not None and high is not None and high - low <= 1 for low, high in ranges)
    rows = problem.sides[problem.n : problem.objective]
    equations = [lower is not None and lower == upper for lower, upper in rows]
    free = sides.count((None, None))
    entries = sum(map(len, problem.rows))
    holds = {
        "pure": problem.is_pure,
        "mixed": not problem.is_pure,
        "binary": binary,
        "wide": not binary,
        "boxed": problem.is_boxed,
        "no objective": not problem.profits,
        "equations": any(equations),
        "only equations": all(equations),
        "few inequalities": not all(equations) and problem.m <= _FEW_INEQUALITIES,
        # A scrambled `Ax ≤ b` has only free variables, and may be sparse.
        "moduli": 0 < free < len(sides) and problem.m > _FEW_ROWS,
        "sparse": free < len(sides) and entries < _SPARSE * problem.m * problem.n,
        "tiny": problem.n <= _TINY,
        "small": problem.n <= _SMALL,
        "short": problem.n <= _SHORT,
        "small matrix": problem.m * problem.n < _SMALL_MATRIX,
        "few integers": len(problem.integers) <= FEW_INTEGERS,
    }
    return {trait for trait in holds if holds[trait]}


def _kind(problem: Problem, traits: set[str]) -> str:
    if not suits_a_tableau(problem):
        return "large"
    if problem.m == 1 and "pure" in traits and "equations" not in traits:
        return "knapsack"
    if traits >= {"tiny", "few integers", "wide"}:
        return "few integers"
    is_lattice = "only equations" in traits and traits & {"wide", "no objective"}
    most_rows = _FEW_EQUATIONS if is_lattice else _FEW_ROWS
    if problem.effective_rows > most_rows or not traits & {"equations", "wide"}:
        return "general"
    # In parities and timetables the graphs' groups grow with each row, while the LP bound is good.
    return "general" if traits & {"moduli", "sparse"} else "few rows"


def automatic(search: Search, root: Tableau, tree: Strategy | None = None) -> Strategy:
    """`tree` is branch and cut, if that has begun already.

    A method's error is raised only if no other method settles the model.
    """
    errors: list[Exception] = []

    def in_order(methods: tuple[str, ...]) -> Strategy:
        for method in methods:
            if method == "cut" and tree is not None:
                yield from tree
            else:
                strategy = WITHOUT_PROXIMITY.get(method, METHODS[method])(search, root)
                yield from tolerated(search, method, search.as_method(method, strategy), errors)
            yield 0  # so that the next does not start on a settled model

    if starts_with_the_dag(search.problem, search.controls.elementary):
        yield from _head_start(search, in_order(("sweep",)))
    turns = plan(search.problem, search.controls.elementary)
    yield from _take_turns({turn: in_order(turn.methods) for turn in turns})
    if errors:
        raise errors[0]


def _take_turns(running: dict[Turn, Strategy]) -> Strategy:
    with ExitStack() as stack:
        for strategy in running.values():
            stack.enter_context(closing(strategy))
        clocks = {turn: turn.delay for turn in running}
        while clocks:
            turn = min(clocks, key=clocks.__getitem__)
            work = next(running[turn], None)
            if work is None:
                del clocks[turn]
            else:
                clocks[turn] += work // turn.share + 1  # no turn is free
            yield work or 0


def _head_start(search: Search, sweep: Strategy) -> Strategy:
    spent = 0
    with closing(sweep):
        for work in sweep:
            yield work
            spent += work + 1  # no turn is free
            if spent > _HEAD_START_WORK or search.states > _HEAD_START_STATES:
                return
