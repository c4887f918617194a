"""From a search tree to a proof, with only the cuts and learnt conflicts that it cites."""

from itertools import takewhile
from math import inf

from certify.engine.codes import (
    UPPER,
)
from certify.engine.ledger import Account
from certify.engine.proof import Multipliers, Step, bound
from certify.engine.tree.cited_clauses import CitedClauses
from certify.engine.tree.nodes import Branch, Clause, Derivation, Lemma, Node, Packed, Side, finite
from certify.engine.tree.records import Excerpts, Stretch
from certify.engine.tree.root import Root

_SIDES = "lower", "upper"
_MOST_BUDGETS = 500  # in one `narrow`, since each is put in at the front
_ENTRIES_CHECKED_PER_SECOND = 150_000  # of multipliers, from assembly to the checker's verdict
_HINTS_CHECKED_PER_SECOND = 1_000_000  # and sides of clauses, likewise
_ENTRIES_PER_STEP = 5  # a step's own fields take as long to check as so many multipliers


def assemble(
    root: Root, tree: Node, threshold: Side, endings: dict[Node, Step] | None = None
) -> tuple[Step, int]:
    """A proof that nothing beats `threshold`, and the number of sides and hints in its clauses.

    A node whose own bound shows that becomes a leaf, and so does one that has a step in `endings`.
    """
    of_tree = root.search.ledger.account("search", "tree")
    assembly = _Assembly(root, threshold, of_tree, endings or {})
    proof = assembly.subtree(tree)
    for place, fact in reversed(list(enumerate(root.facts))):
        is_row = isinstance(fact, Lemma) and fact.quantity > root.problem.objective
        if not is_row or (isinstance(fact, Lemma) and fact.quantity in assembly.cited):
            assembly.origin = root.origins.get(place, of_tree)
            proof = assembly.before(fact, proof)
            assembly.finish()
    return proof, assembly.excerpts.entries


def record_tree(root: Root, tree: Node, method: str) -> None:
    """Record what a tree proves: optimality, infeasibility or a gap."""
    search = root.search
    threshold, inner = _proof_size(tree, root.cut_off)
    is_gap = threshold > root.cut_off
    if is_gap:
        # A gap's proof must be checked promptly, so it keeps the nodes with the best bounds.
        room = search.seconds_to_check() * _ENTRIES_CHECKED_PER_SECOND
        for above, size in sorted(inner, reverse=True):
            if (room := room - size) < 0:
                threshold = max(threshold, above)
                break
    known = search.proved_promptly
    if threshold < (inf if known is None or known.bound is None else known.bound):
        with search.ledger.book("stage", "assembly"):
            proof, hints = assemble(root, tree, threshold)
        if not is_gap or hints <= search.seconds_to_check() * _HINTS_CHECKED_PER_SECOND:
            search.method = method
            search.record(None if threshold == -inf else finite(threshold), proof)


def _proof_size(tree: Node, threshold: Side) -> tuple[Side, list[tuple[Side, int]]]:
    """The best bound that a tree proves, and each inner node's bound and cost to check."""
    proved, inner = threshold, []
    pending: list[tuple[Node, Side]] = [(tree, inf)]
    while pending:
        node, above = pending.pop()
        if node.bound > threshold:
            if node.branch is None:
                proved = max(proved, node.bound)
            else:
                above = min(above, node.bound)
                children = node.branch.first, node.branch.second
                inner.append((above, sum(map(_length, children))))
                pending += [(child, above) for child in children]
    return proved, inner


def _length(node: Node) -> int:
    parts = [p for p in (node.multipliers, *node.derived) if not isinstance(p, int | Clause)]
    entries = sum(len(part[0] if isinstance(part, Packed) else part) for part in parts)
    return entries + _ENTRIES_PER_STEP * (1 + len(node.derived))


