"""A pytest plugin that gives certify-verified every certificate that the tests check in Python.

    python -m pytest -p tests.side_by_side tests/checker

A test fails if the two disagree, so each false certificate in the tests is tried on both.
"""

import sys
from collections import Counter
from pathlib import Path

import pytest

from certify import checker
from certify.checker import check, check_folder
from certify.checker.rules import RULES
from tests.formal import PROGRAM, assert_agrees

_compared = Counter()


def pytest_configure():
    if not PROGRAM.exists():
        raise pytest.UsageError("run `make -C proofs/coq` first")
    module = sys.modules[check.__module__]
    in_python, rules = module.check_metered, dict(RULES)

    def in_both(text, model, meter):
        verdict = in_python(text, model, meter)
        decided = verdict.verified or not (verdict.limit_reached or model is not None)
        if decided and rules == RULES:  # some tests switch a rule off, to show that it matters
            assert_agrees(text, verdict)
            _compared["verified" if verdict.verified else "rejected"] += 1
        return verdict

    def folder_in_both(main, model=None, limits=None):
        verdict = check_folder(main, model, limits)
        if verdict.verified or not (verdict.limit_reached or model is not None):
            main = Path(main, "main.json") if Path(main).is_dir() else Path(main)
            assert_agrees(main.read_text("utf-8"), verdict, main.parent)
            _compared["in parts"] += 1
        return verdict

    module.check_metered, checker.check_folder = in_both, folder_in_both


def pytest_terminal_summary(terminalreporter):
    if _compared:  # parallel workers keep their own counts
        terminalreporter.write_line(f"certify-verified was compared on {dict(_compared)}")
