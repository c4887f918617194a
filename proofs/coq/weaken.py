"""Show that the proofs guard the checks: make each check unsound in a copy, and see the build fail.

make -C proofs/coq && python proofs/coq/weaken.py
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent

# What would be accepted; the file; its text as it stands; and as weakened.
WEAKENINGS = [
    (
        "a `bound` whose total is zero and not strict",
        "Budgets.v",
        "implies (Some (total b)) (less_than 0)",
        "implies (Some (total b)) (at_most 0)",
    ),
    (
        "a `split` on a continuous quantity",
        "Tree.v",
        "require integral (lookup n q);",
        "require is_quantity n q;",
    ),
    (
        "a `narrow` that rounds a continuous variable's side inwards",
        "Narrow.v",
        "| None => Qceiling (plus",
        "| None => Qfloor (plus",
    ),
    (
        "a `symmetry` that swaps an integer variable with a continuous one",
        "Symmetry.v",
        "eqb (integral e) (integral e')",
        "eqb (integral e) (integral e)",
    ),
    (
        "a `sweep` whose end is listed at too high a cost",
        "Sweep.v",
        "(snd e <=? spent)",
        "(snd e <=? spent + 1)",
    ),
    (
        "a `residues` that overlooks a path which costs exactly the allowance",
        "Ball.v",
        "(room <? paid a + paid b)",
        "(room <=? paid a + paid b)",
    ),
    (
        "a clause that gives a side while another side is still open",
        "Clauses.v",
        "if all_fail n c then grant n e l else n",
        "if all_fail n c then grant n e l else grant n e l",
    ),
    (
        "a `learn` that denies more than the opposite of a side",
        "Learn.v",
        "strict := negb (strict (stated l))",
        "strict := true",
    ),
    (
        "a hint whose side is strict though no other weighed side is",
        "Propagation.v",
        "strict := 0 <? strict_sides b",
        "strict := 0 <=? strict_sides b",
    ),
    (
        "a `shift` that leaves the integers",
        "Shift.v",
        "change mod delta =? 0",
        "change mod 1 =? 0",
    ),
    (
        "a `shift` that works against a lower side",
        "Shift.v",
        "[true; false].",
        "[true].",
    ),
    (
        "a `shift` that works against a clause",
        "Shift.v",
        "existsb (holds_already n) c)\n",
        "existsb (fun _ => true) c)\n",
    ),
    (
        "an `image` that leans on a `shift`",
        "Tree.v",
        "Some (refute n None w)",
        "Some (refute n path w)",
    ),
    (
        "a `reduce` that puts in a variable which is not fixed",
        "Reduce.v",
        "require Qle_bool (limit u) (- limit l);",
        "require Qle_bool (- limit l) (limit u);",
    ),
    (
        "a `reduce` that is void by a variable which is only fixed",
        "Reduce.v",
        "negb (Qle_bool (- limit l) (limit u))",
        "Qle_bool (limit u) (- limit l)",
    ),
    (
        "a `reduce` that states a tighter side than it has",
        "Reduce.v",
        "allows e false low && allows e true high",
        "allows e false low && allows e false low",
    ),
    (
        "a part whose model is tighter than its node",
        "Parts.v",
        "refines r (fit_clauses n) &&",
        "refines n (fit_clauses r) &&",
    ),
    (
        "a part whose own proof is wrong",
        "Parts.v",
        "Rejected fault => Some fault",
        "Rejected fault => None",
    ),
    (
        "a `reduce` that states a tighter cut-off than it has",
        "Reduce.v",
        "(objective_of m)) false (less_than (- v))",
        "(objective_of m)) false (at_most (- v))",
    ),
    (
        "a `symmetry` that breaks the order of a set",
        "Symmetry.v",
        "(width =? 1)%nat && is_rearranged",
        "(width =? 2)%nat && is_rearranged",
    ),
    (
        "a set that makes the neighbour of a member zero",
        "Clauses.v",
        "make_zero (skipn (pred width) others)",
        "make_zero (skipn 0 others)",
    ),
    (
        "an indicator that acts on the wrong value",
        "Choices.v",
        "(alone z) when_one (",
        "(alone z) (negb when_one) (",
    ),
    (
        "a ray that leaves its case",
        "Solutions.v",
        "(evaluate (left_side i) r)) 0)",
        "(evaluate (left_side i) r)) 1)",
    ),
    (
        "a list that overlooks solutions which are only just good enough",
        "Lists.v",
        "(at_most (limit_at m worst))",
        "(less_than (limit_at m worst))",
    ),
    (
        "a list with a solution twice",
        "Lists.v",
        "negb (existsb (same_vector k) alike)",
        "negb (existsb (fun _ => false) alike)",
    ),
    (
        "a `shift` in a list up to symmetry",
        "Lists.v",
        "may_shift_to := fun _ => false",
        "may_shift_to := fun _ => true",
    ),
]


def broken_proof(name: str, check: str, weakened: str) -> str | None:
    """The lemma whose proof fails, if the build gets as far as a proof and fails there."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(FOLDER, Path(scratch) / "coq"))
        file = copy / "theories" / name
        text = file.read_text("utf-8")
        if text.count(check) != 1:
            sys.exit(f"{name} no longer holds this check once: {check}")
        file.write_text(text.replace(check, weakened), "utf-8")
        done = subprocess.run(["make", "-s", "-C", copy], capture_output=True, text=True)
        error = re.search(r'File "(.+?)", line (\d+).*\nError', done.stderr)
        if error is None:
            return None
        before = "\n".join((copy / error[1]).read_text("utf-8").split("\n")[: int(error[2])])
        kind, lemma = re.findall(r"(Lemma|Theorem|Definition|Fixpoint) (\w+)", before)[-1]
        return lemma if kind in ("Lemma", "Theorem") else None


def main() -> int:
    unguarded = 0
    for accepted, *change in WEAKENINGS:
        lemma = broken_proof(*change)
        unguarded += lemma is None
        print(f"{accepted}: {f'{lemma} fails' if lemma else 'NO PROOF FAILS'}", flush=True)
    return int(unguarded > 0)


if __name__ == "__main__":
    sys.exit(main())
