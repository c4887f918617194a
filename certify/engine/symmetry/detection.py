"""Finding generators of a model's automorphism group.

The method is individualisation and refinement, as in McKay's nauty. Give one variable a colour of
its own, refine, and repeat until all differ: these variables are a base of the group. Then, from
the last back to the first, try each other variable of the same colour in its place, and look for
the permutation that matches the two colourings. As in saucy (Darga, Sakallah and Markov), a match
is tried at every level, leaving in place what has the same colour in both.

No library is used. igraph and pynauty are under the GPL and bliss is under the LGPL. Nor can their
searches be stopped after a counted amount of work, which keeps our certificates reproducible.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from certify.engine.problem import Problem
from certify.engine.symmetry import work
from certify.engine.symmetry.colours import Colours, Indices, Structure
from certify.engine.symmetry.group import Group
from certify.engine.symmetry.subgroups import orbits_of

_ALLOWANCE = 1_500_000  # of work in all; the subgroup found by then is of use too
# Most models have no symmetry, and must pay little. So only this much work may pass without a new
# generator, and so many times that of loading the model and of the first descent.
_PATIENCE = 60_000
_DESCENTS = 2  # the first generator may take as long again, and with less it is missed
# Times as much for that descent, which cannot find a generator. A large group has a long base.
_PATIENCE_TO_DESCEND = 4
_LARGEST_TABLE = 2**23  # entries of an orbit's coset representatives; more take too much memory


def detect(
    problem: Problem, tick: Callable[[], None] = lambda: None, allowance: int = _ALLOWANCE
) -> Group | None:
    """The symmetries as they act on the integer variables, if a search can use any.

    When the allowance of work runs out, the result is a subgroup.
    """
    if len(problem.integers) < 2 or problem.clauses:
        return None
    group = automorphisms(problem, problem.integers, tick, allowance, _PATIENCE)
    largest_orbit = max(map(len, group.orbits()), default=0)
    return group if 0 < largest_orbit * len(group.variables) <= _LARGEST_TABLE else None


def automorphisms(
    problem: Problem, among: list[int], tick: Callable[[], None], allowance: int, patience: int
) -> Group:
    """The group as it acts on the variables `among`, which every symmetry must keep together."""
    finder = _Finder(Structure(problem), np.array(among, np.intp), tick, allowance, patience)
    try:
        finder.run()
    except _Exhausted:
        finder.complete = False
    levels = list(finder.found.items())
    return Group(finder.structure, finder.colours, finder.among, levels, finder.complete)


class _Exhausted(Exception):
    pass


class _Level(NamedTuple):
    """A colouring on the first descent, and the variable that is singled out next, if any."""

    colours: Colours
    variable: int | None


class _Finder:
    def __init__(
        self,
        structure: Structure,
        among: Indices,
        tick: Callable[[], None],
        allowance: int,
        patience: int,
    ) -> None:
        self.structure = structure
        self.colours = structure.colours
        self.complete = True
        self.found: dict[int, list[Indices]] = {}  # by the variable of the base that they move
        self._base: list[int] = []
        self._generators: list[Indices] = []
        self.among = among
        self._all = np.arange(structure.problem.n)
        self._tick = tick
        self._allowance = allowance
        self._patience = patience + _DESCENTS * structure.work
        self._limit = min(allowance, self._patience)
        self._levels: list[_Level] = []

    def run(self) -> None:
        self.colours = self._refine(self.colours, self.among)
        if _in_largest_cell(self.colours, self.among) is None:
            return
        self._set_twins_apart()
        started = self.structure.work
        self._limit = min(self._allowance, _PATIENCE_TO_DESCEND * self._patience)
        self._descend()
        self._patience += _DESCENTS * (self.structure.work - started)
        orbits = self._all
        self._renew_patience()
        for depth in reversed(range(len(self._base))):
            colours, variable = self._levels[depth].colours, self._base[depth]
            failed: list[int] = []
            cell = np.flatnonzero(colours == colours[variable])
            self.structure.work += len(cell)  # for the group's tree of this level
            # The last first: exchanges with one common variable make the shortest words.
            for other in cell[::-1].tolist():
                if orbits[other] == orbits[variable] or orbits[other] in orbits[failed]:
                    continue
                generator = self._match(depth, other)
                if generator is None:
                    failed.append(other)
                else:
                    self._generators.append(generator)
                    self.found.setdefault(variable, []).append(generator)
                    self.structure.work += work.adding_generator(len(orbits))
                    orbits = orbits_of(np.array([generator, orbits]))
                    self._renew_patience()

    def _set_twins_apart(self) -> None:
        """Each repeated column costs a level and a generator. Many would hide all else."""
        ranks = self.structure.twin_ranks()
        price = work.exchanging_twins(self.structure.work_of_a_round, len(ranks))
        if np.count_nonzero(ranks) * price > self._patience:
            self.colours, self.complete = self.colours + ranks, False

    def _renew_patience(self) -> None:
        self._limit = min(self._allowance, self.structure.work + self._patience)

    def _descend(self) -> None:
        colours = self.colours = self._refine(self.colours, self._all)
        while True:
            variable = _in_largest_cell(colours, self.among)
            if variable is None:
                variable = _in_largest_cell(colours, self._all)
            else:
                self._base.append(variable)
            self._levels.append(_Level(colours, variable))
            if variable is None:
                return
            colours = self._single_out(colours, variable)

    def _match(self, depth: int, other: int) -> Indices | None:
        """A symmetry that fixes the base before `depth`, and takes the next variable to `other`."""
        pending: list[tuple[Colours, list[int], Iterator[int]]]
        pending = [(self._levels[depth].colours, self._base[:depth], iter([other]))]
        while pending:
            above, singled_out, candidates = pending[-1]
            candidate = next(candidates, None)
            if candidate is None:
                pending.pop()
                continue
            colours = self._single_out(above, candidate)
            wanted, variable = self._levels[depth + len(pending)]
            permutation = _matching(wanted, colours)
            if permutation is None:
                continue
            if self.structure.is_symmetry(permutation):
                return permutation
            if variable is not None:
                cell, fixed = np.flatnonzero(colours == wanted[variable]), [*singled_out, candidate]
                pending.append((colours, fixed, self._unlike(cell, variable, fixed)))
        return None

    def _unlike(self, cell: Indices, preferred: int, fixed: list[int]) -> Iterator[int]:
        """One variable of the cell for each orbit of the known symmetries that leave `fixed` be."""
        first = preferred if preferred in cell else int(cell[0])
        yield first
        known = [g for g in self._generators if (g[fixed] == fixed).all()]
        self.structure.work += work.finding_orbits(len(self._generators), len(self._all))
        orbits = orbits_of(np.array([self._all, *known]))
        yield from cell[(orbits[cell] == cell) & (cell != orbits[first])].tolist()

    def _single_out(self, colours: Colours, variable: int) -> Colours:
        colours = colours.copy()
        colours[variable] = ~colours[variable]
        self.structure.work += work.singling_out(len(colours))
        return self._refine(colours, self._all)

    def _refine(self, colours: Colours, among: Indices) -> Colours:
        self._tick()
        colours = self.structure.refine(colours, among, self._limit)
        if self.structure.work >= self._limit:
            raise _Exhausted
        return colours


def _in_largest_cell(colours: Colours, among: Indices) -> int | None:
    """The first of the most variables that share a colour, unless all differ."""
    _, first, sizes = np.unique(colours[among], return_index=True, return_counts=True)
    return None if len(sizes) == len(among) else int(among[first[sizes.argmax()]])


def _matching(wanted: Colours, colours: Colours) -> Indices | None:
    """A permutation that takes one colouring to the other and moves as little as it can."""
    moved = np.flatnonzero(wanted != colours)
    sources = moved[np.argsort(wanted[moved], kind="stable")]
    targets = moved[np.argsort(colours[moved], kind="stable")]
    if not np.array_equal(wanted[sources], colours[targets]):
        return None
    permutation = np.arange(len(colours))
    permutation[sources] = targets
    return permutation
