"""The methods that a user can name. Each module is loaded when its method starts."""

from collections.abc import Callable
from importlib import import_module

from certify.engine.search import Search, Strategy
from certify.engine.simplex import Tableau

# A method starts from the optimal root tableau, whose vertex is not a solution.
Method = Callable[[Search, Tableau], Strategy]


def _on_demand(module: str, function: str) -> Method:
    def method(search: Search, root: Tableau) -> Strategy:
        start: Method = getattr(import_module(f"certify.engine.{module}"), function)
        return start(search, root)

    return method


METHODS: dict[str, Method] = {
    "auto": _on_demand("portfolio", "automatic"),
    "residues": _on_demand("programmes", "by_residues"),
    "sweep": _on_demand("programmes", "by_sweep"),
    "frontier": _on_demand("programmes", "by_frontier"),
    "split": _on_demand("splits", "split_variables"),
    "cut": _on_demand("cut.driver", "branch_and_cut"),
    "lattice": _on_demand("lattice", "split_lattice"),
    "lenstra": _on_demand("lenstra", "lenstra"),
    "papadimitriou": _on_demand("papadimitriou", "papadimitriou"),
    "paper": _on_demand("paper", "paper"),
}

# The methods that can keep to the rules that VIPR can express.
ELEMENTARY = ("auto", "split", "cut", "lattice", "lenstra")
