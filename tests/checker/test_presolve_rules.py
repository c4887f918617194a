"""The rules `shift` and `reduce`. Each false proof fails at one step, and only there."""

from tests.checker.building import (
    bound,
    crossed,
    infeasible,
    learn,
    lemma,
    model,
    no_better,
    outcomes,
    real,
    reduce,
    row,
    shift,
    sides,
    split,
    step,
    table,
    verdict,
    whole,
)

BIT = whole(0, 1)
VOID = bound()
SWAP = step("symmetry", cycles=[[0, 1]])
CLOSED = whole(1, 0)


def image(of, *word):
    return step("image", of=of, word=list(word))


def cook(*point):
    return step("proximity", theorem="cook", radius=9, budget=[], point=list(point))


# The row is the quantity 2 in each.
SOME = model(x=BIT, y=BIT, some=row(1, None, x=1, y=1))
EXACTLY_ONE = model(x=BIT, y=BIT, one=row(1, 1, x=1, y=1))
HALF = model(x=whole(), y=whole(), r=row(2, 2, x=1, y=2))
EITHER = learn([[[2, -1]]], [["0>=1", "1>=1"], [-1]])
# The sum of x and y is at least 1 only by the clause 0.
BY_CLAUSE = [EITHER, reduce([0, 1], [], clauses=[0])]
AGAINST = "a direction that works against no side but that of variable 'x'"
WHOLE = "a direction that keeps variable {!r} whole where {} stops"

# fmt: off
ACCEPTED = {
    "shift: a dominated column": no_better(
        model({"x": 1, "y": 2}, "min", x=whole(), y=whole(), r=row(3, None, x=1, y=1)), 3,
        shift(1, [0, 1], [1, -1]), bound([3, -1], [2, -1])),
    "shift: not read at a void node": infeasible(
        model(x=CLOSED), learn([], [["0>=1"], []]), step("shift", shifts=[7]), VOID),
    "shift: an image below it": infeasible(
        model(x=BIT, y=BIT, z=CLOSED, w=BIT), SWAP,
        split(0, 0), crossed(2), shift(3, [3, -1]), split(1, 0), image(2, 0), crossed(2)),
    "shift: an image of its own node": infeasible(
        model(x=BIT, y=BIT, z=CLOSED, w=BIT), SWAP,
        split(0, 0), shift(3, [3, -1]), crossed(2), split(1, 0), image(2, 0), crossed(2)),
    "reduce: nothing is left": infeasible(
        model(x=whole(1, 1), r=row(2, None, x=1)), reduce([], [1]), bound([0, -1])),
    "reduce: a row becomes integral": infeasible(
        model(x=whole(None), y=real("1/2", "1/2"), r=row(0, 0, x=1, y=1)),
        reduce([0], [2]), crossed(1)),
    "reduce: a variable that cancels": infeasible(
        model(x=BIT, y=real(None), r=row(2, None, x=1, y=1), s=row(None, 0, y=1)),
        reduce([0], [[[2, 1], [3, -1]]]), bound([1, -1])),
    "reduce: the strict cut-off": no_better(
        model({"x": 1}, x=real(0, 1)), 1, reduce([0], [], 1), bound([1, -1])),
    "reduce: a component in a lemma": infeasible(
        model(x=BIT, y=BIT, a=row(1, None, x=2), b=row(None, 0, x=1, y=1)),
        lemma(0, "lower", 1), reduce([0], [2]), bound([1, -1]), bound([3, 1])),
    "reduce: void by a variable that a later row puts in": infeasible(
        model(x=whole(1, 0), y=BIT, r=row(0, 1, y=1), s=row(0, 0, x=1)),
        reduce([], [2, 3], lower=[5, 0], upper=[None, 0], cut_off=9), VOID),
    "reduce: void by a variable of the objective": infeasible(
        model({"x": 1}, x=whole(1, 0)), reduce([], [], 1), VOID),
    "reduce: a void node stays void": infeasible(
        model(x=CLOSED, y=BIT, r=row(0, 0, y=1)), learn([], [["0>=1"], []]),
        reduce([], [2], lower=[5], upper=[None]), VOID),
}

