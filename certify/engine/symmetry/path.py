"""What symmetry says at a node of a tree search: which sides are images of closed nodes.

Each branching is a lemma. Its first case *assumes* a decision, and its second *excludes* it. So on
the way to a node, each exclusion says that the decisions before it, together with one more, have
no point. If a symmetry takes the former to sides that hold here, the image of the latter fails.

Such symmetries are found level by level, in the stabiliser chain whose base is the decisions
(Margot's isomorphism pruning). There may be too many to list, so the symmetries that map the
decisions onto themselves are also sought by themselves (the orbital fixing of Ostrowski, Linderoth,
Rossi and Smriglio). Colour refinement makes that search small.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.engine.codes import LOWER
from certify.engine.proof import Cycles
from certify.engine.settings import Settings
from certify.engine.symmetry import work
from certify.engine.symmetry.colours import Colours, Indices, noise
from certify.engine.symmetry.group import Group
from certify.engine.symmetry.subgroups import (
    SAMPLE,
    Elements,
    Orbit,
    Subgroup,
    products,
    stabiliser,
)

_Mask = NDArray[np.bool_]


class Decision(NamedTuple):
    """An integer variable is at least `value` if `side` is `LOWER`, and at most if `UPPER`."""

    variable: int
    side: int
    value: int

    def opposite(self) -> "Decision":
        step = -1 if self.side == LOWER else 1
        return Decision(self.variable, 1 - self.side, self.value + step)


class Image(NamedTuple):
    """`decision` fails here: with sides that hold, it is the image of the closed node `of`."""

    decision: Decision
    of: Any
    group: Group
    source: tuple[Decision, ...]  # the decisions of that node; the last becomes `decision`
    base_images: Indices

    def word(self) -> list[Cycles]:
        """The field `word` of the rule `image`."""
        letters = self.group.word(self.base_images, (d.variable for d in self.source))
        return list(map(self.group.cycles, letters))


class _Branching(NamedTuple):
    """`orbit` is under the symmetries that fix all earlier decisions; `None` if none moves it."""

    decisions: tuple[Decision, ...]  # those of its first case
    orbit: Orbit | None
    node: Any = None


class Path:
    """The branchings from the root to a node. Paths do not change, so nodes can share them."""

    def __init__(self, group: Group, settings: Settings) -> None:
        self.group = group
        self._most_entries = settings.symmetry_entries
        self.decisions: tuple[Decision, ...] = ()
        self._assumed: tuple[_Branching, ...] = ()  # only those on variables that the group moves
        self._excluded: tuple[tuple[_Branching, ...], ...] = ((),)  # by the length of `_assumed`
        self._fixing = Subgroup(group.sample(0))  # it fixes every decision's variable
        self._rigid_from = inf  # so many of `_assumed` are fixed by the identity alone

    def assume(self, decision: Decision) -> "Path":
        """The path to the first case of a lemma, or to either case of a split."""
        child = self._copy()
        branching = self._branching(decision, None)
        child.decisions = branching.decisions
        if branching.orbit is not None:
            child._assumed += (branching,)
            child._excluded += ((),)
            if len(branching.orbit.points) > 1:
                chain = [b.orbit for b in child._assumed if b.orbit and len(b.orbit.points) > 1]
                sample = self.group.sample(len(chain))
                child._fixing = stabiliser(sample, chain)
                if child._fixing.is_trivial:
                    child._rigid_from = len(child._assumed)
                self.group.structure.work += work.stabilising(len(chain), sample.size)
            vars(child).pop("stabiliser", None)
        return child

    def exclude(self, decision: Decision, node: Any) -> "Path":
        """The path to the second case of a lemma. `node` names the first, for `Image.of`."""
        child = self._copy()
        branching = self._branching(decision, node)
        if branching.orbit is not None:
            child._excluded = (*self._excluded[:-1], (*self._excluded[-1], branching))
        return child

    @cached_property
    def stabiliser(self) -> Subgroup:
        """The symmetries that map the decisions onto themselves."""
        group, decisions = self.group, [b.decisions[-1] for b in self._assumed]
        if len(decisions) < 2:
            return self._fixing
        marks = _marks(decisions, len(group.colours))
        variables = np.flatnonzero(marks)
        colours = group.structure.refine(group.colours + marks, variables, inf)
        decided, moved = [d.variable for d in decisions], np.array(group.variables)
        masks = (colours[moved] == colours[decided, None]) & (marks[moved] == marks[decided, None])
        if np.count_nonzero(masks) == len(decisions):
            return self._fixing
        *_, (cosets, _) = self._embeddings(list(masks))
        if len(cosets) == 1:
            return self._fixing
        rows = (noise(SAMPLE, len(decisions)) % np.uint64(len(cosets))).astype(np.intp)
        return Subgroup(products(cosets, rows, self._fixing.sample))

    def images(self, lower: Sequence[Any], upper: Sequence[Any]) -> list[Image]:
        """The decisions that fail by symmetry and that these sides still allow.

        If the sides imply one of them, the node is closed, and that image is the only one listed.
        """
        if not any(self._excluded):
            return []
        sides = _Sides(self.group, lower, upper)
        found: dict[Decision, Image] = {}
        for branching, outer, orbit in self._candidates(sides):
            _, side, value = decision = branching.decisions[-1]
            targets = outer[:, orbit.points]
            self.group.structure.work += work.seeking_images(targets.size)
            possible = ~sides.imply(*decision.opposite()[1:])
            if not possible[targets].any():
                continue
            points, first = np.unique(targets, return_index=True)
            wanted = possible[points]
            for point, place in zip(points[wanted].tolist(), first[wanted].tolist(), strict=True):
                failing = Decision(self.group.variables[point], side, value)
                if failing not in found:
                    row, column = divmod(place, len(orbit.points))
                    element = outer[row][orbit.elements[column]]
                    source, images = branching.decisions, element[self.group.base]
                    found[failing] = Image(failing, branching.node, self.group, source, images)
                    self.group.structure.work += work.KEEPING_AN_IMAGE
                    if sides.imply(side, value)[point]:
                        return [found[failing]]
        return list(found.values())

    def images_at(self, values: Sequence[Any], node: Any) -> Iterator[Image | None]:
        """The symmetries that take all decisions of this path, to `node`, to sides of a point.

        This search leaves none out, so it goes depth first, and yields `None` for each pause.
        """
        group, sides = self.group, _Sides(self.group, values, values)
        for j, side, value in self.decisions:
            if j not in group.points and (
                values[j] < value if side == LOWER else values[j] > value
            ):
                return
        room = max(SAMPLE, self._most_entries // len(group.variables))

        def extended(elements: Elements, branching: _Branching) -> Iterator[Elements]:
            assert branching.orbit is not None
            points, representatives = branching.orbit
            mask = sides.imply(*branching.decisions[-1][1:])
            rows, columns = np.nonzero(mask[elements[:, points]])
            group.structure.work += work.embedding(len(elements) * len(points))
            for at in range(0, len(rows), room):
                part = slice(at, at + room)
                found = products(elements, rows[part], representatives[columns[part]])
                group.structure.work += work.multiplying(found.size)
                yield found

        levels = [iter([self._fixing.identity])]
        while levels:
            if (elements := next(levels[-1], None)) is None:
                levels.pop()
                yield None
            elif len(levels) <= len(self._assumed):
                levels.append(extended(elements, self._assumed[len(levels) - 1]))
            else:
                last = self.decisions[-1]  # it holds here, so the image closes the node
                yield Image(last, node, group, self.decisions, elements[0][group.base])

    def _candidates(self, sides: "_Sides") -> Iterator[tuple[_Branching, Elements, Orbit]]:
        """Exclusions, with symmetries to apply after those of an orbit. The earliest come first."""
        deepest = max(depth for depth, branchings in enumerate(self._excluded) if branchings)
        masks = [sides.imply(*b.decisions[-1][1:]) for b in self._assumed[:deepest]]
        complete = True
        for depth, level in enumerate(self._embeddings(masks)):
            outer, complete = level
            if len(outer) == 1 and depth >= self._rigid_from:
                break  # only the identity is left
            for branching in self._excluded[depth]:
                assert branching.orbit is not None
                if len(outer) > 1 or len(branching.orbit.points) > 1:
                    yield branching, outer, branching.orbit
        if not complete and not self.stabiliser.is_trivial:
            for branchings in self._excluded:
                for branching in branchings:
                    point = self.group.points[branching.decisions[-1].variable]
                    yield branching, self._fixing.identity, self._orbit(self.stabiliser, point)

    def _embeddings(self, masks: list[_Mask]) -> Iterator[tuple[Elements, bool]]:
        """For each k, symmetries that take the first k decisions' points into their masks.

        There is one for each way to place these points, unless the flag says that room ran out.
        """
        elements = self._fixing.identity
        room = max(SAMPLE, self._most_entries // elements.shape[1])
        complete = True
        yield elements, complete
        for branching, mask in zip(self._assumed, masks, strict=False):
            assert branching.orbit is not None
            points, representatives = branching.orbit
            rows, columns = np.nonzero(mask[elements[:, points]])
            self.group.structure.work += work.embedding(len(elements) * len(points))
            if len(rows) > room:
                complete = False
                kept = np.arange(room) * len(rows) // room  # the identity stays first
                rows, columns = rows[kept], columns[kept]
            if len(points) == 1:
                elements = elements[rows]
            else:
                elements = products(elements, rows, representatives[columns])
                self.group.structure.work += work.multiplying(elements.size)
            yield elements, complete

    def _branching(self, decision: Decision, node: Any) -> _Branching:
        point = self.group.points.get(decision[0])
        orbit = None if point is None else self._orbit(self._fixing, point)
        return _Branching((*self.decisions, Decision(*decision)), orbit, node)

    def _orbit(self, subgroup: Subgroup, point: int) -> Orbit:
        orbit = subgroup.orbit(point)
        self.group.structure.work += work.listing_orbit(len(orbit.points), orbit.elements.size)
        return orbit

    def _copy(self) -> "Path":
        child = object.__new__(Path)
        vars(child).update(vars(self))
        return child


def _marks(decisions: list[Decision], count: int) -> Colours:
    """For each variable a number, which is the same for those with the same decisions."""
    taken: dict[int, frozenset[tuple[int, int]]] = {}
    for variable, side, value in decisions:
        taken[variable] = taken.get(variable, frozenset()) | {(side, value)}
    numbers: dict[frozenset[tuple[int, int]], int] = {}
    marks = np.zeros(count, np.uint64)
    marks[list(taken)] = [numbers.setdefault(key, len(numbers) + 1) for key in taken.values()]
    return marks


class _Sides:
    def __init__(self, group: Group, lower: Sequence[Any], upper: Sequence[Any]) -> None:
        self._group = group
        self._sides = lower, upper
        self._masks: dict[tuple[int, int], _Mask] = {}

    def imply(self, side: int, value: int) -> _Mask:
        """The points at whose variables this decision holds."""
        if (side, value) not in self._masks:
            sides, variables = self._sides[side], self._group.variables
            self._group.structure.work += work.masking(len(variables))
            if side == LOWER:
                self._masks[side, value] = np.array([sides[j] >= value for j in variables])
            else:
                self._masks[side, value] = np.array([sides[j] <= value for j in variables])
        return self._masks[side, value]
