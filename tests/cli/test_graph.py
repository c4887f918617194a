from pathlib import Path

import networkx as nx
import pytest

from certify.cli import main

ROOT = Path(__file__).resolve().parents[2]
CHANGE = str(ROOT / "data/change.lp")


def test_graphml_and_dot_hold_the_same_graph(tmp_path, capsys):
    for name in ("g.graphml", "g.dot"):
        assert main(["graph", CHANGE, "-o", str(tmp_path / name)]) == 0
    network = nx.read_graphml(tmp_path / "g.graphml")
    lines = (tmp_path / "g.dot").read_text().splitlines()
    assert {tuple(line.split()[:3:2]) for line in lines if " -> " in line} == set(network.edges)
    assert sum(marked for _, _, marked in network.edges(data="on_path")) == 4
    assert "optimal, objective 12" in capsys.readouterr().out


def test_a_cut_is_announced(tmp_path, capsys):
    assert main(["graph", CHANGE, "-o", str(tmp_path / "g.SVG"), "--max-nodes", "9"]) == 0
    assert "Cut down" in capsys.readouterr().out
    assert "Cut down" in (tmp_path / "g.SVG").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([CHANGE, "-o", "g.png"], 2, "does not end in .svg"),
        ([CHANGE, "-o", "nowhere/g.svg"], 2, "folder does not exist"),
        ([CHANGE, "-o", "g.svg", "--max-nodes", "1"], 2, "at least 2"),
        ([CHANGE, "-o", "g.svg", "--time-limit", "0"], 3, "time limit"),
        (["absent.lp", "-o", "g.svg"], 2, "absent.lp: no such file"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, capsys, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    assert main(["graph", *arguments]) == status
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
