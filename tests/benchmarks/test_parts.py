"""The benchmark of proofs in parts."""

from pathlib import Path

import pytest

from benchmarks.parts.__main__ import main
from benchmarks.parts.replay import Order, makespan

ORDERS = [
    Order("top", "", "solve", 2),
    Order("a", "top", "solve", 1),
    Order("b", "top", "solve", 7),
    *(Order(name, "a", "solve", 4) for name in "cde"),
    Order("a", "top", "seal", 0.5),
]


@pytest.mark.parametrize(("workers", "seconds"), [(1, 22.5), (2, 13.5), (3, 11.5), (256, 9)])
def test_a_replay_waits_for_divisions_and_seals(workers, seconds):
    assert makespan(ORDERS, workers) == seconds


def test_a_quick_model_has_no_parts_and_no_estimate(capsys):
    main([str(Path(__file__).parents[2] / "data/shop.lp")])
    printed = capsys.readouterr().out
    assert "| `shop` | optimal 33 |" in printed and "Estimate" not in printed
