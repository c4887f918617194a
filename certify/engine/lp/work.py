"""What the LP's operations count as work, in roughly microseconds.

Each formula is a fixed price, mostly for calls into a library, and a rate for each size that
matters. The numbers only model running time: when a loop changes, set them so that work and seconds
agree again in `solve --stats`. They steer the turns of methods, so a change changes certificates.
"""

# The dense tableau.


def adding_row(columns: int) -> int:
    return columns // 8


def choosing_row(rows: int, columns: int) -> int:
    """Every row's value is computed anew."""
    return 5 + rows * (columns + 20) // 25


def choosing_column(columns: int) -> int:
    return columns // 4


def updating_row(columns: int, bits: int) -> int:
    """In a pivot, with a denominator of so many bits."""
    return 2 + columns * (1 + bits // 100) // 6


# The kernel's simplex method.

VISITS_PER_MICROSECOND = 700
BUILDING_KERNEL = 150  # its arrays; what fills them counts as visits


def pivoting(visits: int) -> int:
    """One call, compiled. The source counts the same, so that the certificate is the same."""
    return 15 + visits // VISITS_PER_MICROSECOND


def shrinking(entries: int) -> int:
    """Making the LP of a neighbourhood, with numpy."""
    return 500 + entries // 20


# HiGHS. `size` counts rows and columns.


def warm_solve(size: int, entries: int, pivots: int) -> int:
    """Large LPs are very sparse, so a pivot's price levels off."""
    return 50 + size // 6 + pivots * min(10 + size // 100 + entries // 500, 250)


def cold_solve(size: int, entries: int, pivots: int) -> int:
    """With a new model, and a call back to Python at each pivot."""
    return 500 + entries + pivots * (10 + size // 50)


def setting_basis(size: int, entries: int) -> int:
    """HiGHS must factorise it."""
    return 50 + size + entries // 10


def searching(entries: int, free_entries: int, polls: int, pivots: int) -> int:
    """HiGHS's own branch and cut. Its polls stand for its nodes and its rounds of cuts."""
    return 1000 + entries // 2 + 4 * free_entries + 120 * polls + pivots * (45 + free_entries // 30)


def converting_to_doubles(entries: int) -> int:
    return 200 + entries // 4


def factorising(entries: int) -> int:
    return 700 + 2 * entries


# Exact solves of a sparse basis. `bits` are those of the numbers.


def reading_proposal(quantities: int) -> int:
    return quantities // 3


def making_fractions(variables: int) -> int:
    return variables // 4


def completing_point(quantities: int, entries: int) -> int:
    return quantities // 8 + entries // 12


def pricing(quantities: int, entries: int) -> int:
    return quantities // 8 + entries // 8


def peeling(rows: int, entries: int, all_entries: int) -> int:
    """`entries` are in the unknowns' columns; the others are only passed over."""
    return 20 + 2 * rows + entries // 3 + all_entries // 20


def substituting(rows: int, entries: int, bits: int) -> int:
    return 10 + rows + entries * (1 + bits // 1000) // 6


def dense_solve(rows: int, bits: int) -> int:
    return 20 + rows * rows * (60 + bits) // 300


def lifting_digit(entries: int) -> int:
    return 40 + entries // 25


def long_residual(entries: int) -> int:
    """On top of a digit, while the residual does not fit machine words."""
    return entries // 10


def continued_fraction(bits: int) -> int:
    return 5 + bits // 6


def reconstructing(values: int, bits: int) -> int:
    return values * (1 + bits // 500)


def interval_tableau(entries: int, unknowns: int, bits: int) -> int:
    return entries * (4 + unknowns * bits // 10_000)
