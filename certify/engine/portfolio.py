"""The default method: the methods that suit the model take turns until one is done.

None of them is ever abandoned for being slow, only outpaced. So the default method ends whenever
one of them does, and plain splitting within a proximity radius always does.
"""

from contextlib import ExitStack, closing
from typing import NamedTuple

from certify.engine.methods import ELEMENTARY, METHODS
from certify.engine.problem import Problem
from certify.engine.relaxation import suits_a_tableau
from certify.engine.search import Search, Strategy
from certify.engine.simplex import Tableau
from certify.model import Rational

_FEW_ROWS = 8
_FEW_INTEGERS = 12
_TINY = 20  # variables
_SMALL = 60


class Turn(NamedTuple):
    """Methods that work one after the other, at a pace of `share`, after a `delay`.

    Delays keep a method from loading its libraries while a lighter one may yet finish.
    """

    methods: tuple[str, ...]
    delay: int
    share: int


def plan(problem: Problem, elementary: bool = False) -> list[Turn]:
    """The turns to take, the most promising first."""
    paces = _paces(problem)
    if len(problem.integers) <= _FEW_INTEGERS:
        paces["lenstra"] = 10, 4
    millisecond = 1000 + problem.n * problem.m // 10
    turns = [
        Turn(tuple(names.split()), delay * millisecond, share)
        for names, (delay, share) in paces.items()
        if names in ELEMENTARY or not elementary
    ]
    return sorted(turns, key=lambda turn: (turn.delay, -turn.share))


def _paces(problem: Problem) -> dict[str, tuple[int, int]]:
    """The delay, in milliseconds for a small model, and the share of each method that suits."""
    if not suits_a_tableau(problem):
        return {"cut": (0, 32), "split": (0, 1)}
    variables = problem.sides[: problem.n]
    binary = all(_is_two_valued(*variables[j]) for j in problem.integers)
    rows = problem.sides[problem.n : problem.objective]
    has_equations = any(lower is not None and lower == upper for lower, upper in rows)
    small = problem.n <= _SMALL

    if problem.is_pure and problem.m == 1 and not has_equations:
        return ({} if binary else {"residues": (0, 64)}) | {
            "frontier": (15 if small else 4, 32),
            "split": (0 if small else 50, 1),
            "sweep": (40, 2),
            "lattice": (20, 1),
            "cut": (100, 2),
        }
    if problem.effective_rows <= _FEW_ROWS and (has_equations or not binary):
        # A tiny model is often split to the end sooner than FLINT loads.
        tiny = problem.n <= _TINY
        programmes = {"sweep" if binary else "residues sweep": (3 if tiny else 0, 24)}
        return (programmes if problem.is_pure else {}) | {
            "lattice": (3 if tiny else 2, 1 if binary else 4),
            "split": (0 if tiny else 2, 1),
            "cut": (100, 1 if has_equations else 4),
        }
    paces = {"cut": (40 if problem.m * problem.n < 2000 else 0, 32), "split": (0, 1)}
    if has_equations or not binary:
        paces["lattice"] = 3 if small else 30, 1 if binary else 3
    if problem.is_pure and not binary:
        paces["residues"] = 5 if small else 30, 1
    return paces


def _is_two_valued(lower: Rational | None, upper: Rational | None) -> bool:
    return lower is not None and upper is not None and upper - lower <= 1


def automatic(search: Search, root: Tableau) -> Strategy:
    turns = plan(search.problem, search.controls.elementary)
    with ExitStack() as stack:
        running = {t: stack.enter_context(closing(_in_order(search, root, t))) for t in turns}
        clocks = {turn: turn.delay for turn in turns}
        while clocks:
            turn = min(clocks, key=clocks.__getitem__)
            work = next(running[turn], None)
            if work is None:
                del clocks[turn]
            else:
                clocks[turn] += work // turn.share + 1
            yield work or 0


def _in_order(search: Search, root: Tableau, turn: Turn) -> Strategy:
    for method in turn.methods:
        with closing(METHODS[method](search, root)) as strategy:
            search.method = method
            for work in strategy:
                yield work
                search.method = method
        yield 0
