"""The search for cuts, in doubles. Nothing here is believed: it only says what to derive exactly.

Start at `snapshot.py`, the LP at its optimum. `paths.py`, `congruences.py` and the rows of the
tableau each make a `Sum` of rows. `rounder.py` finds the best way to round a sum, and leaves a
`Sketch` of that cut, with its recipe; `mixer.py` makes one cut of several sums. `covers.py` and
`implications.py` sketch cuts without sums. `sketches.py` also chooses among them all.

A *place* numbers the LP's columns, and then its rows. The only integers are places, counts, ends
that are only stored, and residues modulo a small prime, so none can overflow.
"""
