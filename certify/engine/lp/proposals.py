"""Good points from short runs of HiGHS's own branch and cut. They are guesses until checked."""

from math import inf
from typing import Any

import numpy as np
from highspy import _core as highs

from certify.engine.lp import work
from certify.engine.lp.advice import Array, Neighbourhood
from certify.engine.lp.highs_lp import add_rows, count_pivots, new_model
from certify.engine.lp.program import Effort
from certify.engine.search import Stop

_SHARE_OF_TIME_LEFT = 0.8  # the rest is for completing the point exactly

# Only good points are wanted, so most of HiGHS's machinery is turned off.
_OPTIONS = {
    "mip_rel_gap": 1e-6,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
}
_HASTY = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 1,
}


def propose(
    effort: Effort, where: Neighbourhood, nodes: int, beating: float = -inf, thorough: bool = False
) -> Array | None:
    search = effort.search
    mip = new_model(where.profits, where.ends)
    add_rows(mip, where.rows)
    columns = np.arange(len(where.profits), dtype=np.int32)
    mip.changeColsIntegrality(len(columns), columns, where.integral.astype(np.uint8))
    limits = {
        "mip_max_nodes": nodes,
        "objective_bound": -beating,
        "mip_heuristic_run_feasibility_jump": beating == -inf,
    }
    for option, value in (_OPTIONS | limits | ({} if thorough else _HASTY)).items():
        mip.setOptionValue(option, value)
    mip.setOptionValue("time_limit", _SHARE_OF_TIME_LEFT * search.seconds_left())

    calls = [0]

    def poll(_kind: object, _text: object, _out: object, reply: Any, _data: object) -> None:
        calls[0] += 1
        try:
            search.tick()
        except Stop:
            reply.user_interrupt = True

    mip.setCallback(poll, None)
    mip.startCallback(highs.cb.HighsCallbackType.kCallbackMipInterrupt)
    mip.run()
    rows, pivots = where.rows, count_pivots(mip)
    free = int((where.ends.sum(1) > 0)[rows.columns].sum())  # the entries that its presolve leaves
    effort.work += work.searching(len(rows.values), free, calls[0], pivots)
    solution = mip.getSolution()
    return np.array(solution.col_value) if solution.value_valid else None
