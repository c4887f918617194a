"""A model with either-or constraints is still five values, and never loses the constraints."""

import copy
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

from certify.errors import InputError
from certify.formats.json_model import render_json, to_document, to_text
from certify.formats.json_reader import from_document
from certify.model import Function, Indicator, Model, OrderedSet, SemiContinuous, Variable
from tests.checker.building import changed, table

TEXT = (Path(__file__).parent / "released/certify-model-2.json").read_text()
LINEAR = Model((Variable("z", 0, 1, True), Variable("x"), Variable("y", None)), objective=((1, 1),))
MODEL = LINEAR._replace(
    choices=(
        Indicator("on", 0, 1, ((1, 2),), Fraction(1, 3)),
        OrderedSet("one", 1, (2, 0)),
        OrderedSet("two", 2, (0, 1, 2)),
        SemiContinuous("lot", 1, 2, 7),
        Function("most", 1, "max", (2,), 0),
        Function("least", 0, "min", (1, 2)),
        Function("size", 1, "abs", (2,)),
    )
)


def test_it_unpacks_as_before():
    variables, rows, objective, maximize, constant = MODEL
    assert LINEAR == (variables, rows, objective, maximize, constant) == Model._make(MODEL)
    assert hash(LINEAR) == hash(tuple(LINEAR))
    assert list(LINEAR._asdict()) == list(Model._fields) and "choices" not in repr(LINEAR)


def test_copies_and_comparisons_keep_the_choices():
    copies = pickle.loads(pickle.dumps(MODEL)), copy.copy(MODEL), copy.deepcopy(MODEL)
    for same in (*copies, MODEL._replace(rows=()), Model(**MODEL._asdict())):
        assert same == MODEL and len(same.choices) == 7
    assert len({MODEL, LINEAR, MODEL._replace(choices=MODEL.choices[1:])}) == 3
    assert MODEL != LINEAR and tuple(MODEL) != MODEL
    with pytest.raises(AttributeError):
        MODEL.choices = ()


def test_the_second_version_is_written_only_for_choices():
    assert from_document(json.loads(TEXT)) == MODEL
    assert "".join(render_json(MODEL)) == TEXT
    assert json.loads(to_text(MODEL)) == to_document(MODEL) == json.loads(TEXT)
    assert to_document(LINEAR)["format"] == "certify-model/1"


FAULTS = {
    "the first version": ("format", "certify-model/1", "unknown key 'choices'"),
    "an unknown kind": ("choices.0.kind", "xor", r"choices\[0\]: expected a kind among"),
    "a wide indicator": ("choices.0.variable", "x", "'x' must be an integer variable"),
    "a third value": ("choices.0.value", "2", "the value '0' or '1'"),
    "a name twice": ("choices.1.name", "on", "'on' is declared twice"),
    "a member twice": ("choices.1.members.0", "z", "a member twice"),
    "an unknown operand": ("choices.4.operands.0", "w", "'w' is not among the variables"),
    "no operand": ("choices.5.operands", [], "needs an operand or a constant"),
    "a constant in abs": ("choices.6.constant", "1", "one operand and no constant"),
}


@table("path, value, message", FAULTS)
def test_a_malformed_choice_is_refused(path, value, message):
    with pytest.raises(InputError, match=message):
        from_document(changed(json.loads(TEXT), path, value))
