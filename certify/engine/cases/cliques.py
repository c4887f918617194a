"""Rows from variables of which at most one is not zero: `Σ x / upper ≤ 1`.

Sets of type 1 that overlap make a graph of conflicts, whose cliques are far larger than they are.
"""

from collections import defaultdict
from itertools import permutations

from certify.engine.cases.hulls import Hulls
from certify.engine.cases.violations import LEAST_VIOLATION
from certify.engine.problem import Problem
from certify.engine.tree.matrix import Array
from certify.model import OrderedSet

_LONGEST_IN_GRAPH = 50  # a longer set would have too many edges, and is a good clique by itself


class Cliques:
    def __init__(self, problem: Problem, hulls: Hulls) -> None:
        self._hulls = hulls
        self._edges: dict[int, dict[int, int]] = defaultdict(dict)  # each with its set's number
        self._known: set[frozenset[int]] = set()
        is_usable = list(map(hulls.is_bounded_above_zero, range(problem.n)))
        for number, clause in enumerate(problem.clauses):
            if isinstance(clause, OrderedSet) and clause.type == 1:
                members = [j for j in clause.members if is_usable[j]]
                if len(members) > _LONGEST_IN_GRAPH:
                    hulls.add_clique(members, [[number]] * len(members))
                    continue
                for j, k in permutations(members, 2):
                    self._edges[j][k] = number
        self._uppers = {j: float(hulls.greatest({j: 1})) for j in self._edges}

    @property
    def has_edges(self) -> bool:
        return bool(self._edges)

    def separate(self, point: Array) -> int:
        """From each variable that is in use, a clique is grown greedily. Return the work."""
        values, work = point.tolist(), len(self._uppers)
        shares = {j: values[j] / upper for j, upper in self._uppers.items()}
        for j in [j for j, share in shares.items() if share > LEAST_VIOLATION]:
            clique = [j]
            for k in sorted(self._edges[j], key=lambda k: -shares[k]):
                if all(map(self._edges[k].__contains__, clique)):
                    clique.append(k)
            work += len(self._edges[j])
            is_violated = sum(map(shares.__getitem__, clique)) > 1 + LEAST_VIOLATION
            if is_violated and frozenset(clique) not in self._known:
                self._known.add(frozenset(clique))
                sets = [
                    sorted({self._edges[k][later] for later in clique[place + 1 :]})
                    for place, k in enumerate(clique)
                ]
                self._hulls.add_clique(clique, sets)
        return work
