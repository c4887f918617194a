"""The order of the reductions: the quick ones to a fixed point, then shifts, then the dear ones."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certify.engine.kernels import fastest
from certify.engine.kernels.reductions.activities import check_activities
from certify.engine.kernels.reductions.cliques import merge_cliques
from certify.engine.kernels.reductions.coefficients import tighten_coefficients
from certify.engine.kernels.reductions.dominated_columns import fix_dominated_columns
from certify.engine.kernels.reductions.dominated_rows import drop_dominated_rows
from certify.engine.kernels.reductions.dual_fixing import drop_unhindered, fix_by_locks
from certify.engine.kernels.reductions.parallel_columns import merge_parallel_columns
from certify.engine.kernels.reductions.parallel_rows import merge_parallel_rows
from certify.engine.kernels.reductions.shifting import LEAST_GAIN_OF_A_STAGE, end_shifts
from certify.engine.kernels.reductions.singleton_columns import remove_singleton_columns
from certify.engine.kernels.reductions.substitution import substitute, substitute_flows
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.ledger import Ledger
from certify.engine.presolve.components import solve_components
from certify.engine.presolve.implied_integers import use_implied_integers
from certify.engine.presolve.probing import probe
from certify.engine.reduced import Spent

Reduction = Callable[[Workspace], None]

# These look only at what has changed.
_QUICK: dict[str, Reduction] = {
    "activities": check_activities,
    "substitution": substitute,
    "singleton columns": remove_singleton_columns,
    "unhindered columns": drop_unhindered,
}
_ROWS: dict[str, Reduction] = {
    "coefficients": tighten_coefficients,
    "parallel rows": merge_parallel_rows,
    "dominated rows": drop_dominated_rows,
}
_SHIFTS: dict[str, Reduction] = {
    "dual fixing": fix_by_locks,
    "dominated columns": fix_dominated_columns,
}
_FLOWS: dict[str, Reduction] = {"flows": substitute_flows}
_MERGING: dict[str, Reduction] = {"parallel columns": merge_parallel_columns}
_CLIQUES: dict[str, Reduction] = {"cliques": merge_cliques}
_PROBING: dict[str, Reduction] = {"probing and equivalences": probe}
_LAST: dict[str, Reduction] = {
    "components": solve_components,
    "implied integers": use_implied_integers,
}
_UNCOMPILED = _PROBING | _LAST
REDUCTIONS = _QUICK | _ROWS | _SHIFTS | _FLOWS | _MERGING | _CLIQUES | _UNCOMPILED


class Rounds:
    def __init__(self, model: Workspace, ledger: Ledger, left_out: tuple[str, ...]) -> None:
        self._model = model
        self._ledger = ledger
        self._left_out = left_out

    def run(self) -> None:
        """Shrink the model. It raises `Infeasible` if that is the outcome."""
        try:
            self._settle()
            self._shift()
            while self._model.has_shrunk and self._gains(_FLOWS):
                self._shift()
            while self._gains(_CLIQUES) or (self._model.has_shrunk and self._gains(_PROBING)):
                self._shift()
            if self._gains(_MERGING):
                self._shift()
            self._apply(_LAST)
        except Spent:
            fastest(end_shifts)(self._model)

    def _shift(self) -> None:
        while self._gains(_SHIFTS):
            pass

    def _gains(self, reductions: dict[str, Reduction]) -> bool:
        model, size = self._model, self._model.size
        if self._apply(reductions):
            self._settle()
        return size - model.size > LEAST_GAIN_OF_A_STAGE * size

    def _settle(self) -> None:
        while self._apply(_QUICK) or self._apply(_ROWS):
            pass

    def _apply(self, reductions: dict[str, Reduction]) -> bool:
        """Say whether they have changed anything."""
        model, changes = self._model, self._model.changes
        for name, reduction in reductions.items():
            if name not in self._left_out:
                with self._booked(name):
                    (reduction if name in _UNCOMPILED else fastest(reduction))(model)
        fastest(end_shifts)(model)
        return model.changes > changes

    @contextmanager
    def _booked(self, name: str) -> Iterator[None]:
        model = self._model
        rows, variables = len(model.rows), len(model.columns)
        with self._ledger.book("presolve", name, model) as account:
            model.proof.author = account
            yield
            account.gain("rows removed", rows - len(model.rows))
            account.gain("variables removed", variables - len(model.columns))
