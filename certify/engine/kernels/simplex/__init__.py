"""A small simplex method in doubles, for LPs that differ little from the one before.

A node of the tree takes a few pivots, and a call to HiGHS costs more than those before it makes the
first. This keeps its factors from solve to solve instead, and takes back a probe by dropping the
latest of them. It gives up on anything hard, and like HiGHS it is never believed.

Start at `solver.py`. `scaled.py` holds the LP, `vertex.py` a basis with its values, and
`factors.py` the basis's inverse, which `factoriser.py` makes. `dual.py` and `primal.py` pivot.
`scout.py` is a branch and bound on top of them, which propagates in a `box.py`. The only integers
are indices and counts, so none can overflow.
"""
