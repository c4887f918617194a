"""One round of cuts: ask the separators and the pool, keep the cuts that bind, drop idle ones."""

from collections import Counter
from functools import partial
from itertools import compress
from math import inf, sqrt

import numpy as np

from certify.engine.codes import (
    UPPER,
)
from certify.engine.kernels import fastest
from certify.engine.kernels.separation.sketches import Selection, Sketch
from certify.engine.lp.advice import Advice, Rows
from certify.engine.tree import work
from certify.engine.tree.matrix import Array, Matrix
from certify.engine.tree.nodes import Lemma
from certify.engine.tree.relaxation import Relaxation
from certify.engine.tree.root import Row, substituted
from certify.engine.tree.separators.aggregation import aggregated_cuts
from certify.engine.tree.separators.base import (
    TERMS_ALWAYS_ALLOWED,
    Candidate,
    Cut,
    Point,
    Separator,
)
from certify.engine.tree.separators.clique import clique_cuts
from certify.engine.tree.separators.gomory import gomory_cuts
from certify.engine.tree.separators.implied_bound import implied_bound_cuts
from certify.engine.tree.separators.lifted_cover import lifted_cover_cuts
from certify.engine.tree.separators.mixing import mixed_cuts
from certify.engine.tree.separators.modular import odd_prime_cuts, zero_half_cuts
from certify.engine.tree.tightening.probing import Prober

SEPARATORS: dict[str, Separator] = {
    "implied bound": implied_bound_cuts,
    "clique": clique_cuts,
    "lifted cover": lifted_cover_cuts,
    "modulo 2": zero_half_cuts,
    "modulo 3, 5, 7": odd_prime_cuts,
    "aggregation": aggregated_cuts,
    "path mixing": mixed_cuts,
    "Gomory": gomory_cuts,
}
_POOL = "pool"  # in the ledger, it counts as one more separator

_LEAST_EFFICACY = 1e-5  # a cut that cuts off the point by less is lost in the LP's tolerances
_LEAST_VIOLATION = 1e-6  # of a pooled cut, against its largest entry, for the same reason
_MOST_PARALLEL = 0.9  # the cosine between two cuts of one round; nearer ones do the same job
_PRICE_OF_DENSITY = 5  # so a cut on all columns must be about six times as deep as a short one
# One round may add so many entries, and this share of the LP's, since each slows every pivot.
_ENTRIES_PER_ROUND = 2000
_GROWTH_PER_ROUND = 0.5
_LEAST_USE = 0.1  # the share of the LPs since the last round in which an idle cut had a weight
_WORK_PER_CUT = 200  # what deriving one and adding it to the LP takes anyway
_DEARER = 2  # a separator rests one round for each so many times the fair price of its cuts
_LONGEST_PAUSE = 10  # rounds; the LP has changed much by then
_POOL_SIZE = 2000  # every round scans them all, and the oldest seldom return
_AUDITIONS = 3  # of one round; later ones add little that the next round would not find

_Named = tuple[Candidate, str]  # with its separator


class _Turns:
    """A separator whose cuts cost far more work each than the others' is asked less often."""

    def __init__(self) -> None:
        self._pauses = dict.fromkeys(SEPARATORS, 0)
        self._last_pauses = dict.fromkeys(SEPARATORS, 0)

    def due(self) -> list[str]:
        due = [name for name, pause in self._pauses.items() if not pause]
        self._pauses = {name: max(0, pause - 1) for name, pause in self._pauses.items()}
        return due or list(SEPARATORS)

    def judge(self, prices: dict[str, int], taken: Counter[str]) -> None:
        """By the work of each in this round, and the number of its cuts that were taken."""
        fair = _WORK_PER_CUT + sum(prices.values()) // (1 + taken.total())
        for name in prices.keys() & SEPARATORS:
            pause = prices[name] // (_DEARER * fair * max(1, taken[name]))
            if not taken[name]:
                pause = max(pause, 2 * self._last_pauses[name] + 1)
            self._pauses[name] = self._last_pauses[name] = min(pause, _LONGEST_PAUSE)


