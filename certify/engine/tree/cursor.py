"""Moving a domain from node to node, and what a node gains before its LP: propagation, conflicts,
and the images of closed nodes."""

from operator import neg
from typing import TYPE_CHECKING, Any

from certify.engine.codes import (
    LOWER,
    code_of,
    opposite,
    side_of,
    sign_of,
    variable_of,
)
from certify.engine.kernels.propagation.trail import GIVEN
from certify.engine.proof import Step
from certify.engine.tree.domain import Domain
from certify.engine.tree.node_lp import SavedBasis
from certify.engine.tree.nodes import Branch, Node, side_lemma

if TYPE_CHECKING:
    from certify.engine.symmetry.path import Image, Path

_LONGEST_CLAUSE = 12  # longer ones seldom propagate, and each is proved a second time at the root


class Place:
    """A node, the way to it, and the ends that it gained, so that it can be entered again."""

    __slots__ = ("basis", "decision", "depth", "gains", "node", "origin", "parent", "symmetry")

    def __init__(
        self,
        node: Node,
        parent: "Place | None" = None,
        decision: tuple[int, int] | None = None,
        symmetry: "Path | None" = None,
    ) -> None:
        self.node, self.parent, self.symmetry = node, parent, symmetry
        self.decision = decision  # a code and its end
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.gains: tuple[list[int], list[int], list[int]] = [], [], []
        self.basis: SavedBasis | None = None  # the parent's
        self.origin: tuple[float, float] | None = None  # the parent's LP value, and the distance

    def split(self, code: int, end: int) -> tuple["Place", "Place"]:
        """The child with this end, and the child with its negation."""
        node, variable, side, value = (
            self.node,
            variable_of(code),
            side_of(code),
            sign_of(code) * end,
        )
        first, second = (Node(node.multipliers, node.bound) for _ in range(2))
        node.branch = Branch(variable, side, value, first, second, self.symmetry is not None)
        children = Place(first, self, (code, end)), Place(second, self, (opposite(code), -end - 1))
        if self.symmetry is not None:
            from certify.engine.symmetry.path import Decision

            decision = Decision(variable, side, value)
            children[0].symmetry = self.symmetry.assume(decision)
            children[1].symmetry = self.symmetry.exclude(decision, first)
        return children


class Cursor:
    """Each place on the way to the current one has one level of the domain."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._way: list[Place] = []
        self._derived = 0  # how much of the trail the nodes' derivations account for

    def leave(self) -> None:
        self.domain.backtrack(0)
        self._way.clear()

    def enter(self, place: Place) -> bool:
        """Go to a place that has not been visited, and propagate. False if that closes it."""
        domain = self.domain
        if domain.is_stale:
            self.leave()
            domain.settle_root()
        missing, above = [], place.parent
        while above is not None and self._way[above.depth : above.depth + 1] != [above]:
            missing.append(above)
            above = above.parent
        kept = 0 if above is None else above.depth + 1
        domain.backtrack(kept)
        del self._way[kept:]
        for ancestor in reversed(missing):
            self._descend(ancestor)
            if not self._take(place.node, *ancestor.gains):
                return False
        domain.forget_queue()
        self._descend(place)
        self._derived = len(domain.codes)
        if place.decision is not None:
            code, end = place.decision
            if not self._take(place.node, [code], [end], [GIVEN]):
                return False
        domain.follow_cut_off()
        return self.propagate(place)

    def propagate(self, place: Place) -> bool:
        """Add all that follows to the current place. False if that closes it."""
        domain, node = self.domain, place.node
        while (violated := domain.propagate()) is None:
            self.derive(node)
            images = place.symmetry.images(*self.sides()) if place.symmetry else []
            if not images:
                start = domain.starts[-1]
                place.gains = domain.codes[start:], domain.values[start:], domain.reasons[start:]
                return True
            if not all(self._exclude(node, image) for image in images):
                return False
        self._close(node, violated)
        return False

    def derive(self, node: Node) -> None:
        """Write down how the trail's latest ends follow."""
        node.derived += self.domain.budgets(self._derived)
        self._derived = len(self.domain.codes)

    @property
    def longest_clause(self) -> int:
        """A clause as long as the way to its node says nothing new."""
        return min(_LONGEST_CLAUSE, len(self._way) - 2)

    def sides(self) -> tuple[list[Any], list[Any]]:
        ends = self.domain.ends
        return list(map(neg, ends[::2])), ends[1::2]

    def _descend(self, place: Place) -> None:
        self.domain.descend()
        self._way.append(place)

    def _take(self, node: Node, codes: list[int], ends: list[int], reasons: list[int]) -> bool:
        """The root may have learnt more since the ends were found. A crossing closes the node."""
        if (crossing := self.domain.replay(codes, ends, reasons)) is not None:
            node.close_by(Step("crossed", quantity=variable_of(crossing)))
            self._way.pop()
        return crossing is None

    def _exclude(self, node: Node, image: "Image") -> bool:
        variable, side, value = image.decision
        code, end = code_of(variable, side), -value if side == LOWER else value
        ends = self.domain.ends
        if ends[code] <= end:
            node.close_by(image)
            return False
        if -end - 1 < ends[opposite(code)]:
            proof = Node({})
            proof.close_by(image)
            node.derived.append(side_lemma(opposite(code), -end - 1, proof))
            self.domain.assign(opposite(code), -end - 1)
        return True

    def _close(self, node: Node, violated: int) -> None:
        self.derive(node)
        node.close(self.domain.budget(violated))
        if self.longest_clause > 0:
            self.domain.learn(violated, self.longest_clause)
