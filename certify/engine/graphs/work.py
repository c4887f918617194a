"""What the graphs' operations count as work, in roughly microseconds.

Each formula is a fixed price and a rate for each size that matters. The numbers only model running
time, and `python -m benchmarks.work` shows how well. They steer the turns of methods, so a change
changes certificates.
"""

# Libraries are paid for before they load, so that a method which needs none may yet win.
LOADING_NUMPY = 110_000
LOADING_NETWORKX = 170_000


# Setting a round up.


def finding_congruences(rows: int, slacks: int) -> int:
    return 20 + rows * slacks


def ordering_items(items: int) -> int:
    return 6 * items


def describing_graph(slacks: int, relations: int) -> int:
    return 4 * slacks * (1 + relations)


def eliminating(variables: int, substitutes: int) -> int:
    return 10 * variables * (1 + substitutes)


def centring(slacks: int) -> int:
    return 100 * slacks


def balancing_staircase(layers: int) -> int:
    return 60 * layers


# Graphs in plain Python. A state's `length` is 1, unless it has a thousand bits or more.


def length_of_state(bits: int) -> int:
    return 1 + bits // 1000


def building_dag(edges: int) -> int:
    return 5 * edges


def extending_table(states: int, improved: int, length: int, moduli: int) -> int:
    """Each modulus takes a pass of its own."""
    return 5 + (states // 10 + improved * 2 // 3) * length * (1 + moduli // 3)


def sampling_table(states: int) -> int:
    return 80 + states // 50


def pruning_table(states: int) -> int:
    return 30 + states


def matching_residues(states: int) -> int:
    return states // 3


def meeting_across_edge(states: int, length: int, moduli: int) -> int:
    return 5 + states * length * (1 + moduli // 3) // 5


# Graphs in numpy.


def listing_paths(listed: int, held: int) -> int:
    """One layer of a staircase, or of the paths that match."""
    return 100 + (listed + held // 4) // 20


def sorting_tails(tails: int) -> int:
    return tails // 10


def ranking_matches(matches: int) -> int:
    return matches // 3


def extending_frontier(states: int, are_python_integers: bool) -> int:
    return (60 + states // 12) * (10 if are_python_integers else 1)


def pricing_states(states: int, relations: int) -> int:
    return relations * (50 + states // 60)


def testing_point(variables: int, rows: int) -> int:
    return variables * rows // 4


# The checker's replay, all in plain Python. It decides whether a gap's proof is ready in time.


def checking_sweep(states: int) -> int:
    return 2 * states


def checking_staircase(paths: int, matches: int) -> int:
    return (paths + 10 * matches) // 3
