"""Presolve's model, and the reductions that walk all of it, one a file.

A reduction is a function of a `Workspace`. It reads a `Matrix`, and changes it only through
`workspace.py` and `shifting.py`. Those write the proof to a `Transcript`, and the way back to a
`Postsolve`. `engine/presolve/` says in which order the reductions run.

Entries, sides and profits are Python's own numbers, also where compiled. The only machine words are
indices, counts and work, so none can overflow.
"""
