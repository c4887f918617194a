"""Which searches run for a list, and their shares of the work.

Each has a clock, which advances by its work divided by its share, and the earliest clock goes next.
"""

from collections.abc import Callable
from functools import partial

from certify.engine.listing.conflicts import list_by_conflicts
from certify.engine.listing.found import Found, Lister
from certify.engine.listing.region import Region
from certify.engine.methods import tolerated
from certify.engine.problem import Problem
from certify.engine.proof import Step
from certify.engine.search import Strategy
from certify.engine.tree.nodes import width_of

_FEW_ROWS = 8  # with more, a graph that merges no paths is too large
_SMALL = 60  # variables and rows each; measuring the region takes two exact LPs for each of them

# Work before a search that needs FLINT, numpy or HiGHS. An easy list ends sooner than they load.
_BEFORE_LIBRARIES = 100_000
# Shares, against 1. The favourite is the kind of search that has proved the optimum.
_FAVOURITE = 4
_PRODUCTIVE = 10  # it has the longest list, and has added to it within so much work:
_LATELY = 100_000


class Runner:
    def __init__(
        self, region: Region, name: str, clock: float, lister: Callable[[Found], Lister]
    ) -> None:
        self.name, self.clock = name, clock
        self.found = Found(region.problem)
        self.proof: Step | None = None
        self.idle = 0  # the work since its last solution
        self.steps = tolerated(region, name, self._run(lister), [])

    def advance(self, work: int, has_found: bool, is_leader: bool, favourite: str) -> None:
        self.idle = 0 if has_found else self.idle + work
        share = _FAVOURITE if self.name == favourite else 1
        if is_leader and self.idle < _LATELY and len(self.found.points) > 1:
            share = _PRODUCTIVE
        self.clock += 1 + work / share

    def _run(self, lister: Callable[[Found], Lister]) -> Strategy:
        self.proof = yield from lister(self.found)


def favourite(problem: Problem, method: str) -> str:
    """The search that is most like the method that has proved the optimum."""
    if method == "learn" or (not problem.profits and method in ("cut", "lp")):
        return "learn"
    if method in ("lattice", "lenstra", "clusters", "beam"):
        return "lattice"
    return "cut" if method in ("cut", "lp", "split") or not problem.is_pure else "sweep"


def runners(region: Region, up_to_symmetry: bool) -> list[Runner]:
    """The searches that suit the model. Raises `Endless`."""
    problem, tree = region.problem, partial(_tree, region, up_to_symmetry)
    if problem.clauses:
        from certify.engine.listing.cases import list_by_cases

        return [Runner(region, "cut", 0, partial(list_by_cases, region))]
    _ = region.boxed  # for all searches, and there may be no end to the solutions
    is_modulo = up_to_symmetry and region.orbital is not None
    entries: dict[str, tuple[str, int, Callable[[Found], Lister]]] = {
        "cubes": ("learn", 0 if is_modulo else _BEFORE_LIBRARIES, partial(tree, False)),
        "lp": ("cut", _BEFORE_LIBRARIES, partial(tree, True)),
    }
    if not is_modulo:
        entries["conflicts"] = "learn", 0, partial(list_by_conflicts, region)
    if not is_modulo and problem.is_pure and 0 < problem.m <= _FEW_ROWS:
        from certify.engine.listing.paths import list_paths

        entries["paths"] = "sweep", 0, partial(list_paths, region)
    if not is_modulo and max(problem.n, problem.m) <= _SMALL:
        entries["lattice"] = "lattice", _BEFORE_LIBRARIES, partial(_lattice, region)
    return [Runner(region, *entries[key]) for key in region.settings.listers if key in entries]


def _lattice(region: Region, found: Found) -> Lister:
    """Two-valued variables leave a region no room to be skew."""
    if all(width_of(region.boxed.ends, j) <= 1 for j in region.problem.integers):
        return None
    from certify.engine.listing.lattice import list_on_lattice

    return (yield from list_on_lattice(region, found))


def _tree(region: Region, up_to_symmetry: bool, with_lp: bool, found: Found) -> Lister:
    from certify.engine.listing.tree import Adviser, ByConflicts, Tree

    orbital = region.orbital
    if orbital is not None and not orbital.leads and not up_to_symmetry:
        orbital = None
    root = region.new_root()
    adviser: Adviser
    if with_lp:
        from certify.engine.lp.advisor import can_advise

        if not can_advise(region.problem):
            return None
        from certify.engine.listing.bounding import ByLp

        adviser = ByLp(region, root, orbital)
    elif orbital is not None:
        adviser = ByConflicts(region, root, orbital)
    else:
        return None
    return (yield from Tree(region, root, found, orbital).run(adviser, up_to_symmetry))