REJECTED = {
    "shift: against a row": (infeasible(EXACTLY_ONE, shift(0, [0, -1])),
        "step 0, rule shift", AGAINST, "the lower side of row 'one'"),
    "shift: against a bound": (
        infeasible(model(x=BIT, y=whole(0, 0), r=row(1, 1, x=1, y=1)),
                   shift(0, [0, -1], [1, 1]), bound([2, -1])),
        "step 0, rule shift", AGAINST, "the upper side of variable 'y'"),
    "shift: against the cut-off": (
        no_better(model({"x": 1}, x=BIT), 0, shift(0, [0, -1]), bound([1, -1])),
        "step 0, rule shift", AGAINST, "the lower side of the objective"),
    "shift: against a defined quantity": (
        infeasible(model(x=BIT), step("define", terms=[[0, 1]]), lemma(2, "upper", 0),
                   shift(0, [0, -1]), bound([2, -1])),
        "step 2, rule shift", AGAINST, "the lower side of quantity 2"),
    "shift: against the shift before": (
        infeasible(model(x=whole(), y=whole(), r=row(1, 1, x=1, y=1)), step("shift", shifts=[
            {"direction": [[0, 1], [1, -1]], "quantity": 1},
            {"direction": [[0, -1], [1, 1]], "quantity": 0}]), bound([2, -1])),
        "step 0, rule shift", AGAINST, "the upper side of variable 'y'"),
    "shift: against a clause": (
        infeasible(SOME, *BY_CLAUSE, shift(0, [0, -1]), shift(1, [1, -1]), learn([], 0), VOID),
        "step 2, rule shift", "a direction that works against no clause", "clause 0"),
    "shift: half a step of an integer": (
        infeasible(model(x=whole(), y=whole(), r=row(1, 1, x=1, y=2)),
                   shift(0, [0, -2], [1, 1]), reduce([1], [2]), crossed(1)),
        "step 0, rule shift", WHOLE.format("y", "variable 'x'"), "one that need not"),
    "shift: an integer that follows a real": (
        infeasible(model(x=real(), y=whole(), r=row(1, 1, x=2, y=2)),
                   shift(0, [0, -1], [1, 1]), reduce([1], [2]), crossed(1)),
        "step 0, rule shift", WHOLE.format("y", "variable 'x'"), "one that need not"),
    "shift: a row that is not met exactly": (
        infeasible(model(x=whole(None), y=whole(0, 0), r=row(1, None, x=2, y=1)),
                   shift(2, [0, -1]), reduce([0], [2]), crossed(1)),
        "step 0, rule shift", WHOLE.format("x", "row 'r'"), "one that need not"),
    "shift: a strict stop": (
        infeasible(model(x=real(0, 1)), lemma(0, "upper", 0), shift(0, [0, -1]), crossed(0)),
        "step 1, rule shift", "a stop at the lower side of variable 'x'", "a strict side"),
    "shift: no stop": (infeasible(model(x=whole()), shift(0, [0, 1])),
        "step 0, rule shift", "a stop at the upper side of variable 'x'", "no such side"),
    "shift: no move": (infeasible(EXACTLY_ONE, shift(0, [0, 0])),
        "step 0, rule shift", "a direction that moves variable 'x'", "one that does not"),
    "shift: a row as a direction": (infeasible(SOME, shift(2, [2, 1])),
        "step 0, rule shift", "the index of a variable, from 0 to 1", "2"),
    # The shift gives y = 0, so that x = 0 is refuted. But that is so only below the shift.
    "shift: an image that leans on it": (
        infeasible(model(x=whole(), y=whole(), one=row(1, 1, x=1, y=1)), SWAP,
                   shift(1, [0, 1], [1, -1]), lemma(0, "lower", 1), bound([2, -1]), image(3, 0)),
        "step 4, rule image", "decisions by split or lemma only",
        "a case of sweep, shift or proximity"),
    "shift: version 2": (infeasible(SOME, shift(0, [0, 1])) | {"format": "certify/2"},
        "step 0, rule shift", "certify/3 for 'shift'", "certify/2"),

    "reduce: a variable that is not fixed": (infeasible(SOME, reduce([], [2]), crossed(0)),
        "step 0, rule reduce", "variable 'x' to be listed or fixed", "neither"),
    "reduce: not void by a variable that is only fixed": (
        infeasible(model(x=whole(1, 1), r=row(0, 1, x=1)), reduce([], [1], lower=[5], upper=[9])),
        "step 0, rule reduce", "the lower sides to hold", "5 for quantity 0, which has -1"),
    "reduce: not void by a variable that is listed, or cancels": (
        infeasible(model(x=whole(1, 0), y=whole(1, 0), r=row(0, 1, x=1, y=1)),
                   reduce([0], [[[2, 1], [1, -1]]], lower=[5, 0], upper=[9, 9])),
        "step 0, rule reduce", "the lower sides to hold", "5 for variable 'x', which has 1"),
    "reduce: the same in the objective": (
        no_better(model({"x": 1}, x=BIT), 0, reduce([], [], 1), bound([0, -1])),
        "step 0, rule reduce", "variable 'x' to be listed or fixed", "neither"),
    "reduce: a variable twice": (infeasible(SOME, reduce([0, 0], [])),
        "step 0, rule reduce", "each variable once", "variable 'x' twice"),
    "reduce: a row as a variable": (infeasible(SOME, reduce([2], [])),
        "step 0, rule reduce", "the index of a variable, from 0 to 1", "2"),
    "reduce: a tighter side": (
        infeasible(SOME, reduce([0], [], lower=[2], upper=[1]), crossed(0)),
        "step 0, rule reduce", "the lower sides to hold", "2 for variable 'x', which has 0"),
    "reduce: a side that does not exist": (
        infeasible(SOME, reduce([0, 1], [2], lower=[0, 0, 1], upper=[1, 1, 0]), crossed(2)),
        "step 0, rule reduce", "the upper sides to hold", "0 for quantity 2, which has null"),
    "reduce: one list of sides": (infeasible(SOME, reduce([0], [], lower=[0])),
        "step 0, rule reduce", "the upper sides as a list of 1 entries", "null"),
    "reduce: a stated side is not strict": (
        infeasible(model(x=real(0, 0)), lemma(0, "upper", 0),
                   reduce([0], [], lower=[0], upper=[0]), crossed(0)),
        "step 2, rule crossed", "sides of variable 'x' that leave no value", "0 and 0"),
    "reduce: a clause on a variable that is left out": (
        infeasible(SOME, EITHER, reduce([0], [], clauses=[0])),
        "step 1, rule reduce", "a clause on listed quantities", "a side of variable 'y'"),
    "reduce: a clause that is not listed": (
        infeasible(SOME, EITHER, reduce([0, 1], []), learn([], 0)),
        "step 2, rule learn", "a hint from 0 to -1", "0"),
    "reduce: a quantity from outside": (infeasible(SOME, reduce([0, 1], []), bound([3, 1])),
        "step 1, rule bound", "the index of a row, from 2 to 2", "3"),
    "reduce: a symmetry from outside": (
        infeasible(model(x=BIT, y=BIT, z=CLOSED), SWAP, reduce([0, 1, 2], []), split(0, 0),
                   crossed(2), image(1, 0)),
        "step 4, rule image", "the index of a symmetry, from 0 to -1", "0"),
    "reduce: a closed step from outside": (
        infeasible(SOME, split(0, -1), crossed(0), reduce([1], []), image(1)),
        "step 3, rule image", "the number of a step whose cases are all closed", "1"),
    # Inside, no decision leads to the closed step. Outside, x ≤ −1 does.
    "reduce: a closed step from inside": (
        infeasible(SOME, split(0, -1), reduce([0], []), step("define", terms=[]),
                   step("define", terms=[]), crossed(0), image(2)),
        "step 5, rule image", "the number of a step whose cases are all closed", "2"),
    "reduce: a symmetry from inside": (
        infeasible(model(x=BIT, y=BIT, z=BIT), split(2, -1), reduce([0, 1, 2], []), SWAP,
                   crossed(2), image(1, 0)),
        "step 4, rule image", "the index of a symmetry, from 0 to -1", "0"),
    "reduce: a symmetry that breaks a clause": (
        infeasible(SOME, learn([], [["0>=0", "1>=1"], []]), BY_CLAUSE[1], SWAP),
        "step 2, rule symmetry", "a clause that is the image of clause 0", "none"),
    "reduce: a symmetry that moves a strict bound": (
        infeasible(model(x=real(), y=real()), lemma(0, "upper", 0), reduce([0, 1], []), SWAP),
        "step 2, rule symmetry", "the strictness of variable 'x' at variable 'y'", "a difference"),
    "reduce: a symmetry that moves a strict row": (
        infeasible(model(x=real(None), y=real(None), r=row(-1, 1, x=1, y=-1)),
                   lemma(2, "upper", -1), reduce([0, 1], [2]), SWAP),
        "step 2, rule symmetry", "a row that is the image of quantity 2", "none"),
    "reduce: proximity with a clause": (infeasible(SOME, *BY_CLAUSE, cook(0, 0)),
        "step 2, rule proximity", "a model without clauses", "one with some"),
    "reduce: proximity with a strict side": (
        infeasible(model(x=real()), lemma(0, "upper", 0), reduce([0], [], 1), cook(0)),
        "step 2, rule proximity", "no strict side but the cut-off", "one of variable 'x'"),
    "reduce: proximity with an upper side of the objective": (
        infeasible(model(x=whole(None), r=row(None, -99, x=1)), reduce([0], [], 1), cook(0),
                   bound([1, 1])),
        "step 1, rule proximity", "no upper side of the objective", "one"),
    "reduce: proximity later": (infeasible(SOME, reduce([0, 1], [], 3), SWAP, cook(0, 0)),
        "step 2, rule proximity", "this rule as the first step only", "it later"),
    "reduce: a smaller model that is left open": (infeasible(SOME, reduce([], [])),
        "step 1", "a step for a case that is still open", "the end of the proof"),
    "reduce: void only inside": (
        infeasible(SOME, split(0, -1), reduce([0], []), learn([], [["0>=0"], []]), VOID, VOID),
        "step 4, rule bound", "a total below zero, or zero with a strict side", "0"),
}
# fmt: on

