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
_SMALL = 60  # variables
_MILLISECOND = 1000  # of work


class Turn(NamedTuple):
    """Methods that work one after the other at a pace of `share`, once the others' clocks have passed `delay`."""

    methods: tuple[str, ...]
    delay: int
    share: int


def plan(problem: Problem, elementary: bool = False) -> list[Turn]:
    """The methods to try, the most promising first.

    Delays keep a method from loading its libraries while a lighter one may yet finish.
    """
    if not suits_a_tableau(problem):
        return [Turn(("cut",), 0, 32), Turn(("split",), 0, 1)]
    variables = problem.sides[: problem.n]
    two_valued = all(_is_two_valued(*variables[j]) for j in problem.integers)
    rows = problem.sides[problem.n : problem.objective]
    equations = sum(lower is not None and lower == upper for lower, upper in rows)
    # Free variables take up rows, however a unimodular map has scrambled them.
    few_rows = problem.m - variables.count((None, None)) <= _FEW_ROWS
    small = problem.n <= _SMALL

    group = ("sweep",) if two_valued else ("residues", "sweep")
    if problem.is_pure and problem.m == 1 and not equations:
        turns = [
            Turn(("frontier",), 15 if small else 4, 32),
            Turn(("split",), 0 if small else 50, 1),
        ]
        turns += [
            Turn(group, 40, 2) if two_valued else Turn(group, 0, 64),
            Turn(("lattice",), 20, 1),
        ]
        turns += [Turn(("cut",), 100, 2)]
    elif few_rows and (equations or not two_valued):
        turns = [Turn(("lattice",), 0 if problem.n <= 20 else 2, 1 if two_valued else 4)]
        turns += [Turn(("cut",), 100, 1 if equations else 4), Turn(("split",), 2, 1)]
        turns += [Turn(group, 0, 24)] if problem.is_pure else []
    else:
        turns = [Turn(("cut",), 40 if problem.m * problem.n < 2000 else 0, 32)]
        turns += [Turn(("split",), 0, 1)]
        if not two_valued or equations:
            turns += [Turn(("lattice",), 2 if small else 30, 1 if two_valued else 3)]
        if problem.is_pure and not two_valued:
            turns += [Turn(("residues",), 5 if small else 30, 1)]
    if len(problem.integers) <= _FEW_INTEGERS:
        turns += [Turn(("lenstra",), 10, 4)]
    unit = _MILLISECOND + problem.n * problem.m // 10
    allowed = [turn for turn in turns if turn.methods[0] in ELEMENTARY or not elementary]
    return sorted(
        (turn._replace(delay=turn.delay * unit) for turn in allowed),
        key=lambda turn: (turn.delay, -turn.share),
    )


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
