"""Reliability branching, as in `tree/branching.py`, on integers, clauses and sets alike."""

from collections.abc import Hashable
from math import inf
from typing import NamedTuple

from certify.engine.cases.box import Box
from certify.engine.cases.relaxation import CaseLp
from certify.engine.cases.violations import Candidate

_RELIABLE = 2  # observations of each case, after which their average predicts well enough
_PATIENCE = 4  # probes in a row that find nothing better
_SHARE = 0.4  # of all other work, beyond a first allowance
_FREE_WORK = 30_000  # that allowance: choices near the root matter most
_LEAST_RATE = 1e-6  # of the average, so that one case without a loss does not hide the other


class Chosen(NamedTuple):
    candidate: Candidate
    losses: list[float]  # that its cases are expected to have


class Chooser:
    """Pseudo-costs are kept for each name and case: the sum of the rates, and their number."""

    def __init__(self, lp: CaseLp, box: Box) -> None:
        self._lp, self._box, self._root = lp, box, lp.root
        self._costs: dict[Hashable, list[list[float]]] = {}
        self._all = [0.0, 0.0]
        self._work = 0  # of strong branching

    def learn(self, candidate: Candidate, case: int, loss: float) -> None:
        if loss < inf:
            costs = self._costs.setdefault(candidate.name, [[0.0, 0.0], [0.0, 0.0]])
            for tally in (costs[case], self._all):
                tally[0] += max(loss, 0.0) / candidate.distances[case]
                tally[1] += 1

    def choose(self, candidates: list[Candidate], value: float, threshold: float) -> Chosen:
        root, average = self._root, self._all[0] / self._all[1] if self._all[0] else 1.0
        scored = []
        for candidate in candidates:
            costs = self._costs.get(candidate.name, ((0.0, 0.0), (0.0, 0.0)))
            losses = [
                distance * (total / count if count else average)
                for distance, (total, count) in zip(candidate.distances, costs, strict=True)
            ]
            is_reliable = min(costs[0][1], costs[1][1]) >= _RELIABLE
            scored.append((_score(candidate, losses, average), is_reliable, candidate, losses))
        scored.sort(key=lambda entry: -entry[0])
        if len(scored) == 1 or self._work > _SHARE * (root.work - self._work) + _FREE_WORK:
            return Chosen(*scored[0][2:])
        best = next((entry for entry in scored if entry[1]), None)
        patience, before = _PATIENCE, root.work
        for _, _, candidate, _ in [entry for entry in scored if not entry[1]]:
            with root.search.ledger.book("search", "strong branching", root):
                losses = self._probe(candidate, value, threshold)
            score, patience = _score(candidate, losses, average), patience - 1
            if best is None or score > best[0]:
                best, patience = (score, True, candidate, losses), _PATIENCE
            if not patience or score == inf:
                break
        self._work += root.work - before
        return Chosen(*(best or scored[0])[2:])

    def _probe(self, candidate: Candidate, value: float, threshold: float) -> list[float]:
        """The losses; infinite for a case that would be closed."""
        box, length, losses = self._box, len(self._box.trail), []
        basis = self._lp.save_basis()
        for number, case in enumerate(candidate.split().cases):
            for code, end in case.sides:
                box.assign(code, end)
            after = -inf if box.propagate([]) else self._lp.estimate(threshold)
            box.undo(length)
            self._lp.restore_basis(basis)
            self.learn(candidate, number, value - max(after, threshold))
            losses.append(max(value - after, 0.0) if after > threshold else inf)
        return losses


def _score(candidate: Candidate, losses: list[float], average: float) -> float:
    first, second = (_LEAST_RATE * average * distance for distance in candidate.distances)
    return max(losses[0], first) * max(losses[1], second)
