"""Branch and bound on clauses, sets and integer variables: take the best node, and dive from it."""

from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf

from certify.engine.cases import work
from certify.engine.cases.box import Box, Member
from certify.engine.cases.branching import Chooser
from certify.engine.cases.budgets import Budget
from certify.engine.cases.conflicts import Conflicts
from certify.engine.cases.exact_node import ExactNode, Methods, Outcome
from certify.engine.cases.relaxation import CaseLp, SavedBasis
from certify.engine.cases.splits import Split
from certify.engine.cases.violations import TOLERANCE, Candidate, Violations
from certify.engine.codes import lower_code, upper_code
from certify.engine.lp.advice import Advice
from certify.engine.lp.ties import closing_threshold
from certify.engine.tree.nodes import Node, Side
from certify.engine.tree.root import Root
from certify.model import Indicator

_SHARE_OF_GAP = 0.01  # that rounding may take from the bound of a node that stays open
_DIVING_SHARE = 0.5  # of the gap: a node that is further behind the best must wait
_WIDE = 1000  # an integer variable with a greater range is as good as unbounded
# Splits of wide variables on the way to a node, before it is solved as an integer program.
_WIDE_SPLITS = 8
_WIDE_SPLITS_EACH = 2  # more for each such variable, or programs would replace a short dive


class Place:
    """A node, the way to it, and the sides that it gained, so that it can be entered again."""

    __slots__ = ("basis", "depth", "gains", "node", "origin", "parent", "value", "wide_splits")

    def __init__(self, node: Node, parent: "Place | None", gains: list[Member]) -> None:
        self.node, self.parent, self.gains = node, parent, gains
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.wide_splits: int = 0 if parent is None else parent.wide_splits
        self.value: float = inf if parent is None else parent.value  # about that of its LP
        self.basis: SavedBasis | None = None  # the parent's
        self.origin: tuple[Candidate, int] | None = None  # for the pseudo-costs