class _Assembly:
    """Trees get deep, so a step's children are filled in later rather than by recursion."""

    def __init__(
        self, root: Root, threshold: Side, origin: Account, endings: dict[Node, Step]
    ) -> None:
        self.excerpts = Excerpts(root.records, root.search.controls.elementary)
        self._clauses = CitedClauses()
        self._integral = root.problem.integral
        self.origin = origin  # it pays for the steps that are made now
        self.cited: set[int] = set()
        self._threshold, self._endings = threshold, endings
        self._pending: list[tuple[Step, int, Node]] = []
        self._steps: dict[Node, Step] = {}
        self._images: list[Step] = []

    def subtree(self, node: Node) -> Step:
        step = self._step(node)
        self.finish()
        if (learnt := self._clauses.before(step, self._cite)) is not step:
            learnt.origins = [self.origin]
        return learnt

    def finish(self) -> None:
        while self._pending:
            parent, place, node = self._pending.pop()
            parent.children[place] = self._steps[node] = self._step(node)
        while self._images:
            fields = self._images.pop().fields
            fields["of"] = self._steps[fields["of"]]

    def before(self, derivation: Derivation | Stretch, rest: Step) -> Step:
        if isinstance(derivation, Stretch):
            if (step := self.excerpts.before(derivation, rest)) is not rest:
                step.origins = [self.origin]
                self.cited.update(*step.fields["budgets"])
            return step
        if isinstance(derivation, Lemma):
            quantity, side, value, proof = derivation
            step = Step("lemma", rest, rest, quantity=quantity, side=_SIDES[side], value=value)
            step.origins = [self.origin]
            self._pending.append((step, 0, proof if isinstance(proof, Node) else proof()))
            return step
        if rest.rule != "narrow" or len(rest.fields["budgets"]) >= _MOST_BUDGETS:
            rest = Step("narrow", rest, budgets=[])
        rest.fields["budgets"].insert(0, self._hint(derivation))
        rest.origins = [self.origin, *rest.origins]
        return rest

    def _hint(self, reason: Multipliers | Packed | Clause | int) -> object:
        if isinstance(reason, int):
            return self.excerpts.hint(reason)
        return self._clauses.hint(reason) if isinstance(reason, Clause) else self._cite(reason)

    def _step(self, node: Node) -> Step:
        ending = self._endings.get(node, node.ending)
        if isinstance(ending, Step):
            step = ending
            self.cited.update(step.fields.get("rows", ()), step.fields.get("budget", ()))
        elif ending is not None:
            step = Step("image", of=ending.of, word=ending.word())
            self._images.append(step)
        elif node.bound <= self._threshold:
            step = bound(self._cite(node.multipliers))
        else:
            assert node.branch is not None
            step = self._branch(node.branch)
        step.origins = [self.origin]
        derived = node.derived
        if isinstance(node.multipliers, Packed) and -inf < node.bound <= self._threshold:
            # The budget that once narrowed this node now closes it.
            derived = list(takewhile(lambda part: part is not node.multipliers, derived))
        for derivation in reversed(derived):
            step = self.before(derivation, step)
        return step

    def _branch(self, branch: Branch) -> Step:
        quantity, side, value, first, second, as_lemma = branch
        beyond = value + 1 if side == UPPER else value - 1
        if not self._integral[quantity]:
            step = Step("lemma", quantity=quantity, side=_SIDES[side], value=value)
            first, second = second, first
        elif as_lemma:
            step = Step("lemma", quantity=quantity, side=_SIDES[1 - side], value=beyond)
        else:
            step = Step("split", quantity=quantity, at=min(value, beyond))
            first, second = (first, second) if side == UPPER else (second, first)
        step.children = [step, step]
        self._pending += (step, 0, first), (step, 1, second)
        return step

    def _cite(self, multipliers: Multipliers | Packed) -> Multipliers:
        multipliers = multipliers.unpack() if isinstance(multipliers, Packed) else multipliers
        self.cited.update(multipliers)
        return multipliers
