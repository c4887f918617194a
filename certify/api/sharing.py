"""Solving with several cores, a folder or a cluster: the engine, the parts, and then the check."""

import re
from collections.abc import Callable
from contextlib import closing

from certify.api.acceptance import (
    confirmed,
    confirmed_part,
    confirmed_with_parts,
    flags_for_size,
    most_of,
)
from certify.checker.limits import STATED_WORK_CEILING
from certify.engine.run import Answer, InParts, Watch, run
from certify.engine.search import Controls
from certify.formats.joining import joined, joined_work
from certify.formats.json_model import to_text
from certify.model import Model, Rational
from certify.parts.handover import Handover
from certify.parts.options import Sharing

_NAMES_A_PART = re.compile('"part":"(part|gap)-')  # a variable may be called "part", too


def solve_shared(
    model: Model,
    method: str,
    controls: Controls,
    start: list[Rational] | None,
    watch: Watch | None,
    sharing: Sharing,
    warn: Callable[[str], None],
) -> Answer:
    """As `solve_checked`. Each part has been checked by its worker, and only the main file is left.

    The joined certificate takes the same steps as the parts, so it is not checked again.
    """
    model_text = to_text(model) if watch is None else watch.model_text
    with closing(Handover(sharing, model_text, confirmed_part, warn)) as handover:
        answer = run(model, method, controls, start, watch, handover.look)
        if handover.conductor is None:
            return confirmed(model, answer)
        receipts, flags = handover.conductor.keeper.receipts, handover.conductor.keeper.flags
        answer, main = confirmed_with_parts(model, answer, receipts)
        files = [need.name for need in main.needs]
        for file in files:
            files += [need.name for need in receipts[file].needs]
        needs, whole = [*answer.needs, *(flag for file in files for flag in flags[file])], None
        # A void node names a part without needing it, which only a joined proof leaves out.
        if sharing.joins and _NAMES_A_PART.search(answer.certificate):
            pieces = joined(answer.certificate, main, handover.store.read, receipts.__getitem__)
            whole = "".join(pieces)
            needs += flags_for_size(len(whole), sum(receipts[file].memory for file in files))
            if (work := joined_work(main, receipts.__getitem__)) > STATED_WORK_CEILING:
                needs.append(f"--max-work {work}")
        return answer._replace(needs=most_of(needs), parts=InParts(tuple(files), whole))
