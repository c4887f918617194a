"""Access to the reference collections that may lie beside the checkout."""

import csv
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_cases(collection, keep=lambda row: True):
    """Test parameters `(path, row)` for a collection's answers.tsv; one skip if it is absent."""
    answers = SHARED / collection / "answers.tsv"
    if not answers.exists():
        absent = pytest.mark.skip(reason=f"../shared/{collection} is not beside the checkout")
        return [pytest.param(None, None, marks=absent)]
    with answers.open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [
        pytest.param(answers.parent / row["model"], row, id=row["model"])
        for row in rows
        if keep(row)
    ]
