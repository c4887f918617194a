"""Folders of models: the generated collection, and any folder with an answers.tsv."""

import csv
from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatch
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks import generators as g
from certify.formats import render_model
from certify.formats.output import write_atomically
from certify.model import Model

Recipe = Callable[[Random], Model]


def recipe(generator: Callable[..., Model], *arguments: object) -> Recipe:
    return lambda random: generator(random, *arguments)


RECIPES: dict[str, Recipe] = {
    "deep/coins-n12-b1e12": recipe(g.coins, 12, 10**12),
    **{
        f"deep/m{m}-n{n}-b1e{power}": recipe(g.standard, m, n, delta, 10**power)
        for m, n, delta, power in [
            (1, 200, 10**4, 9), (1, 1000, 10**6, 12), (1, 1000, 10**6, 100), (2, 200, 300, 9),
            (3, 50, 30, 9), (3, 50, 30, 100), (3, 200, 100, 9), (3, 2000, 100, 9),
            (4, 60, 20, 8), (6, 60, 10, 8),
        ]
    },
    "deep/signed-m3-n40-b1e9": recipe(g.signed, 3, 40, 20, 10**9),
    "deep/signed-m4-n40-b1e30": recipe(g.signed, 4, 40, 12, 10**30),
    "shallow/m1-n300": recipe(g.shallow, 1, 300, 10**5, 12),
    "shallow/m2-n200": recipe(g.shallow, 2, 200, 300, 12),
    "shallow/m3-n50": recipe(g.shallow, 3, 50, 30, 6),
    "shallow/m5-n60": recipe(g.shallow, 5, 60, 10, 13),
    "shallow/signed-m3-n40": recipe(g.signed, 3, 40, 20, 1),
    "bounded/m1-n500-u1e9": recipe(g.bounded, 1, 500, 10**4, 10**9),
    "bounded/m2-n100-u1": recipe(g.bounded, 2, 100, 50, 1),
    "bounded/m2-n100-u1e6": recipe(g.bounded, 2, 100, 100, 10**6),
    "bounded/m3-n60-u5": recipe(g.bounded, 3, 60, 20, 5),
    "mixed/m1-n50-l2": recipe(g.mixed, 1, 50, 5000, 10**9, 2),
    "mixed/m2-n40-l2": recipe(g.mixed, 2, 40, 50, 10**8, 2),
    "mixed/m3-n30-l3": recipe(g.mixed, 3, 30, 20, 10**8, 3),
    **{
        f"modular/n{n}-rows{n + extra + 1}": recipe(g.modular, n, extra, determinant, 10**power)
        for n, extra, determinant, power in [
            (10, 0, 5, 3), (30, 1, 36, 6), (40, 0, 31, 6), (60, 2, 84, 6),
            (100, 0, 241, 9), (200, 0, 37, 30),
        ]
    },
    **{f"frobenius/decomposable-n{n}": recipe(g.frobenius, n, True, True) for n in (5, 6, 8)},
    **{f"frobenius/infeasible-n{n}": recipe(g.frobenius, n, True, False) for n in (5, 8)},
    **{f"frobenius/random-n{n}": recipe(g.frobenius, n, False, True) for n in range(6, 11)},
    **{
        f"knapsack/correlation-{kind}-n{n}": recipe(g.knapsack, n, kind)
        for kind in ("none", "weak", "strong")
        for n in (1000, 10_000)
    },
    "knapsack/jooken-n400": recipe(g.jooken, 400, 10, 40, 100),
    "knapsack/jooken-n1000": recipe(g.jooken, 1000, 14, 300, 10_000),
    "knapsack/unbounded-sorted": recipe(g.unbounded, 2000, "sorted", 100, 9200, 850_000),
    "knapsack/unbounded-rising": recipe(g.unbounded, 5000, "rising", 5000, 105_000, 5 * 10**6),
    "knapsack/unbounded-saw": recipe(g.unbounded, 10_000, "saw", 10_000, 110_000, 600_000),
    "knapsack/unbounded-strong": recipe(g.unbounded, 10_000, "strong", 10_000, 20_000, 6 * 10**6),
    **{
        f"mknap/m{m}-n{n}": recipe(g.mknap, m, n, delta, correlated)
        for m, n, delta, correlated in [
            (10, 10, 280, True), (10, 20, 240, True), (5, 39, 310, True), (5, 50, 310, True),
            (30, 60, 999, False), (2, 28, 170, False), (5, 90, 99, False),
        ]
    },
    "toric/m2-n4": recipe(g.toric, 2, 4, 25, 5),
    **{f"toric/m4-n13-x{size}": recipe(g.toric, 4, 13, 23, size) for size in (3, 20, 100)},
    **{f"market/m{m}": recipe(g.market, m, 99, False) for m in (3, 4, 5)},
    **{f"market/planted-m{m}": recipe(g.market, m, 99, True) for m in (3, 4, 5, 6)},
}  # fmt: skip


class Case(NamedTuple):
    """A model and its answer. With an empty status, the answer is not known."""

    name: str
    path: Path
    status: str = ""
    objective: str = ""


def is_chosen(name: str, patterns: Sequence[str]) -> bool:
    """A pattern is a family, or a model's name with wildcards and without its extension."""
    forms = (name, name.partition("/")[0], name.rpartition(".")[0])
    return not patterns or any(fnmatch(form, pattern) for form in forms for pattern in patterns)


def write_model(path: Path, model: Model) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, render_model(model, "lp"))


def generate(folder: Path, seed: int, patterns: Sequence[str] = ()) -> list[Case]:
    """Each model depends on the seed and on its own name only."""
    cases = []
    for stem, make in RECIPES.items():
        if is_chosen(name := f"{stem}.lp", patterns):
            write_model(folder / name, make(Random(f"{seed} {stem}")))
            cases.append(Case(name, folder / name))
    return cases


def load(folder: Path, patterns: Sequence[str] = ()) -> list[Case]:
    return [
        Case(row["model"], folder / row["model"], row["status"], row["objective"])
        for row in read_table(folder / "answers.tsv")
        if is_chosen(row["model"], patterns)
    ]


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


def table_line(cells: Iterable[object]) -> str:
    return "\t".join(map(str, cells)) + "\n"
