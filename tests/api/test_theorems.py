"""A theorem that somebody sends is true if it verifies, whatever stands below its statement."""

import json
import shutil
from pathlib import Path

import pytest

from certify.api import theorems
from certify.api.formal import verify_formally
from certify.api.theorems import verify_theorem
from certify.checker import Limits
from certify.errors import InputError
from certify.formats.coq import read_theorem, render_theorem
from certify.formats.json_reader import from_document
from tests.formal import FOLDER, needs_coq

TESTS = Path(__file__).resolve().parents[1]
GAP = (TESTS / "checker/certificates/limit-with-gap.json").read_text("utf-8")
MODEL = json.loads(GAP, parse_int=str)["model"]
HONEST = "".join(render_theorem(json.loads(GAP)))
FALSE = HONEST.replace("(Some 14)", "(Some 18)")

EVIDENCE, THEOREM = "Definition the_evidence", "Theorem the_claim_holds"
SHADOW = (
    "Module Meaning. Definition holds (_ : model string) (_ : claim string) := True. End Meaning."
)
FORGERIES = {
    "a word redefined": (EVIDENCE, f"{SHADOW}\n{EVIDENCE}"),
    "a command after the evidence": (THEOREM, f"Axiom cheat : False.\n{THEOREM}"),
    "a command inside the evidence": ("None |}.\n\nTh", "None |}. Axiom cheat : False.\n\nTh"),
    "a tactic inside the evidence": ("witnessed := None", "witnessed := ltac:(exact None)"),
    "a comment inside the evidence": ("witnessed := None", "witnessed := None (* . *)"),
    "another theorem": ("Meaning.holds the_model the_claim.", "True."),
    "no proof": ("Qed.", "Admitted."),
    "more at the end": ("Print Assumptions the_claim_holds.\n", "Print Assumptions I.\n"),
    "a notation in the statement": (
        "Open Scope Q_scope.",
        'Open Scope Q_scope. Notation "18" := 1.',
    ),
    "arithmetic in the statement": ("(Some 18)", "(Some (18 - 4))"),
    "a statement in a comment": ("Written by certify.", "Definition the_claim := Infeasible."),
    "a second claim": ("Definition the_claim", "Definition the_claim := 0.\nDefinition the_claim"),
    "an unseen letter": ('variable_name := "', 'variable_name := "\ufe0f'),
    "a number for a list": ("variables :=", "variables := 3"),
    "no denominator": ("(Some 18)", "(Some (18 # 0))"),
}


@pytest.mark.parametrize("old, new", FORGERIES.values(), ids=FORGERIES)
def test_a_forgery_is_rejected_before_coq_runs(old, new, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert old in FALSE
    verdict = verify_theorem(FALSE.replace(old, new), None, Limits())
    assert (verdict.verified, verdict.limit_reached) == (False, False)


def test_a_rejection_names_the_line():
    line = 1 + HONEST.split("\n").index("Qed.")
    reason = verify_theorem(HONEST.replace("Qed.", "Admitted."), None, Limits()).reason
    assert reason.startswith(f"line {line}: expected 'Qed.")


def test_the_theorem_must_be_about_the_users_model():
    other = from_document(MODEL | {"constant": "11"})
    assert "objective constant" in verify_theorem(HONEST, other, Limits()).reason


def test_a_missing_coq_is_bad_usage(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="make -C proofs/coq"):
        verify_theorem(HONEST, None, Limits())


def test_the_axioms_are_those_of_the_build():
    assert {"Axioms:", *theorems.AXIOMS} == set((FOLDER / "assumptions.txt").read_text().split())


@needs_coq
def test_an_honest_theorem_verifies():
    verdict, confirmed_by = verify_formally(HONEST, from_document(MODEL), Limits())
    assert (verdict[:4], confirmed_by) == ((True, "limit", "18", "14"), ("coq",))


@needs_coq
def test_a_theorem_of_an_earlier_release_verifies():
    text = (TESTS / "released/theorem.v").read_text("utf-8")
    assert verify_theorem(text, None, Limits())[:2] == (True, "infeasible")


@needs_coq
def test_damaged_proofs_say_nothing_of_the_theorem(tmp_path, monkeypatch):
    shutil.copy(FOLDER / "theories/Names.vo", tmp_path)
    monkeypatch.setattr(theorems, "_theories", lambda: tmp_path)
    with pytest.raises(InputError, match="make -C proofs/coq"):
        verify_theorem(HONEST, None, Limits())


@needs_coq
def test_a_false_claim_is_rejected():
    verdict = verify_theorem(FALSE, None, Limits())
    assert verdict.reason == "the checker in Coq does not accept the evidence for this claim"


@needs_coq
def test_evidence_could_not_redefine_the_statement_even_if_it_held_commands(monkeypatch):
    theorem = read_theorem(FALSE)
    theorem.libraries["Evidence.v"] += (
        "Module Certify. Module Meaning. Definition holds (_ _ : Prop) := True. End Meaning.\n"
        "End Certify. Global Notation the_claim := True. Axiom cheat : False.\n"
    )
    monkeypatch.setattr(theorems, "read_theorem", lambda text: theorem)
    assert "does not accept the evidence" in verify_theorem(FALSE, None, Limits()).reason


@needs_coq
def test_coq_is_held_to_the_limit_on_memory():
    assert verify_theorem(HONEST, None, Limits(max_memory=10**8)).limit_reached