test_accepted, test_rejected = outcomes(ACCEPTED, REJECTED)


@table(
    "document, quantity, expected",
    {
        "dual fixing": (infeasible(SOME, shift(0, [0, 1])), 0, "1 and 1"),
        "a multiple of the direction": (infeasible(SOME, shift(0, [0, 3])), 0, "1 and 1"),
        "two steps of another integer": (infeasible(HALF, shift(1, [0, 2], [1, -1])), 1, "0 and 0"),
        "a real that makes a row tight": (
            infeasible(model(x=BIT, y=real(None), r=row("1/2", None, x=1, y=3)), shift(2, [1, -1])),
            2,
            "1/2 and 1/2",
        ),
        "a clause that holds": (
            infeasible(SOME, *BY_CLAUSE, shift(1, [1, 1]), shift(0, [0, -1])),
            0,
            "0 and 0",
        ),
        "a side that was forgotten": (
            infeasible(
                EXACTLY_ONE,
                reduce([0, 1], [2], lower=[0, 0, 1], upper=[None, 1, 1]),
                shift(1, [0, 1], [1, -1]),
            ),
            1,
            "0 and 0",
        ),
        "a row that is divided": (
            infeasible(model(x=whole(), y=whole(1, 1), r=row(2, 9, x=3, y=1)), reduce([0], [2])),
            1,
            "1 and 2",
        ),
    },
)
def test_the_sides_afterwards(document, quantity, expected):
    assert sides(document, quantity) == expected


def test_proximity_may_open_a_smaller_model():
    root = model(x=whole(), y=BIT)
    assert sides(infeasible(root, split(1, 0), reduce([0], [], 2), cook(0)), 0) == "0 and 9"


def test_the_steps_of_a_smaller_model_are_not_counted_outside():
    inner = [reduce([2], []), split(0, 0), crossed(0), crossed(0)]
    outer = [SWAP, split(0, 0), *inner, split(1, 0), image(2, 0), split(2, 0), crossed(2)]
    root = model(x=BIT, y=BIT, z=CLOSED)
    assert verdict(infeasible(root, *outer, image(4))).reason.endswith("found a weaker side")
    assert verdict(infeasible(root, *outer, image(7))).reason.endswith("closed, found 7")
