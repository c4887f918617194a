"""What the tree's operations count as work, in roughly microseconds.

Each formula is a fixed price, mostly for calls into numpy, and a rate for each size that matters.
The numbers only model running time: when a loop changes, set them so that work and seconds agree
again in `solve --stats`. They steer the shares of the work, so changing one changes certificates.
"""

ASSIGNING = 2  # one side, from Python
NODE = 110  # taking a node from the queue, judging its LP, and making its children
NARROWING_COLUMN = 1
RANKING_CUT = 2
FINDING_DENOMINATOR = 40  # of a tableau row's weights
VISITS_PER_MICROSECOND = 300  # of the kernel that separates

_PYTHON_INTEGERS = 12  # so many times slower than int64, in an array


def building_lp(variables: int, entries: int) -> int:
    return 500 + 2 * variables + entries


def adding_cuts(rows: int) -> int:
    """The matrix is copied, so all its rows count."""
    return 600 + rows


def trying_cuts(candidates: int, entries: int) -> int:
    return 200 + candidates + entries // 30


def dropping_cuts(rows: int) -> int:
    return 600 + rows


def moving_lp(changed: int, trail: int) -> int:
    return 4 + changed // 8 + trail // 100


def weighing(multipliers: int, costs: int, entries: int, is_long: bool) -> int:
    """An exact budget. It `is_long` if its sums do not fit int64."""
    return 60 + multipliers + costs // 4 + (_PYTHON_INTEGERS if is_long else 1) * entries // 150


def weighing_in_kernel(multipliers: int, visits: int) -> int:
    return 25 + multipliers // 12 + visits // 200


def scanning_columns(columns: int) -> int:
    return 8 + columns // 100


def testing_point(variables: int, entries: int) -> int:
    return variables + entries // 5


def listing_sides(codes: int) -> int:
    return codes // 4


def scanning_pool(rows: int, entries: int) -> int:
    return 100 + rows // 4 + entries // 50


def viewing_point(places: int) -> int:
    return 400 + places // 4


def separating(visits: int) -> int:
    """Of the kernel, compiled. The source counts the same, so that the certificate is the same."""
    return visits // VISITS_PER_MICROSECOND


def tableau_row(rows: int) -> int:
    return 15 + rows // 40


def sketching(terms: int) -> int:
    return 5 + terms // 5


def adding_up(terms: int) -> int:
    return 1 + terms // 7


def rounding(terms: int) -> int:
    return 30 + 3 * terms // 2


def shortening(terms: int) -> int:
    return 5 + terms


def intersecting(codes: int) -> int:
    return 3 + codes // 20


def covering(terms: int) -> int:
    return 5 + terms


def peeking(ends: int) -> int:
    return 6 + ends // 8


def keeping_implications(ends: int) -> int:
    return 4 + ends


def bounding_by_row(terms: int) -> int:
    return 3 + terms // 2


def tightening_capacities(terms: int) -> int:
    return 3 + terms


def simplifying_row(terms: int) -> int:
    return 5 + terms // 2


def loading_columns(columns: int) -> int:
    return 50 + 3 * columns


def loading_row(terms: int) -> int:
    return 6 + terms


def propagating(places: int) -> int:
    """Around the kernel, which counts its own visits."""
    return 3 + places // 2


def defining_sum(variables: int) -> int:
    return 60 + variables // 3


REPORTING = 10  # from the search by conflicts to the root, when there is nothing to report
