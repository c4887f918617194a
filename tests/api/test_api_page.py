import doctest
from pathlib import Path


def test_the_examples_of_the_api_page(monkeypatch):
    monkeypatch.chdir(Path(__file__).resolve().parents[2])
    failed, attempted = doctest.testfile("docs/api.md", module_relative=False, encoding="utf-8")
    assert attempted and not failed
