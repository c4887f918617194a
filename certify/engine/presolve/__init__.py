"""Presolve: a smaller model with the same optimum, and the proof of that.

Start at `reducing.py`. `rounds.py` lists the reductions, which have a file each. Most are compiled,
with the model that they work on, in `kernels/reductions/`. Those here run once or twice, and may
call the methods.

This runs once, before any method, and knows no solution. What follows from a cut-off or an LP is
found later, by `tree/tightening/`.
"""
