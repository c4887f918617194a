"""The hot loops: plain Python over flat arrays, which `pip install` also compiles.

Each folder here is a *unit*. The `.pxd` beside a module gives its C types. `sources.py` joins a
unit's modules, and `setup.py` compiles them to one binary, `_compiled`, in that folder. An import
always gives the source, and `fastest` gives its compiled twin. The two take the same steps and
count the same work, so the certificate does not depend on which one ran.

A compiled kernel computes in int64 and tests for no overflow. Each kernel says which bound its
numbers must keep, and its caller proves that bound or runs the source, with Python's integers.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from certify.engine.kernels import sources

_Kernel = TypeVar("_Kernel", bound=Any)

_MISSING = (
    "certify's kernels are not compiled, so large models will be slow; "
    "install a C compiler, and then certify again"
)
_STALE = (
    "certify's compiled kernels are older than their source, so the source runs and large models "
    "will be slow; run `python setup.py build_ext --inplace`"
)

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def fastest(kernel: _Kernel, fits: bool = True) -> _Kernel:
    """The compiled twin of a class or function, if there is one and the numbers fit."""
    unit = kernel.__module__.split(".")[-2]
    if fits and _is_current(unit):
        twin: _Kernel = getattr(_binary(unit), kernel.__name__)
        return twin
    if fits and (tell := _listener.get()) is not None:
        _listener.set(None)
        if (message := notice()) is not None:
            tell(message)
    return kernel


@contextmanager
def noting(tell: Callable[[str], None]) -> Iterator[None]:
    """`tell` gets the `notice` once, as soon as a kernel is wanted that cannot run compiled."""
    token = _listener.set(tell)
    try:
        yield
    finally:
        _listener.reset(token)


def notice() -> str | None:
    """What the user should be told, if a kernel cannot run compiled."""
    for unit in sources.units():
        if not _is_current(unit):
            return _MISSING if _binary(unit) is None else _STALE
    return None


@cache
def _binary(unit: str) -> ModuleType | None:
    try:
        return import_module(f"{__name__}.{unit}._compiled")
    except ImportError:
        return None


@cache
def _is_current(unit: str) -> bool:
    binary = _binary(unit)
    return binary is not None and sources.digest(unit) == binary.DIGEST
