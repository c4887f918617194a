"""The default method: the strategies that suit the model take turns, until one is done."""

from contextlib import ExitStack, closing
from typing import NamedTuple

from certify.engine.methods import METHODS
from certify.engine.problem import Problem
from certify.engine.search import Search, Strategy
from certify.engine.simplex import Tableau


class Turn(NamedTuple):
    """A method joins once `delay` work is done, and then works in proportion to `share`."""

    method: str
    delay: int
    share: int


def plan(problem: Problem, elementary: bool = False) -> list[Turn]:
    """The methods to try, the most promising first."""
    turns = []
    if problem.is_pure and not elementary:
        turns += [Turn("residues", 0, 4), Turn("sweep", 20_000, 4)]
    return [*turns, Turn("lattice", 10_000, 2), Turn("split", 0, 1), Turn("lenstra", 100_000, 1)]


def automatic(search: Search, root: Tableau) -> Strategy:
    turns = plan(search.problem, search.controls.elementary)
    with ExitStack() as stack:
        running = {t: stack.enter_context(closing(METHODS[t.method](search, root))) for t in turns}
        clocks = {turn: turn.delay for turn in turns}
        while clocks:
            turn = min(clocks, key=clocks.__getitem__)
            search.method = turn.method
            work = next(running[turn], None)
            if work is None:
                del clocks[turn]
            else:
                clocks[turn] += work // turn.share + 1
            yield work or 0
