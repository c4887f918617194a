"""Certificates in certificates/ must verify in every later release. Add to them; change none.

They are also the seeds for fuzzing.
"""

import json
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.checker import Limits, Unreadable, check
from certify.checker.proximity import THEOREMS
from certify.checker.rules import RULES
from certify.checker.verdict import STATUSES
from tests.checker.building import assert_verified, table
from tests.checker.mutations import garbled, mutated

FOLDER = Path(__file__).parent / "certificates"
TEXTS = {path.stem: path.read_text() for path in sorted(FOLDER.glob("*.json"))}
DOCUMENTS = {name: json.loads(text) for name, text in TEXTS.items()}
LIMITS = Limits(max_work=300_000)


@table("document", DOCUMENTS)
def test_it_verifies(document):
    assert_verified(document)


def test_they_cover_the_format():
    proofs = [document["proof"] for document in DOCUMENTS.values()]
    steps = [step for proof in proofs for step in proof.get("steps", [])]
    assert {document["claim"]["status"] for document in DOCUMENTS.values()} == set(STATUSES)
    assert set().union(*proofs) == {"steps", "ray", "witness", "basis", "path"}
    assert {step["theorem"] for step in steps if "theorem" in step} == set(THEOREMS)
    assert {(step["rule"], key) for step in steps for key, value in step.items() if value} == {
        (name, key)
        for name, rule in RULES.items()
        for key in ("rule", *rule.required, *rule.optional)
        if key != "part"  # takes a folder; see test_parts.py
    }


@pytest.mark.parametrize("level", ["structure", "text"])
@given(random=st.randoms(use_true_random=True))
def test_a_damaged_certificate_gets_a_verdict_and_proves_no_other_answer(level, random):
    for name in TEXTS:
        original = DOCUMENTS[name]
        if level == "text":
            text = garbled(TEXTS[name], random)
        else:
            part = random.choice(["model", "claim", "proof", "proof"])
            text = json.dumps(original | {part: mutated(original[part], random)})
        with suppress(Unreadable):
            found = check(text, limits=LIMITS)
            assert found.verified == (found.reason is None)
            assert found.verified or found.reason.isprintable()
            if found.verified and check(text, original["model"]).verified:
                assert_same_answer(found, original["claim"])


def assert_same_answer(found, claim):
    if "limit" not in (found.status, claim["status"]):
        assert found.status == claim["status"]
        assert Fraction(found.objective or 0) == Fraction(claim["objective"] or 0)
