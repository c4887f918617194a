"""A binary runs only while it matches its source, and the user is told when none does."""

import ast
from collections import Counter
from types import SimpleNamespace

import pytest

from certify.engine import kernels
from certify.engine.kernels import sources
from certify.engine.kernels.propagation.lists import Stack


@pytest.fixture
def install(monkeypatch):
    def with_binary(binary):
        monkeypatch.setattr(kernels, "_binary", binary)
        kernels._is_current.cache_clear()

    yield with_binary
    kernels._is_current.cache_clear()


def test_a_current_binary_runs_unless_the_numbers_are_too_large(install):
    install(lambda unit: SimpleNamespace(DIGEST=sources.digest(unit), Stack=list))
    assert (kernels.fastest(Stack), kernels.notice()) == (list, None)
    assert kernels.fastest(Stack, fits=False) is Stack


def test_a_stale_binary_cannot_hide_an_edited_source(install):
    install(lambda unit: SimpleNamespace(DIGEST=sources.digest(unit) + 1, Stack=list))
    assert kernels.fastest(Stack) is Stack
    assert "older than their source" in kernels.notice()


def test_without_a_binary_the_source_runs(install):
    install(lambda unit: None)
    assert kernels.fastest(Stack) is Stack
    assert "install a C compiler" in kernels.notice()


def test_the_user_is_told_once_and_only_when_a_binary_is_missed(install):
    install(lambda unit: None)
    told = []
    with kernels.noting(told.append):
        kernels.fastest(Stack, fits=False)
        assert not told
        kernels.fastest(Stack)
        kernels.fastest(Stack)
    kernels.fastest(Stack)
    assert told == [kernels.notice()]


@pytest.mark.parametrize("unit", sources.units())
def test_joining_a_unit_gives_no_name_two_meanings(unit):
    names = Counter()
    for statement in ast.parse(sources.code(unit)).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names[statement.name] += 1
        elif isinstance(statement, ast.Assign):
            names.update(n.id for t in statement.targets for n in ast.walk(t) if hasattr(n, "id"))
    assert max(names.values()) == 1
