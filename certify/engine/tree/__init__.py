"""Branch and cut. Floating point gives advice, and exact arithmetic decides what it is worth.

Start at `driver.py`, which gives turns to three workers on one `root.py`, the record of what is
proved for the whole model:

- `lp_search.py` is branch and cut. `tightening/` and `rounds.py` strengthen the root, the latter
  with the cuts of `separators/`, and `best_first.py` searches the tree. `domain.py` propagates its
  sides, and `relaxation.py` turns the LP's multipliers into exact bounds. `heuristics.py`
  decides when to look for good points.
- `learning/` is the search by conflicts.
- `jump.py` looks for a first solution.

`loading.py` puts a root into the propagation kernel, and `records.py` keeps what that learns.
`assembly.py` writes the proof, when `frame.py` asks for it at the end of any search on a root.
`work.py` has what each operation counts as work.
"""
