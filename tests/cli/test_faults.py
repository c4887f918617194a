"""A slip in certify is never printed as verified. It ends in one message, and leaves evidence."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify.api import duals, solving
from certify.batch import performing
from certify.engine import run as engine
from certify.formats.vipr import writer
from certify.supervision.running import run_here
from certify.supervision.workers import Worker
from tests.cli.test_hard_limits import stalled
from tests.stalls import CHANGE

# The optimum is 3, at x = 3 and at y = 3 alike. The LP's is 5/2.
MODEL = "Minimize\n x + y\nSubject To\n r: 2 x + 2 y >= 5\nGeneral\n x y\nEnd\n"
WORSE = {"status": "limit", "objective": "4", "solution": {"x": "4", "y": "0"}, "bound": "3"}
HONEST = engine.run


def of_answer(**fields):
    return lambda *arguments: HONEST(*arguments)._replace(**fields)


def of_text(old, new):
    def slip(*arguments):
        answer = HONEST(*arguments)
        assert old in answer.certificate
        return answer._replace(certificate=answer.certificate.replace(old, new))

    return slip


def another_model(model, *rest):
    """A true answer with a valid certificate, to a question that nobody asked."""
    return HONEST(model._replace(constant=1), *rest[:3])


def another_optimum(*arguments):
    answer = HONEST(*arguments)
    return answer._replace(solution=answer.solution[::-1])


SLIPS = {
    "about another model": another_model,
    "another solution": another_optimum,
    "too few or too many": of_answer(solution=[3]),
    "the status 'optimal', and not 'infeasible'": of_answer(status="infeasible"),
    "the objective '3', and not '2'": of_answer(objective=2),
    "the bound '3', and not '4'": of_answer(bound=4),
    "objective value": of_text('"objective":"3"', '"objective":"2"'),
    "not JSON": of_text('"proof":', '"proof"'),
}


@pytest.fixture(autouse=True)
def model(command, monkeypatch):
    Path("m.lp").write_text(MODEL)

    def in_this_process(job, _worker, _deadline, presses, hear):
        return run_here(job, presses, hear)

    monkeypatch.setattr(performing, "supervise", in_this_process)


def assert_reported(report, errors, cause):
    assert (report["verified"], report["status"]) == (False, None)
    assert "a fault in certify" in report["error"] and cause in report["error"]
    assert report["fault_file"] in report["error"] and errors.count("\n") == 1
    assert not list(Path().glob("p.*"))
    return Path(report["fault_file"]).read_text()


@pytest.mark.parametrize("cause", SLIPS)
@pytest.mark.parametrize("line", ["solve m.lp -o p.json", "solve m.lp -o out/"])
def test_a_slip_of_the_engine(command, monkeypatch, line, cause):
    monkeypatch.setattr(solving, "run", SLIPS[cause])
    assert '"claim"' in assert_reported(*command(f"{line} --json", 4), cause)


@pytest.mark.parametrize("cause", SLIPS)
def test_from_python(monkeypatch, cause):
    monkeypatch.setattr(solving, "run", SLIPS[cause])
    with pytest.raises(certify.UnconfirmedAnswer, match=cause) as caught:
        certify.solve("m.lp")
    assert Path(caught.value.fault_file).read_text() == caught.value.certificate


def test_in_a_solve_on_the_way(command, monkeypatch):
    monkeypatch.setattr(solving, "run", another_model)
    assert_reported(*command("conflict m.lp --json", 4), "about another model")
    assert "about another model" in command("graph m.lp -o g.svg", 4)[1]


def test_in_a_rescue():
    with stalled("with_another_model", "solve", CHANGE, "-o", "p.json", "--json") as process:
        output, errors = process.communicate(timeout=60)
    assert process.returncode == 4
    assert_reported(json.loads(output), errors, "about another model")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda document: document["model"]["rows"][0].update(upper="60"), "another model"),
        (lambda document: document["claim"].update(WORSE), "another claim"),
    ],
)
def test_in_the_translation_to_vipr(command, monkeypatch, change, cause):
    def translation(document):
        change(copy := json.loads(json.dumps(document)))
        return honest(copy)

    honest = writer.to_vipr
    monkeypatch.setattr(writer, "to_vipr", translation)
    assert "RTP" in assert_reported(*command("solve m.lp -o p.vipr --json", 4), cause)
    with pytest.raises(certify.UnconfirmedAnswer, match=cause):
        certify.solve("m.lp", vipr=True).certificate.save("p.vipr")


@pytest.mark.parametrize(
    ("text", "key", "wrong"),
    [
        ("Min\n x\nst\n r: 2 x >= 5\nEnd", "duals", {"duals": {"r": 1}}),
        ("Min\n x\nst\n r: 2 x >= 5\nEnd", "duals", {"reduced_costs": {"x": 1}}),
        ("Min\n x\nst\n r: 2 x >= 5\nEnd", "duals", {"duals": {}, "reduced_costs": {"x": 1}}),
        ("Max\n x\nst\n r: 2 x <= 5\nEnd", "duals", {"duals": {"r": Fraction(-1, 2)}}),
        ("Min\n x\nst\n r: 2 x >= 5\n s: x <= 1\nEnd", "farkas", {"farkas": {"r": 1, "s": -1}}),
        ("Min\n x\nst\n r: 2 x >= 5\n s: x <= 1\nEnd", "farkas", {"farkas": {"r": -1, "s": 2}}),
        ("Max\n x\nst\n r: x - 2 y <= 0\nEnd", "ray", {"ray": {"x": 1, "y": 0}}),
        ("Max\n x\nst\n r: x - 2 y <= 0\nEnd", "ray", {"ray": {"x": 0, "y": 1}}),
    ],
)
def test_in_rescaling(command, monkeypatch, text, key, wrong):
    Path("m.lp").write_text(text)
    assert command("solve m.lp --json")[0][key]
    honest = duals._duals
    monkeypatch.setattr(duals, "_duals", lambda *arguments: honest(*arguments)._replace(**wrong))
    assert_reported(*command("solve m.lp --json", 4), " not ")
    with pytest.raises(certify.UnconfirmedAnswer):
        getattr(certify.solve("m.lp"), key)


@pytest.mark.parametrize(
    ("line", "broken"),
    [
        ("solve m.lp", "certify.api.solving.run"),
        ("solve m.lp -o out/", "certify.api.solving.run"),
        ("verify m.lp", "certify.cli.verify.verify_file"),
        ("analyze m.lp", "certify.cli.analyze.analyze"),
    ],
)
def test_an_unexpected_error(command, monkeypatch, line, broken):
    monkeypatch.setattr(broken, lambda *_, **__: [][0])
    assert "Traceback" in assert_reported(*command(f"{line} --json", 4), "IndexError")


def test_a_missing_module_of_our_own_is_no_package_to_install(command, monkeypatch):
    monkeypatch.setattr(solving, "run", lambda *_: __import__("certify.absent"))
    assert_reported(*command("solve m.lp --json", 4), "certify.absent")


def test_a_batch_ends_even_if_its_own_thread_fails(command, monkeypatch):
    monkeypatch.setattr(Worker, "stop", lambda _: [][0])
    assert "IndexError" in command("solve m.lp -o out/", 4)[1]


def test_a_method_that_failed_is_only_a_warning(command, monkeypatch):
    monkeypatch.setattr(solving, "run", of_answer(faults=("the method 'sweep' failed",)))
    for line in ("solve m.lp --json --strict", "solve m.lp -o out/ --json --strict"):
        assert command(line)[0]["warnings"] == ["the method 'sweep' failed"]
    with pytest.warns(UserWarning, match="'sweep' failed"):
        assert certify.solve("m.lp", strict=True).warnings == ("the method 'sweep' failed",)
