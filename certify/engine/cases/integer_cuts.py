"""Branch and cut's own cuts for the root, which hold whatever the clauses say."""

from collections.abc import Iterator

from certify.engine.cases.box import Box
from certify.engine.cases.relaxation import CaseLp
from certify.engine.tree.cutting import Cutter
from certify.engine.tree.domain import Domain
from certify.engine.tree.relaxation import Relaxation
from certify.engine.tree.root import Root
from certify.engine.tree.tightening.probing import Prober

_ROUNDS_JUDGED = 3  # together, since a round on a degenerate LP often gains nothing by itself
_LEAST_PROGRESS = 0.05  # of all that the cuts have gained; later rows would only slow each node


def add_integer_cuts(root: Root, box: Box, case_lp: CaseLp) -> Iterator[None]:
    domain, lp = Domain(root), Relaxation(root)
    cutter, prober = Cutter(lp, None), Prober(domain)
    values: list[float] = []
    lp.move_to(domain)
    most_rounds = root.search.settings.most_rounds_of_cuts
    while (advice := lp.solve()).status == "optimal" and len(values) < most_rounds:
        values.append(advice.value)
        lately = values[-1 - _ROUNDS_JUDGED :][0] - advice.value
        if len(values) > _ROUNDS_JUDGED and lately <= _LEAST_PROGRESS * (values[0] - advice.value):
            cutter.drop_idle()
            break
        if not cutter.cut(advice, prober):
            break
        yield
    quantities = [cut.quantity for cut in lp.cuts]
    for quantity in quantities:
        box.admit(quantity, root.sides[quantity])
    case_lp.add_rows(quantities)
