"""Proofs in parts for tests."""

import json

from tests.checker.building import bound, certificate, model, no_better, reduce, row, split, whole


def saved(folder, **files):
    """Write each document as NAME.json, and return the path of main.json."""
    folder.mkdir(exist_ok=True)
    for name, document in files.items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    return folder / "main.json"


def _knapsack(capacity, **weights):
    items = {name: whole(0, 1) for name in weights}
    return model(dict.fromkeys(weights, 1), **items, r=row(None, capacity, **weights))


# At most one of three items fits. `a` has x = 0, `b` has x = 1, and `c` has x = 0 and y = 1.
NESTED = {
    "main": certificate(
        _knapsack(4, x=2, y=3, z=4),
        "optimal",
        {
            "steps": [
                split(0, 0),
                reduce([1, 2], [3], 4, part="a.json"),
                reduce([1, 2], [3], 4, part="b.json"),
            ]
        },
        "1",
        {"x": 1, "y": 0, "z": 0},
    ),
    "a": no_better(
        _knapsack(4, y=3, z=4), 1, split(0, 0), bound([3, -1]), reduce([1], [2], 3, part="c.json")
    ),
    "b": no_better(_knapsack(2, y=3, z=4), 0, bound([2, 1], [3, -3])),
    "c": no_better(_knapsack(1, z=4), 0, bound([1, 1], [2, -1])),
}
