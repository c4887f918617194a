"""Published and independently computed optima. The benchmark runs the slow ones too."""

from fractions import Fraction

import pytest

import certify
from tests.shared import shared_cases

SLOW = ("ms_06", "bell5", "enigma", "misc03", "mod008", "p0201", "rgn", "stein27")


@pytest.mark.filterwarnings("ignore::certify.errors.ReadingWarning")
@pytest.mark.parametrize(
    ("path", "row"), shared_cases("models", lambda row: not any(s in row["model"] for s in SLOW))
)
def test_the_listed_answer(path, row):
    result = certify.solve(path)
    assert result.status == row["status"]
    assert result.objective == (Fraction(row["objective"]) if row["objective"] else None)
    assert certify.verify(result.certificate, path).verified
    if row["model"].startswith("deep/"):
        assert len(result.certificate.text.partition('"proof":')[2]) < 100_000
