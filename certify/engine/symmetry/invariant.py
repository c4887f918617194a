"""A heuristic: look for solutions that have a symmetry of their own (Kramer and Mesner).

The best codes and designs often do. If a solution is fixed by a permutation, all variables of one
cycle are equal, so the model shrinks to one variable for each cycle, and HiGHS searches that fast.
"""

from collections.abc import Iterator
from math import lcm

import numpy as np

from certify.engine.lp.advice import Neighbourhood
from certify.engine.lp.advisor import can_advise
from certify.engine.lp.program import Effort
from certify.engine.lp.proposals import propose
from certify.engine.problem import Form, Problem
from certify.engine.search import Search
from certify.engine.symmetry import work
from certify.engine.symmetry.colours import Indices
from certify.engine.symmetry.group import Group
from certify.engine.symmetry.subgroups import orbits_of
from certify.model import Model, Row, Terms

_NODES = 20  # of HiGHS's search; a model this small gives up its best points at once
_WORK_OF_AN_ATTEMPT = 20_000  # a typical one, in which patience is counted
# Small models are quick, so they come first, and larger ones with each new sample of the group.
_FIRST_MOST_CYCLES = 40
_GROWTH = 1.5
_SAMPLES = 6  # later ones seldom hold a new kind of element
_LARGEST_SHARE = 0.6  # of the variables; a model that shrinks less is no easier than the whole
_POWERS = 16  # of an element, whose order can be huge; higher ones shrink the model little


def invariant_points(search: Search, group: Group, patience: int) -> Iterator[list[float]]:
    """Guesses at better solutions, until so many attempts in a row have not improved the best.

    An attempt counts in proportion to its work.
    """
    wasted = 0
    for cycles in _cyclic_subgroups(group):
        best, before = search.value, group.structure.work
        point = _attempt(search, group, cycles)
        wasted += group.structure.work - before
        if point is not None:
            yield point
        if search.value != best:
            wasted = 0
        if wasted >= patience * _WORK_OF_AN_ATTEMPT or search.done:
            return


def _cyclic_subgroups(group: Group) -> Iterator[Indices]:
    """The number of each point's cycle, under unlike elements. Those with few cycles come first."""
    size = len(group.variables)
    seen: set[tuple[bytes, int]] = set()
    waiting: list[Indices] = []
    for number in range(_SAMPLES):
        for element in group.sample(number):
            for cycles in _cycles_of_powers(element.astype(np.intp)):
                group.structure.work += work.finding_cycles(size)
                if (kind := _kind(group, cycles)) not in seen:
                    seen.add(kind)
                    waiting.append(cycles)
        most = min(_FIRST_MOST_CYCLES * _GROWTH**number, _LARGEST_SHARE * size)
        for cycles in waiting:
            if cycles.max() + 1 <= most:
                yield cycles
        waiting = [cycles for cycles in waiting if cycles.max() + 1 > most]


def _cycles_of_powers(element: Indices) -> Iterator[Indices]:
    """For the element and some of its powers, the number of each point's cycle."""
    order = lcm(*set(np.bincount(orbits_of(element[None])).tolist()) - {0})
    power = element
    for exponent in range(1, min(order, _POWERS)):
        if order % exponent == 0:
            yield np.unique(orbits_of(power[None]), return_inverse=True)[1]
        power = element[power]


def _kind(group: Group, cycles: Indices) -> tuple[bytes, int]:
    """Conjugate permutations give the same model, and this is the same for them."""
    lengths = np.bincount(cycles)
    return np.sort(lengths).tobytes(), group.structure.signature(group.variables, cycles)


def _attempt(search: Search, group: Group, cycles: Indices) -> list[float] | None:
    problem = search.problem
    classes = np.arange(problem.n) + problem.n
    classes[group.variables] = cycles
    _, first, merged = np.unique(classes, return_index=True, return_inverse=True)
    places = merged.tolist()

    def terms(form: Form) -> Terms:
        sums: Form = {}
        for j, a in form.items():
            sums[places[j]] = sums.get(places[j], 0) + a
        return tuple(sorted(pair for pair in sums.items() if pair[1]))

    rows = dict.fromkeys(zip(map(terms, problem.rows), problem.sides[problem.n :], strict=False))
    if search.value is not None:
        better = search.value + problem.integral[problem.objective]
        rows[terms(problem.profits), (better, None)] = None
    model = Model(
        tuple(problem.model.variables[j] for j in first.tolist()),
        tuple(Row(str(i), form, *sides) for i, (form, sides) in enumerate(rows)),
        terms(problem.profits),
        maximize=True,
    )
    smaller = search.aside(Problem(model))
    search.tick()
    group.structure.work += work.merging_model(sum(map(len, problem.rows)))
    if not can_advise(smaller.problem):
        return None
    effort = Effort(smaller)
    point = propose(effort, Neighbourhood.of(smaller.problem), _NODES)
    group.structure.work += effort.work
    return None if point is None else [point[place] for place in places]
