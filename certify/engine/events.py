"""What a search tells those who watch it. `certify/api/log.py` has the wording."""

from typing import Literal, NamedTuple

from certify.model import Rational

Occasion = Literal["start", "solution", "bound", "progress", "note", "end"]


class Progress(NamedTuple):
    """`objective` and `bound` are in the model's own sense."""

    method: str
    nodes: int
    states: int
    objective: Rational | None
    bound: Rational | None
    listed: int = 0  # solutions, if a list is being made
    remark: str = ""  # on the parts, if the proof is in parts


class Event(NamedTuple):
    """One line of the log. The bound in `progress` may be ahead of the one that has a proof.

    `detail` names the heuristic or the part of the method at work, if there is one. For a "start"
    it describes the model, and for a "note" it is the note.
    """

    occasion: Occasion
    seconds: float
    progress: Progress
    detail: str = ""
