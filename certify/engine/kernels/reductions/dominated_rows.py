"""An inequality that follows from a few other rows and the bounds is dropped. That needs no step.

Each of those rows must cancel a variable that lacks a bound, since that fixes its multiplier. Such
an inequality may be all that stands in the way of a shift.
"""

from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Form
from certify.model import Rational

_MOST_TRIALS = 12  # rows that are tried for one inequality, so that the time stays linear
_MOST_OTHER_TERMS = 30  # of such a row, likewise
_LONGEST_CHAIN = 3  # a loop's bound, the flow into the loop, and a branch before it


def drop_dominated_rows(model: Workspace) -> None:
    for i in model.changed_rows("dominated rows"):
        if not model.is_one_sided(i):
            continue
        sign = 1 if type(model.left[i]) is float else -1
        endless = model.endless(i, sign)
        if endless:
            model.tick()
            form = {j: sign * a for j, a in model.rows[i].items()}
            if _Chain(model, i).implies(form, sign * model.side(i, sign), endless):
                model.drop_row(i)


class _Chain:
    """A search in depth for rows that add up to an inequality."""

    def __init__(self, model: Workspace, i: int) -> None:
        self._model = model
        self._rows = [i]
        self._trials = _MOST_TRIALS

    def implies(self, form: Form, room: Rational, most_endless: int) -> bool:
        """Whether `form·x ≤ room`. It gives up if more terms than before lack their bound."""
        model = self._model
        model.work += 2 + len(form) // 4
        endless = [j for j, a in form.items() if type(model.bound(j, a)) is float]
        if not endless:
            return bool(sum([a * model.bound(j, a) for j, a in form.items()]) <= room)
        if len(endless) > most_endless or len(self._rows) > _LONGEST_CHAIN:
            return False
        j = min([(len(model.columns[j]), j) for j in endless])[1]
        for k in model.columns[j]:
            if not self._trials:
                break
            if k not in self._rows and self._goes_on(form, room, len(endless), j, k):
                return True
        return False

    def _goes_on(self, form: Form, room: Rational, endless: int, j: int, k: int) -> bool:
        """With what is left once the row `k` has cancelled the variable `j`."""
        other = self._model.rows[k]
        own, weight = abs(other[j]), form[j] if other[j] > 0 else -form[j]
        side = self._model.side(k, weight)
        if type(side) is float:
            return False
        self._trials -= 1
        if len(other) > len(form) + _MOST_OTHER_TERMS:
            return False
        rest = {variable: own * a for variable, a in form.items()}
        for variable, a in other.items():
            total = rest.pop(variable, 0) - weight * a
            if total:
                rest[variable] = total
        self._rows.append(k)
        found = self.implies(rest, own * room - weight * side, endless)
        self._rows.pop()
        return found
