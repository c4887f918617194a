"""A group of symmetries, with a stabiliser chain (Sims) that writes its elements as words.

A certificate lists each generator once, and the checker tests it on the model. Every other element
is a word in these few generators, which costs the checker only a look-up for each letter.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import prod

import numpy as np

from certify.engine.proof import Cycles
from certify.engine.symmetry import work
from certify.engine.symmetry.colours import Colours, Indices, Structure, noise
from certify.engine.symmetry.subgroups import SAMPLE, Elements, orbits_of

_LETTERS_PER_BIT = 2  # of an orbit's size: a Schreier tree that shallow always exists

_Tree = dict[int, tuple[int, int]]  # by point of an orbit: the point before it, and the generator


class Group:
    """Its elements are arrays of images of *points*, which number the `variables` that it moves.

    Unless it is `complete`, the search for generators was cut short.
    """

    def __init__(
        self,
        structure: Structure,
        colours: Colours,
        among: Indices,
        levels: Sequence[tuple[int, list[Indices]]],
        complete: bool,
    ) -> None:
        """`levels` has the base from last to first, each with the generators that move it first.

        The generators of the levels so far must generate the stabiliser of the others' variables.
        """
        self.structure = structure
        self.colours = colours
        self.complete = complete
        moved = np.zeros(len(colours), bool)
        for _, generators in levels:
            moved |= (np.array(generators) != np.arange(len(colours))).any(axis=0)
        self._variables = among[moved[among]]
        self.variables: list[int] = self._variables.tolist()
        self.points = {j: point for point, j in enumerate(self.variables)}
        self.base = np.array([self.points[j] for j, _ in reversed(levels)], np.intp)
        self._on_variables: list[Indices] = []
        self._on_points: list[Indices] = []
        self._inverses: list[Indices] = []
        self._edges: list[list[tuple[int, int]]] = [[] for _ in self.variables]
        self._samples: dict[int, Elements] = {}
        self._cosets: dict[tuple[int, int], Indices] = {}
        self._cycles: dict[int, Cycles] = {}
        self._trees: list[_Tree] = []
        for variable, generators in levels:
            for generator in generators:
                self._add(generator)
            self._trees.insert(0, self._shallow_tree(self.points[variable]))

    @property
    def order(self) -> int:
        return prod(len(tree) + 1 for tree in self._trees)

    def take_work(self) -> int:
        """The work done since the last call, by detection and by every path in this group."""
        done, self.structure.work = self.structure.work, 0
        return done

    def orbits(self) -> list[list[int]]:
        """The orbits of more than one variable, the largest first."""
        members: dict[int, list[int]] = {}
        if self.variables:
            labels = orbits_of(np.array(self._on_points)).tolist()
            for variable, label in zip(self.variables, labels, strict=True):
                members.setdefault(label, []).append(variable)
        return sorted(members.values(), key=len, reverse=True)

    def generators(self) -> list[list[int]]:
        """Each lists the image of every variable."""
        return [generator.tolist() for generator in self._on_variables]

    def cycles(self, generator: int) -> Cycles:
        """A generator on all variables, as the rule `symmetry` lists it."""
        if generator not in self._cycles:
            self._cycles[generator] = tuple(_cycles(self._on_variables[generator]))
        return self._cycles[generator]

    def word(self, base_images: Indices, variables: Iterable[int]) -> list[int]:
        """Generators that, in order, move `variables` as the element with these images does."""
        letters = []
        for level, tree in enumerate(self._trees):
            point = int(base_images[level])
            while point in tree:
                point, letter = tree[point]
                base_images = self._inverses[letter][base_images]
                letters.append(letter)
        word = []
        followed = [self.points[j] for j in variables if j in self.points]
        for letter in reversed(letters):
            images = self._on_points[letter][followed].tolist()
            if images != followed:
                word.append(letter)
                followed = images
        return word

    def sample(self, number: int) -> Elements:
        """Uniformly random elements, each the product of a random coset from every level."""
        if number not in self._samples:
            size = len(self.variables)
            elements = np.tile(np.arange(size), (SAMPLE, 1))
            draws = iter(noise(SAMPLE * len(self.base), number).tolist())
            for root, tree in zip(self.base[::-1].tolist(), self._trees[::-1], strict=True):
                orbit = [root, *tree]
                for element in elements:
                    if (point := orbit[next(draws) % len(orbit)]) != root:
                        element[:] = self._coset(root, tree, point)[element]
                        self.structure.work += work.composing(size)
            self._samples[number] = elements.astype(np.min_scalar_type(size))
        return self._samples[number]

    def _coset(self, root: int, tree: _Tree, point: int) -> Indices:
        """The element of a level that takes its root to the point."""
        if (root, point) not in self._cosets:
            element = np.arange(len(self.variables))
            for letter in _letters(tree, point):
                element = self._on_points[letter][element]
                self.structure.work += work.composing(len(element))
            self._cosets[root, point] = element.astype(np.min_scalar_type(len(element)))
        return self._cosets[root, point]

    def _add(self, generator: Indices) -> None:
        on_points = np.searchsorted(self._variables, generator[self._variables])
        moved = np.flatnonzero(on_points != np.arange(len(on_points)))
        for point, image in zip(moved.tolist(), on_points[moved].tolist(), strict=True):
            self._edges[point].append((len(self._on_points), image))
        self._on_variables.append(generator)
        self._on_points.append(on_points)
        self._inverses.append(np.argsort(on_points))

    def _shallow_tree(self, root: int) -> _Tree:
        """A Schreier tree. While its longest word is long, half of that becomes a generator."""
        while True:
            tree: _Tree = {}
            reached = [root]
            for point in reached:
                for letter, image in self._edges[point]:
                    if image != root and image not in tree:
                        tree[image] = point, letter
                        reached.append(image)
            longest = _letters(tree, reached[-1])
            if len(longest) <= _LETTERS_PER_BIT * len(reached).bit_length():
                return tree
            shortcut = np.arange(len(self.colours))
            for letter in longest[: (len(longest) + 1) // 2 + 1]:
                shortcut = self._on_variables[letter][shortcut]
            self._add(shortcut)


def _letters(tree: _Tree, point: int) -> list[int]:
    """The generators that, in order, take the tree's root to the point."""
    letters = []
    while point in tree:
        point, letter = tree[point]
        letters.append(letter)
    return letters[::-1]


def _cycles(permutation: Indices) -> Iterator[tuple[int, ...]]:
    images = {j: k for j, k in enumerate(permutation.tolist()) if j != k}
    for variable in list(images):
        cycle = []
        while variable in images:
            cycle.append(variable)
            variable = images.pop(variable)
        if cycle:
            yield tuple(cycle)
