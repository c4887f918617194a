"""Proofs in parts for tests."""

import json

from certify import solve
from certify.formats.json_reader import from_document
from tests.checker.building import (
    bound,
    certificate,
    changed,
    infeasible,
    model,
    no_better,
    real,
    reduce,
    row,
    split,
    whole,
)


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


# Its one part is not needed, since the value that would be put in for x is no value of x.
VOID = infeasible(model(x=whole(1, 0)), reduce([], [0], part="a.json"))


def escaped(document):
    """JSON in which a search for the key `part`, or for a part's name, finds neither."""
    return json.dumps(document).replace('"part"', '"p\\u0061rt"').replace(".json", "\\u002Ejson")


def random_model(random):
    """A small knapsack with a second row, a real variable, and some that presolve can shift."""
    names = [f"x{j}" for j in range(6)]
    variables = {name: whole(0, random.randint(1, 3)) for name in names} | {"y": real(0, 2)}
    objective = {name: random.randint(-2, 9) for name in random.sample([*variables], 6)}
    rows = {
        f"r{i}": row(None, random.randint(6, 25), **{v: random.randint(0, 9) for v in variables})
        for i in range(2)
    }
    return model(objective, random.choice(["max", "max", "min"]), **variables, **rows)


def in_parts(whole_model, random, name="main", depth=2):
    """The documents of a proof, by name. Each part proves its own optimum, which may be lower."""

    method = random.choice(["auto", "auto", "cut", "split"])
    solved = solve(from_document(json.loads(json.dumps(whole_model), parse_int=str)), method=method)
    document, variables = json.loads(solved.certificate.text), whole_model["variables"]
    if not depth or (name != "main" and random.random() < 0.4):
        return {name: document}
    j = random.choice([j for j, v in enumerate(variables[:-1]) if v["lower"] < v["upper"]])
    at, count = variables[j]["lower"], len(variables)
    files, steps = {name: document}, [split(j, at)]
    for case, (side, value) in enumerate((("upper", at), ("lower", at + 1))):
        part = f"{name}-{case}"
        steps.append(reduce([*range(count)], [count, count + 1], count + 2, part=f"{part}.json"))
        smaller = changed(whole_model, f"variables.{j}.{side}", value)
        files |= in_parts(smaller, random, part, depth - 1)
    document.update(format="certify/3", proof={"steps": steps})
    return files
