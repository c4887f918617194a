"""Reduced lattice bases, which reveal flat directions to split on and short ways to a solution.

Start at `reduced_basis.py`. `aardal.py` reduces once for each round, `lenstra.py` at each node, and
`clusters.py` on the counts of a knapsack's similar items. `extents.py` measures the region that
they reduce for. `beam.py` looks for a solution among the short vectors (`short_vectors.py`) of the
equations' lattice (`coset.py`). `work.py` says what each operation counts as.
"""

# With more, a tree on flat directions grows too large to lead, or to be searched best first.
FEW_INTEGERS = 16
