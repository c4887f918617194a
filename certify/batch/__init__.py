"""Many files at once, in local worker processes or on a Dask cluster.

Start at `plan.py`, which turns paths into tasks. `running.py` gives them to a pool,
`travelling.py` packs one for a cluster, and `performing.py` does one.
`solving.py` builds on what an earlier run has saved.
"""
