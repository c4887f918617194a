"""One proof on many cores or machines, as a tree of files. docs/parts.md is the manual.

Start at `conductor.py`, which takes over from a search that runs long. `plan.py` knows which part
is due, `orders.py` does one in a worker, and `store.py` keeps what has come back.
"""

MAIN = "main.json"
STATE = "state"  # the folder beside it that a later run goes on from
