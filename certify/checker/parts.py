"""What a `reduce` step asks of a part: a smaller model's refutation in a file of its own.

proofs/parts.md proves that parts compose, and `folder.py` composes them.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certify.checker.arithmetic import Rational
from certify.checker.errors import Rejected
from certify.checker.fields import Record, show
from certify.checker.system import LOWER, UPPER, OrderedSet, System

# No separator, drive or leading dot, so that on every system it names an entry of one folder.
NAME = r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,199}\.json"


class Need(NamedTuple):
    """The file `name` must leave the system with this digest no point that respects the cut-off.

    That is a lower side of the objective quantity, or `None` if it has none.
    """

    name: str
    digest: str
    cut_off: Rational | None
    strict: bool
    place: int  # of the step in its list


def ask_for_part(smaller: System, step: Record, place: int, needs: list[Need] | None) -> None:
    """Add the step's need. `needs` is `None` where no one would see that it is met."""
    name = step["part"]
    if type(name) is not str or not re.fullmatch(NAME, name):
        raise Rejected("a part's plain file name, such as 'part-1.json'", show(name))
    if "cut_off" in step:
        raise Rejected("a part or a cut-off", "both")
    if needs is None:
        found = f"the part {show(name)}, which is read only from beside a main file"
        raise Rejected("steps that stand in this text", found)
    if not smaller.is_void:
        cut_off = smaller.sides[LOWER][smaller.objective]
        strict = (smaller.objective, LOWER) in smaller.strict
        needs.append(Need(name, digest(smaller), cut_off, strict, place))


def digest(root: System) -> str:
    """SHA-256 of all that decides which points a root has, but for its objective's sides."""
    from hashlib import sha256  # slow to load, and most proofs have no parts

    hashed = sha256()
    for line in _lines(root):
        root.meter.spend(len(line))
        hashed.update(f"{line}\n".encode())
    return hashed.hexdigest()


def _lines(root: System) -> Iterator[str]:
    """A text from which the root can be read back. It is the same for equal roots."""
    yield "".join("i" if whole else "c" for whole in root.integral[: root.variable_count])
    for form in root.forms[root.variable_count :]:
        yield "form " + " ".join([f"{j}:{a:x}" for j, a in sorted(form.items())])
    for side in (LOWER, UPPER):
        for quantity, value in enumerate(root.sides[side][: root.objective]):
            yield "none" if value is None else _side(value, (quantity, side) in root.strict)
    for clause in root.clauses:
        if isinstance(clause, OrderedSet):
            yield f"set {clause.width} " + " ".join(map(str, clause.members))
        else:
            yield "clause " + " ".join([f"{at}:{_side(v, strict)}" for at, v, strict in clause])


def _side(value: Rational, strict: bool) -> str:
    return f"{value.numerator:x}/{value.denominator:x}{'!' * strict}"
