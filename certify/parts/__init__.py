"""One proof on many cores or machines, as a tree of files. docs/parts.md is the manual.

Start at `handover.py`, which gives a search that runs long to `conductor.py`. `plan.py` knows which
part is due, `orders.py` does one in a worker, and `keeper.py` saves the result in the `store.py`.
"""

MAIN = "main.json"
STATE = "state"  # the folder beside it that a later run goes on from
