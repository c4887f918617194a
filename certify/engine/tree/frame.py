"""What any search on a root owes the `Search`: its work, its outlook, and in the end its proof."""

from collections.abc import Callable, Generator, Iterator

from certify.engine.search import Strategy
from certify.engine.tree.nodes import Node, Side
from certify.engine.tree.root import Refuted, Root
from certify.model import Rational


def framed(
    root: Root, steps: Strategy, bound: Callable[[], Side], record: Callable[[Node | None], None]
) -> Generator[int, None, bool]:
    """Take the steps, and say whether they have refuted the root.

    However they end, `record` is called to record what is proved, with the refutation if there is
    one. Until then, `bound` gives the bound that it could prove.
    """

    def outlook() -> Rational | None:
        best = max(bound(), root.cut_off)
        return None if isinstance(best, float) else best

    search, ending = root.search, None
    search.outlook = outlook
    try:
        yield from steps
    except Refuted as refuted:
        ending = refuted.ending
    finally:
        search.outlook = None
        if not search.done:
            record(ending)
    return ending is not None


def counted(root: Root, steps: Iterator[object]) -> Strategy:
    """The work that the root has counted during each step."""
    before = root.work
    for _ in steps:
        yield root.work - before
        before = root.work