class CaseTree:
    """Without `lp`, which doubles may be unable to hold, each node is solved exactly."""

    def __init__(self, root: Root, box: Box, lp: CaseLp | None, methods: Methods) -> None:
        self._root, self._box, self._lp, problem = root, box, lp, root.problem
        self.top = Node({}, inf)
        self._dive = [Place(self.top, None, [])]
        self._waiting: list[tuple[float, int, Place]] = []
        self._way: list[tuple[Place, int]] = []  # with the trail's length before each
        self._serial = 0
        self.exact = ExactNode(root, box, methods)
        self._conflicts = Conflicts(root, box)
        if lp is not None:
            self._violations, self._chooser = Violations(lp, box), Chooser(lp, box)
        self._wide = {j for j in problem.integers if self._is_wide(j)}
        self._most_wide_splits = _WIDE_SPLITS + _WIDE_SPLITS_EACH * len(self._wide)
        switches = {c.variable for c in problem.model.choices if isinstance(c, Indicator)}
        self._plain_integers = set(problem.integers) - switches
        # What integer variables have cost, but for those of indicators, which decide a clause.
        self.integer_work = 0

    @property
    def bound(self) -> Side:
        """The best exact bound of a node that is open or being solved."""
        places = [*self._dive, *(entry[2] for entry in self._waiting)]
        places += [place for place, _ in self._way[-1:] if place.node.branch is None]
        return max((place.node.bound for place in places), default=-inf)

    def run(self) -> Iterator[Advice | None]:
        """After each node, its LP's optimum if that was split on. The box is then still there."""
        root, box = self._root, self._box
        while self._dive or self._waiting:
            root.update_cut_off()
            is_best = self._turn_to_best() or not self._way
            place = self._dive.pop()
            if place.node.bound > root.cut_off:
                visits = box.visits
                root.search.nodes += 1
                advice = self._solve(place, is_best) if self._enter(place) else None
                root.work += work.NODE + box.visits - visits
                yield advice

    def _turn_to_best(self) -> bool:
        """A dive goes on until there is a solution, and then while it is not far behind."""
        dive, waiting = self._dive, self._waiting
        if self._root.cut_off == -inf or self._lp is None:
            return False
        last = dive.pop() if dive else None
        for place in dive:
            self._wait(place)
        dive.clear()
        if last is not None:
            best = -waiting[0][0] if waiting else last.value
            if not best - last.value > _DIVING_SHARE * (best - self.threshold):
                dive.append(last)
                return False
            self._wait(last)
        dive.append(heappop(waiting)[2])
        return True

    def _wait(self, place: Place) -> None:
        self._serial -= 1
        heappush(self._waiting, (-place.value, self._serial, place))

    def _enter(self, place: Place) -> bool:
        """Move the box there, and propagate. False if that closes the node."""
        box, way, node = self._box, self._way, place.node
        missing, above = [], place.parent
        while above is not None and (above.depth >= len(way) or way[above.depth][0] is not above):
            missing.append(above)
            above = above.parent
        kept = 0 if above is None else above.depth + 1
        if kept < len(way):
            box.undo(way[kept][1])
            del way[kept:]
        for ancestor in reversed(missing):
            way.append((ancestor, len(box.trail)))
            box.replay(ancestor.gains)
        way.append((place, len(box.trail)))
        for code, end in place.gains:
            box.assign(code, end)
        units = self._conflicts.units
        violated = next((unit[0] for unit in units if not box.apply(*unit, node.derived)), None)
        if (violated := violated or box.propagate(node.derived)) is not None:
            node.close(violated)
        place.gains = box.trail[way[-1][1] :]
        return violated is None

    def _solve(self, place: Place, is_best: bool) -> Advice | None:
        lp, ledger = self._lp, self._root.search.ledger
        if place.wide_splits > self._most_wide_splits:
            before = self._root.work
            self._solve_as_program(place)
            self.integer_work += self._root.work - before
            return None
        cuts, proposal = [], None
        if lp is not None:
            advice = self._advise(lp, place)
            if self._settle_by_doubles(lp, place, advice, is_best):
                return None if place.node.branch is None else advice
            cuts = lp.cuts
            proposal = None if advice.status == "unknown" else lp.proposal(advice)
        with ledger.book("search", "exact LP", self._root):
            self._take(place, self.exact.as_lp(cuts, proposal))
        return None

    def _solve_as_program(self, place: Place, allowance: float = inf) -> None:
        with self._root.search.ledger.book("search", "nodes as integer programs", self._root):
            self._take(place, self.exact.as_integer_program(allowance))

    def _advise(self, lp: CaseLp, place: Place) -> Advice:
        threshold = self.threshold
        with self._root.search.ledger.book("search", "node LP", self._root):
            if place.basis is not None:
                lp.restore_basis(place.basis)
            place.basis, advice = None, lp.solve(threshold)
            if place.origin is not None:
                self._chooser.learn(*place.origin, place.value - max(advice.value, threshold))
            is_open = advice.status == "optimal" and advice.value > threshold
            if is_open and self._conflicts.separate(lp, advice):
                advice = lp.solve(threshold)
        return advice

    def _settle_by_doubles(self, lp: CaseLp, place: Place, advice: Advice, is_best: bool) -> bool:
        """False if the node is neither closed nor split."""
        root, threshold = self._root, self.threshold
        if advice.status == "unknown":
            if self.top.bound == inf:
                lp.cap()
            return False
        if advice.status != "optimal" or advice.value <= threshold:
            budget = lp.budget(advice, lambda budget: self._bound(budget) <= root.cut_off)
            if budget is not None:
                self._take(place, Outcome(budget))
            return budget is not None
        candidates = self._violations.candidates(advice.point)
        root.work += work.scanning(len(root.problem.clauses), len(candidates))
        if not candidates:
            return False
        place.value = advice.value
        # Only a gap's proof needs the bounds of inner nodes, and only the best of them.
        if is_best:
            gap = advice.value - threshold if threshold > -inf else abs(advice.value)
            enough = advice.value + _SHARE_OF_GAP * gap + TOLERANCE
            self._adopt(place.node, lp.budget(advice, lambda budget: self._bound(budget) < enough))
        candidate, losses = self._chooser.choose(candidates, advice.value, threshold)
        children = self._branch(place, candidate.split(), int(losses[1] < losses[0]))
        for case, child in enumerate(children):
            child.origin, child.basis = (candidate, case), lp.save_basis()
        return True

    def _take(self, place: Place, outcome: Outcome) -> None:
        node, (budget, split, ending) = place.node, outcome
        self._adopt(node, budget)
        if ending is not None:
            node.close_by(ending)
        elif budget is not None and self._bound(budget) <= self._root.cut_off:
            self._conflicts.learn(budget, place.depth)
        else:
            assert split is not None
            if budget is not None and self._lp is not None:
                place.value = float(node.bound)
            self._branch(place, split, 0)

    def _branch(self, place: Place, split: Split, first: int) -> list[Place]:
        node = place.node
        children = [
            Place(Node(node.multipliers, node.bound, list(derived)), place, sides)
            for sides, derived in split.cases
        ]
        node.branch = split.branch(children[0].node, children[1].node)
        if split.quantity in self._plain_integers:
            self.integer_work += work.SPLIT
        if split.quantity in self._wide and self._is_wide(split.quantity):
            for child in children:
                child.wide_splits += 1
        self._dive += children[1 - first], children[first]
        return children

    def _adopt(self, node: Node, budget: Budget | None) -> None:
        if budget is not None and (bound := self._bound(budget)) < node.bound:
            node.multipliers, node.bound = budget.multipliers, bound

    def _bound(self, budget: Budget) -> Side:
        bound = budget.bound(self._box.grid)
        return bound if isinstance(bound, float) else self._root.problem.attainable(bound)

    def _is_wide(self, j: int) -> bool:
        ends = self._box.ends[lower_code(j)], self._box.ends[upper_code(j)]
        return inf in ends or sum(ends) > self._box.half_steps(_WIDE)

    @property
    def threshold(self) -> float:
        problem = self._root.problem
        return closing_threshold(float(self._root.cut_off), problem.integral[problem.objective])
