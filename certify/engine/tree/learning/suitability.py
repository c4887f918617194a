"""For which models the search by conflicts is worth its turns."""

from math import inf

from certify.engine.codes import code_of, opposite
from certify.engine.tree.nodes import width_of
from certify.engine.tree.root import Root, Row

_NARROW = 8  # a variable with no wider a range is much like a few two-valued ones
_SHORT = 8  # terms; up to so many, a row propagates well whatever its coefficients
# Two-valued variables in a row that says that one time follows another. With more it is a capacity.
_SWITCHES = 3
_SHARE_LOGICAL = 0.8  # of the rows; a few knapsacks or capacities do not change a model's nature


def can_learn(root: Root) -> bool:
    """The search splits each integer variable's range, so that must be finite."""
    widths = [width_of(root.ends, j) for j in root.problem.integers]
    # Only a clause over two-valued variables is a linear inequality, as VIPR needs.
    return max(widths) <= 1 if root.search.controls.elementary else inf not in widths


def is_logical(root: Root) -> bool:
    """Whether the rows are clauses, counts and orders in time, rather than quantities and flows."""
    integral = root.problem.integral
    wide = {j for j in range(root.problem.n) if not integral[j] or width_of(root.ends, j) > _NARROW}
    root.work += root.problem.n + len(root.rows)
    logical = sum(
        _is_an_order(root, row, wide) if not wide.isdisjoint(row.form) else _is_a_count(row)
        for row in root.rows
    )
    return logical >= _SHARE_LOGICAL * len(root.rows) > 0


def is_a_formula(root: Root) -> bool:
    """Whether short inequalities push most variables both ways, as in a circuit or a plan.

    Covers, packings and assignments do not, and they are what an LP is good at.
    """
    pushed = {
        code_of(j, sign * a > 0)
        for row in root.rows
        if len(row.form) <= _SHORT and row.lower != row.upper
        for sign, _ in row.inequalities()
        for j, a in row.form.items()
    }
    root.work += 2 * len(root.rows)
    return sum(opposite(code) in pushed for code in pushed) >= root.problem.n


def _is_a_count(row: Row) -> bool:
    return len(row.form) <= _SHORT or len(set(map(abs, row.form.values()))) <= 2


def _is_an_order(root: Root, row: Row, wide: set[int]) -> bool:
    times = [a for j, a in row.form.items() if j in wide]
    if row.lower == row.upper or len(row.form) > len(times) + _SWITCHES:
        return False
    if len(times) == 1:  # for a continuous variable, that is a capacity
        return root.problem.integral[row.quantity]
    return len(times) == 2 and not sum(times)