class Cutter:
    def __init__(self, lp: Relaxation, earlier: "Cutter | None") -> None:
        self._lp, self._root = lp, lp.root
        pooled = [] if earlier is None else [substituted(r, lp.fixed) for r in earlier.pool.rows]
        self.pool: Matrix = Matrix(lp.places, lp.matrix.width, pooled)  # cuts that have left the LP
        self._turns: _Turns = _Turns() if earlier is None else earlier._turns

    def cut(self, advice: Advice, prober: Prober | None) -> int:
        """Add cuts against the LP's optimum, and return how many. The LP must still be there.

        They rest on the root's sides, wherever that optimum is. Only the root has a prober.
        """
        with self._root.book("separator", "choosing cuts"):
            point = Point(self._lp, prober, advice.point)
            candidates, prices = [], {}
            for name in (_POOL, *self._turns.due()):
                before = self._root.work
                candidates += [(candidate, name) for candidate in self._ask(name, point)]
                prices[name] = self._root.work - before
            binding = self._audition(point, candidates)
            chosen = self._derive(binding)
            self._turns.judge(prices, Counter(name for _, name in chosen))
            self.drop_idle()
            self._add(chosen)
        return len(chosen)

    def drop_idle(self) -> None:
        """Move to the pool the cuts that have had little weight, and whose slack is basic."""
        lp, basis = self._lp, self._lp.advisor.basis()
        is_basic = np.zeros(len(lp.matrix.rows), bool)
        is_basic[-basis[basis < 0]] = True
        idle = (is_basic[1:] & (lp.take_uses() <= _LEAST_USE))[lp.model_rows - 1 :]
        if idle.any():
            self.pool.extend(list(compress(lp.cuts, idle.tolist())))
        if (excess := len(self.pool.rows) - _POOL_SIZE) > 0:
            self.pool.keep(np.arange(len(self.pool.rows)) >= excess)
        lp.keep_cuts(~idle)

    def _ask(self, name: str, point: Point) -> list[Candidate]:
        with self._root.book("separator", name) as account:
            self._root.search.tick()
            if name == _POOL:
                candidates = list(map(point.candidate, self._violated(point.columns)))
            else:
                candidates = list(SEPARATORS[name](point))
            account.gain("cuts found", len(candidates))
        return candidates

    def _violated(self, point: Array) -> list[Row]:
        pool = self.pool
        self._root.work += work.scanning_pool(len(pool.rows), len(pool.floats))
        excesses = (pool.activities(point) - pool.sides[:, 1]) / pool.sizes
        return list(compress(pool.rows, (excesses > _LEAST_VIOLATION).tolist()))

    def _audition(self, point: Point, candidates: list[_Named]) -> list[_Named]:
        """Those that bind in the LP. It is solved with their sketches, and keeps that basis.

        Most cuts are slack once the others are in, and deriving one costs more than trying it.
        """
        advisor, height = self._lp.advisor, len(self._lp.matrix.rows) - 1
        advisor.limit = -inf
        tried: list[_Named] = []
        for _ in range(_AUDITIONS):
            picked, rows = self._pick(point, candidates)
            if not picked:
                break
            advisor.add_rows(rows)
            with self._root.search.ledger.book("separator", "trying cuts", self._root):
                advice = advisor.solve()
            tried += [candidates[k] for k in picked]
            is_tight = advisor.save_basis()[-len(tried) :] != 0
            if advice.status != "optimal":
                is_tight[:] = True
            tried = list(compress(tried, is_tight.tolist()))
            advisor.keep_rows(np.concatenate((np.ones(height, bool), is_tight)))
            self._root.work += work.trying_cuts(len(candidates), len(advisor.rows.values))
            if advice.status != "optimal":
                break
            for candidate, _ in candidates:
                candidate.sketch.measure_at(advice.point)
        if tried:
            advisor.keep_rows(np.arange(height + len(tried)) < height)
        return tried

    def _pick(self, point: Point, candidates: list[_Named]) -> tuple[list[int], Rows]:
        """The deepest and sparsest, no two of them nearly parallel, and their rows."""
        merits = [_merit(candidate.sketch, len(point.columns)) for candidate, _ in candidates]
        self._root.work += work.RANKING_CUT * len(candidates)
        room = _ENTRIES_PER_ROUND + int(_GROWTH_PER_ROUND * len(self._lp.matrix.floats))
        selection = fastest(Selection)(point.snapshot, room, _MOST_PARALLEL)
        picked = []
        for k in sorted(range(len(merits)), key=merits.__getitem__, reverse=True):
            if not merits[k]:
                break
            if selection.admits(sketch := candidates[k][0].sketch):
                selection.add(sketch)
                picked.append(k)
        point.count_work()
        starts = np.array(selection.starts[: len(picked) + 1], np.int32)
        columns, entries = selection.columns[: starts[-1]], selection.entries[: starts[-1]]
        norms = np.sqrt([candidates[k][0].sketch.squares for k in picked])
        upper = np.array(selection.sides[: len(picked)]) / norms
        values = np.array(entries) / norms.repeat(np.diff(starts))
        return picked, Rows(upper - inf, upper, starts, np.array(columns, np.int32), values)

    def _derive(self, candidates: list[_Named]) -> list[tuple[Cut | Row, str]]:
        cuts = []
        for candidate, name in candidates:
            with self._root.search.ledger.book("separator", name, self._root):
                if (cut := candidate.derive()) is not None:
                    cuts.append((cut, name))
        return cuts

    def _add(self, chosen: list[tuple[Cut | Row, str]]) -> None:
        root, rows = self._root, [cut for cut, _ in chosen if isinstance(cut, Row)]
        if returning := {row.quantity for row in rows}:
            self.pool.keep(np.array([row.quantity not in returning for row in self.pool.rows]))
        for cut, name in chosen:
            account = root.search.ledger.account("separator", name)
            account.gain("cuts taken")
            if isinstance(cut, Cut):
                quantity = root.problem.define_anew(cut.form)
                lemma = Lemma(quantity, UPPER, cut.side, partial(cut.prove, quantity))
                root.origins[len(root.facts)] = account
                rows.append(root.prove_row(lemma))
        self._lp.add_cuts(rows, are_tight=True)


def _merit(sketch: Sketch, columns: int) -> float:
    """How far a cut cuts off the point, less for one that would slow the LP; 0 if it is useless."""
    if not sketch.excess > _LEAST_EFFICACY * sqrt(sketch.squares) > 0:
        return 0.0
    density = sketch.terms / (columns + TERMS_ALWAYS_ALLOWED)
    norm = sqrt(sketch.inner_squares or sketch.squares)
    return sketch.excess / (norm * (1 + _PRICE_OF_DENSITY * density))
