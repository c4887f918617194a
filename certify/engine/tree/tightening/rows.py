"""Fewer and tighter rows, and the sides that let them be so (Savelsbergh, 1994)."""

from functools import partial
from itertools import permutations
from math import ceil, inf

import numpy as np

from certify.engine.codes import (
    UPPER,
    code_of,
    opposite,
)
from certify.engine.coefficients import Tightening, tightening
from certify.engine.problem import Form, Problem
from certify.engine.tree import work
from certify.engine.tree.domain import Domain
from certify.engine.tree.nodes import Lemma, Node, Side, cases, finite, terms_of
from certify.engine.tree.relaxation import Relaxation
from certify.engine.tree.root import Root, Row, substituted
from certify.rationals import ratio

_PUSHES = 2**-6, 2**-16  # against a typical profit of 1; if the first is unbounded, a gentler one
_BITS = 30  # of the multipliers, so that the gentler push still shows in the costs
_LONGEST_ROW = 100  # each side that it gives is a lemma as long as the row
_FINEST = 10**4  # denominator of a derived side; a finer one would lengthen every budget


def bound_by_lp(lp: Relaxation, domain: Domain) -> bool:
    """Push all variables towards their missing sides at once, and narrow by that LP's budget."""
    root = lp.root
    lp.move_to(domain)
    pushes = np.isinf(lp.ends[:, 1]).astype(float) - np.isinf(lp.ends[:, 0])
    if not pushes.any():
        return False
    with_cut_off = root.cut_off != -inf and root.lemmas_may_use_cut_off
    basis, ends = lp.save_basis(), []
    for push in _PUSHES if with_cut_off else (1,):
        lp.advisor.set_profits(lp.profits * with_cut_off + push * pushes)
        advice = lp.solve()
        if advice.status == "optimal":
            shift = _BITS + int(lp.matrix.sizes.max()).bit_length()
            budget = lp.round(advice.weights, shift, with_cut_off)
            if budget.total < inf:
                ends = lp.narrowed(budget, continuous=True)
                root.narrow(budget.multipliers, ends)
                break
    lp.advisor.set_profits(lp.profits)
    lp.restore_basis(basis)
    return bool(ends)


def tighten_capacities(root: Root) -> None:
    """Exact sides for continuous variables that an integer variable switches on.

    Their rows' coefficients are then tightened to match, and propagation gives whole sides only.
    """
    integral = root.problem.integral
    pairs = (row.form for row in root.rows if len(row.form) == 2)
    switched = {x for pair in pairs for x, y in permutations(pair) if integral[y] > integral[x]}
    rows = [r for r in root.rows if len(r.form) <= _LONGEST_ROW and not switched.isdisjoint(r.form)]
    ends = list(map(root.exact_end, range(len(root.ends)))) if rows else []
    for row in rows:
        for sign, side in row.inequalities():
            root.work += work.tightening_capacities(len(row.form))
            slack = side + _reach(row.form, -sign, ends)
            for j in sorted(row.form.keys() & switched) if 0 <= slack < inf else ():
                code, weight = code_of(j, sign * row.form[j] > 0), abs(row.form[j])
                if weight * (ends[code] + ends[opposite(code)]) > slack:
                    end = ratio(finite(slack), weight) - finite(ends[opposite(code)])
                    if end.denominator > _FINEST:
                        end = ratio(ceil(end * _FINEST), _FINEST)
                    if end < ends[code] and end.denominator > 1:
                        ends[code] = end
                        root.prove_exact_end(code, end, Node({row.quantity: sign}))


def simplify_rows(root: Root) -> None:
    """Put in the fixed values, drop sides that cannot bind, and tighten coefficients."""
    fixed = root.fixed_values()
    ends = list(map(root.exact_end, range(len(root.ends))))
    rows = []
    for row in root.rows:
        row = substituted(row, fixed)
        root.work += work.simplifying_row(len(row.form))
        excesses = {
            sign: excess
            for sign, side in row.inequalities()
            if (excess := _reach(row.form, sign, ends) - side) > 0
        }
        if len(excesses) == 2:
            rows.append(row)
        elif excesses:
            ((sign, excess),) = excesses.items()
            if row.lower != row.upper:
                row = row._replace(lower=-inf) if sign > 0 else row._replace(upper=inf)
                row = _tightened(root, row, sign, excess, ends)
            rows.append(row)
    root.rows = rows


def _reach(form: Form, sign: int, ends: list[Side]) -> Side:
    """The most that `sign · form` can be."""
    return sum([weight * ends[code] for code, weight in terms_of(form, sign)])


def _tightened(root: Root, row: Row, sign: int, excess: Side, ends: list[Side]) -> Row:
    if excess == inf:
        return row
    if (found := tightening(row.form, sign, finite(excess), root.problem.integral)) is None:
        return row
    quantity = root.problem.define_anew(found.form)
    most = int(_reach(found.signs, 1, ends))
    proof = partial(_proof, root.problem, {row.quantity: sign}, quantity, found, most)
    side = finite(_reach(found.form, 1, ends) - excess)
    return root.prove_row(Lemma(quantity, UPPER, side, proof))


def _proof(problem: Problem, row: Form, cut: int, found: Tightening, most: int) -> Node:
    count = problem.define_anew(found.signs)
    stepped = Node({cut: -1, count: found.enough})
    return cases(count, most - 1, stepped, Node(row | {cut: -1, count: -found.surplus}))
