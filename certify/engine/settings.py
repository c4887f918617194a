"""The tuning constants that tests and experiments vary. Code reads them from `search.settings`.

None can change an answer, only the way to it. A constant that nothing varies stays beside its use.
"""

from typing import NamedTuple


class Settings(NamedTuple):
    # Often enough for an interrupt to feel prompt, and seldom enough for polling to cost nothing.
    seconds_between_polls: float = 0.05
    # As in HiGHS, the log has a line at least so often. The first lines come sooner.
    seconds_between_log_lines: float = 5.0

    # With fewer rows, the methods take less time than presolve, and can show a witness and a path.
    rows_to_presolve: int = 17
    # For each variable. A 0/1 model with more is a formula: learning simplifies it far faster.
    short_rows_to_presolve: float = 1
    # Of the model's size. A smaller gain does not pay for writing and checking a second model.
    least_gain_of_presolve: float = 0.1
    # For all but the largest part of a model that falls apart. Until then there is no solution.
    work_for_components: int = 3_000_000
    # With fewer, presolve's steps are checked in a few milliseconds, and show what it has done.
    rows_to_lift_duals: int = 200
    reductions_left_out: tuple[str, ...] = ()  # by their names in the ledger

    # Bland's rule cannot cycle but is slow, so it waits for so many pivots that gain nothing.
    # A dense tableau, whose pivots are cheap, waits for one more a row.
    stalls_before_bland: int = 30
    # FLINT's dense solve is cubic. Beyond so many unknowns, lifting a sparse one is faster.
    largest_dense_nucleus: int = 80

    # A backstop for cuts that keep gaining a little. Lack of progress ends most roots far sooner.
    most_rounds_of_cuts: int = 60
    # Most parts of a proof go without, since they only have to confirm the best solution.
    with_heuristics: bool = True
    # The work that the search by conflicts does before branch and cut. By default, that depends on
    # the model's rows.
    lead_of_learning: int | None = None
    # After so much of its work, others may have a turn.
    step_of_learning: int = 5000
    # The work of its first phases, in which an easy model ends whichever way suits it.
    first_phase_of_learning: int = 10_000
    # Partial sums slow each conflict, and only pay where there is much to learn.
    conflicts_before_sums: int = 1000
    # Splitting on symmetries shortens a refutation, but slows the search for a solution.
    conflicts_before_symmetry: int = 10_000

    # A model that one core settles within a few times this work is not worth starting workers for.
    work_before_parts: int = 1_500_000
    # Before so much work, a part's tree has closed too little to be judged.
    work_to_forecast: int = 700_000
    # A longer part would lose more to a kill, leave other workers idle at the end, and take more
    # memory to check. Clause learning writes its proof several times as fast as branch and cut.
    work_of_a_part: int = 15_000_000
    work_of_a_cube: int = 6_000_000
    # Most nodes of a younger tree are open, however soon it will end. Slow nodes count by work.
    nodes_to_forecast: int = 500

    # Entries of the symmetries that are kept at one level of a path. Listing more takes longer
    # than the node's LP, and orbital fixing makes up for those left out.
    symmetry_entries: int = 30_000

    # The bytes for one graph and for its check, unless the user sets a limit on memory. A method
    # that needs more leaves its turns to the others, and `verify` grants this much unasked.
    memory_for_a_graph: int = 1_900_000_000
    # Rounds of a graph that hold fewer states are over before numpy could be loaded.
    states_before_staircase: int = 20_000
    # A round is about three times the one before, and a path takes a tenth of the time of a state.
    paths_for_a_state: int = 30
    # Testing a head and a tail that match takes as long as listing so many paths.
    paths_for_a_match: int = 20

    # Plain rounds of lattice splits mostly serve. Before they give way to thorough ones, they get
    # so many times the work of measuring the region once.
    patience_of_lattice: int = 4
    # So many small tableaus take about 200 MB, and a best-first search then goes on depth first.
    most_waiting_nodes: int = 20_000

    # The searches that take turns at a list of solutions. See `listing/race.py`.
    listers: tuple[str, ...] = ("paths", "conflicts", "lp", "cubes", "lattice")
