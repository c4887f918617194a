"""Files that a release wrote open in every later one. Add samples; change none."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify.checker import check, limits
from certify.cli import main

HERE = Path(__file__).parent
CERTIFICATES = sorted(HERE.glob("certify-[0-9]*/*.json"))


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_a_certificate_proves_its_claim(path):
    claim = json.loads(path.read_text())["claim"]
    verdict = certify.verify(path, certify.read(path))
    assert verdict[:4] == (True, claim["status"], claim["objective"], claim.get("bound"))


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_a_certificate_is_explained(path):
    assert main(["explain", str(path)]) == 0


def test_a_proof_in_parts_verifies_and_joins(tmp_path):
    folder, whole = HERE / "certify-3/parts", tmp_path / "whole.json"
    verdict = certify.verify(folder)
    assert (*verdict[:3], verdict.parts) == (True, "optimal", "1", 3)
    assert main(["convert", str(folder), "-o", str(whole)]) == 0
    assert check(whole.read_text()) == verdict


def test_padding_still_earns_work(monkeypatch):
    """The file was written with the default limit lowered as here, so that its check is quick."""
    padded = (HERE / "certify-2/change-padded.json").read_text()
    bare = padded.rstrip() + "\n"
    monkeypatch.setattr(limits, "BASE_WORK", -limits.WORK_PER_CHARACTER * len(bare))
    assert check(padded).verified and check(bare).limit_reached


def test_a_model_opens_whole():
    model = certify.read(HERE / "certify-model-1.json")
    assert model == certify.read(HERE.parents[1] / "data/production.lp")
    assert model.rows[1].lower == Fraction("140.25")
