"""The exact LP, on which every method stands. docs/linear-programs.md outlines it.

Start at `linear.py`, which settles a model without integer variables. There are two solvers:

- With few rows, `root_lp.py` solves the root on the dense tableau of `tableau.py`. The few-row
  methods go on from that tableau, which `corner.py` shows them as slacks with costs.
- Any other LP, of a model or of a node, goes through `exact.py` to `solver.py`. `mending.py` takes
  bases from HiGHS (`floating.py`, `refinement.py`, `preconditioning.py`) until `vertex.py` confirms
  one, and `pivoting.py` is the last resort. `systems.py` solves a basis exactly.

`advisor.py` is the LP in doubles that branch and cut uses: the kernel's simplex method, with
`highs_lp.py` behind it. `scouting.py` gets points from the kernel's branch and bound, and
`proposals.py` from HiGHS's. `ties.py` says which values in doubles are probably equal.

`work.py` has what each operation counts as work.
"""
