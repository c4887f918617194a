"""Coefficient tightening, where it leaves all coefficients alike and so brings a clause to light.

The tree's root tightens all other rows, and pays in the proof only for those that it cites.
"""

from math import inf

from certify.engine.coefficients import Tightening, tightening
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Form
from certify.model import Rational


def tighten_coefficients(model: Workspace) -> None:
    for i in model.changed_rows("coefficients"):
        if not model.is_one_sided(i):
            continue
        sign = 1 if type(model.left[i]) is float else -1
        if model.endless(i, sign):
            continue
        excess = model.most[i] - model.right[i] if sign > 0 else model.left[i] - model.least[i]
        form = model.rows[i]
        if excess > 0 and _is_a_clause_in_disguise(form, excess) and model.is_integral(form):
            model.tick()
            found = tightening(form, sign, excess, model.integer)
            assert found is not None
            _replace(model, i, sign, excess, found)


def _is_a_clause_in_disguise(form: Form, excess: Rational) -> bool:
    for a in form.values():
        if abs(a) < excess:
            return False
    return len({abs(a) for a in form.values()}) > 1


def _replace(model: Workspace, i: int, sign: int, excess: Rational, found: Tightening) -> None:
    proof = model.proof
    most = sum(s * model.bound(j, s) for j, s in found.signs.items())
    side = sum(a * model.bound(j, a) for j, a in found.form.items()) - excess
    cut, count = proof.define(found.form), proof.define(found.signs)
    proof.claim(cut, 1, side)
    proof.split(count, most - 1)
    proof.bound({cut: -1, count: found.enough})
    proof.bound({model.origin[i]: sign, cut: -1, count: -found.surplus})
    model.drop_row(i)
    model.add_row(found.form, cut, -inf, side)
