"""What each node of the tree does around its LP.

`columns.py` takes the node's sides, `weigher.py` makes the exact budget of its rounded multipliers,
and `rates.py` weighs the variables to split.

**The bound on numbers.** The *reach* of multipliers is the sum of their magnitudes, each times the
largest entry of its row. No partial sum of any cost exceeds it. The kernel adds it up in doubles
first, and goes on only if it is below 2⁶², which leaves their error far more room than it needs.
Totals are made of Python's integers.
"""
