"""An exact solver for integer programs whose every answer comes with a certificate.

Names are loaded on first use, so that importing `certify.checker` loads none of the solver.
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from certify.api import Result, read, solve, verify
    from certify.arrays import milp
    from certify.certificate import Certificate
    from certify.checker import Verdict
    from certify.errors import InputError, ReadingWarning
    from certify.model import Model, Row, Variable
    from certify.pictures import graph

__version__ = "0.1.0"

_HOMES = {
    "api": ("Result", "read", "solve", "verify"),
    "arrays": ("milp",),
    "certificate": ("Certificate",),
    "checker": ("Verdict",),
    "errors": ("InputError", "ReadingWarning"),
    "model": ("Model", "Row", "Variable"),
    "pictures": ("graph",),
}
__all__ = [
    "Certificate",
    "InputError",
    "Model",
    "ReadingWarning",
    "Result",
    "Row",
    "Variable",
    "Verdict",
    "graph",
    "milp",
    "read",
    "solve",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"certify.{module}"), name)
        raise AttributeError(f"module 'certify' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
