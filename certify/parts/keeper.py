"""The plan and the store in step: whatever the plan counts on has been saved before."""

from math import inf

from certify.checker.verdict import Receipt
from certify.engine.division import Division, Merit
from certify.engine.parts import Point
from certify.parts.drafts import read_division
from certify.parts.orders import Draft, Proof
from certify.parts.plan import Part, Plan
from certify.parts.store import Store, file_of, name_for, state_of


class Keeper:
    """`receipts` and `flags` are by file, for all that this run has checked."""

    def __init__(self, store: Store, top: Part) -> None:
        self.store, self.plan = store, Plan(top)
        self.parts = {top.name: top}
        self.incumbent: Merit = -inf  # below the plan's cut-off if a gap is allowed
        self.receipts: dict[str, Receipt] = {}
        self.flags: dict[str, tuple[str, ...]] = {}

    def state(self, part: Part, kind: str) -> str:
        return self.store.read(state_of(part.name, kind))

    def resume(self, part: Part) -> bool:
        """Take up a saved division, and all below it. False if there is none that still serves."""
        if not self.store.has(state_of(part.name, "division")):
            return False
        text = self.state(part, "division")
        division = read_division(text, with_steps=False)
        names = _names(part, text, len(division.holes))
        # One that was made for a wider gap than is now asked for proves too little.
        if division.floor > self.plan.cut_off:
            return False
        if not all(self.store.has(state_of(name, "model")) for name in names):
            return False
        self._divide(part, division, names, len(text))
        return True

    def save_draft(self, part: Part, draft: Draft) -> None:
        """The division comes last, so that a kill leaves all of it or nothing."""
        names = _names(part, draft.division, len(draft.models))
        for name, model in zip(names, draft.models, strict=True):
            self.store.write(state_of(name, "model"), model)
        self.store.write(state_of(part.name, "division"), draft.division)
        division = read_division(draft.division, with_steps=False)
        self._divide(part, division, names, len(draft.division))

    def save_proof(self, part: Part, proof: Proof) -> bool:
        """Whether it closes the part.

        Every run seals the divided parts again, and a limit or a wider gap may weaken their claims.
        Such a file gets a new name, so that an older main file still holds.
        """
        is_gap = part.children is not None and proof.bound > self.incumbent
        file = file_of(name_for("gap", part.name, proof.text or "") if is_gap else part.name)
        if proof.text is not None:
            self.store.write(file, proof.text)
        self.receipts[file], self.flags[file] = proof.receipt, proof.needs
        return self.plan.prove(part, proof.bound, file)

    def lifted(self, part: Part, point: Point) -> Point:
        """A part's point, with the variables that were fixed on the way to it."""
        while (parent := part.parent) is not None:
            assert parent.children is not None
            holes = read_division(self.state(parent, "division"), with_steps=False).holes
            point, part = point | holes[parent.children.index(part)].fixed, parent
        return point

    def _divide(self, part: Part, division: Division, names: list[str], size: int) -> None:
        for child in self.plan.divide(part, division, names, size):
            self.parts[child.name] = child
            if not self.resume(child):
                self.plan.add(child, is_saved=self.store.has(file_of(child.name)))


def _names(parent: Part, division: str, count: int) -> list[str]:
    """Another division of the same part has other names, so no stale file is taken for its own."""
    whole = name_for("part", parent.name, division)
    return [name_for("part", whole, str(place)) for place in range(count)]
