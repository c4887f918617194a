"""JSON, numbers, the model, and how it differs from the user's."""

import json
import subprocess
import sys

import pytest

from certify.checker import Unreadable, check
from tests.checker.building import (
    ABSENT,
    assert_rejected,
    changed,
    crossed,
    infeasible,
    model,
    real,
    row,
    sides,
    table,
    verdict,
    whole,
)

MODEL = model(
    {"x": 3}, x=whole(1, 0), y=real(None, "1/2"), r=row(None, 5, x=2, y=1), s=row(0, None, y=1)
)
DOCUMENT = infeasible(MODEL, crossed(0))
TEXT = json.dumps(DOCUMENT)
FORMAT = "expected a certificate of format 'certify/1' to 'certify/3', found"

UNREADABLE = {
    "empty": ("", "line 1: not JSON: Expecting value"),
    "cut short": ("{\n\n", "line 3: not JSON: Expecting property name enclosed in double quotes"),
    "two documents": (TEXT + TEXT, "line 1: not JSON: Extra data"),
    "a list": ("[]", f"{FORMAT} null"),
    "no format": ("{}", f"{FORMAT} null"),
    "a later format": (TEXT.replace("certify/1", "certify/4"), f"{FORMAT} 'certify/4'"),
    "a model alone": (json.dumps(MODEL), f"{FORMAT} 'certify-model/1'"),
    "a repeated key": (
        TEXT.replace('"x": 2,', '"y": 0, "x": 2,'),
        "the key 'y' appears twice in one object",
    ),
    "a repeated key, escaped": (
        TEXT.replace('"y": 1}', '"y": 1, "\\u0079": 1}'),
        "the key 'y' appears twice in one object",
    ),
    "a repeated key, beside a colon in a name": (
        TEXT.replace('"x": 2,', '"y": 0, "x": 2,').replace('"r"', '"r:"'),
        "the key 'y' appears twice in one object",
    ),
    "a repeated key, with space before its colon": (
        TEXT.replace('"x": 2,', '"y" : 0, "x": 2,'),
        "the key 'y' appears twice in one object",
    ),
    "deep nesting": ("[" * 200_000, "the nesting is far deeper than any certificate's"),
    "a long JSON integer": ("9" * 5000, "a number has too many digits; write it as a string"),
}


@table("text, message", UNREADABLE)
def test_unreadable(text, message):
    with pytest.raises(Unreadable) as caught:
        check(text)
    assert str(caught.value) == message


def with_lower_side(value):
    return infeasible(model(x=real(value)))


@pytest.mark.parametrize(
    "value, shown",
    [
        (-7, "-7"),
        ("007", "7"),
        ("-0", "0"),
        ("-6/4", "-3/2"),
        ("6/3", "2"),
        ("0/5", "0"),
        ("1" * 30, "1" * 30),
        ("-" + "9" * 5000, "-(about 5000 digits)"),
        ("1/" + "9" * 5000, "1/(about 5000 digits)"),
        ("6" * 9001 + "/" + "3" * 9001, "2"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_numbers(value, shown):
    assert sides(with_lower_side(value), 0) == f"{shown} and null"


@pytest.mark.parametrize(
    "text", ["", "-", "+1", " 1", "1\n", "1_0", "1.5", "1e3", "0x1", "1/", "/2", "1/-2", "٣", "²"]
)
def test_strings_that_are_no_numbers(text):
    assert_rejected(with_lower_side(text), "model", "an exact number", repr(text))


@pytest.mark.parametrize("value", [1.0, True, False, float("nan"), float("-inf")])
def test_json_values_that_are_no_numbers(value):
    assert_rejected(with_lower_side(value), "model", "an exact number", json.dumps(value))


NEW_NAME = "a name that is not yet taken"

# fmt: off
WRONG_MODELS = {
    "the format": ("format", "lp", "a model format among certify-model/1, certify-model/2", "'lp'"),
    "the sense": ("sense", "maximize", "a sense among min, max", "'maximize'"),
    "no constant": ("constant", ABSENT, "the field 'constant' in the model", "none"),
    "a null constant": ("constant", None, "an exact number", "null"),
    "an unknown field": ("sos", [], "only known fields in the model", "'sos'"),
    "the variables": ("variables", {}, "the variables as a list", "an object of 0 entries"),
    "the rows": ("rows", None, "the rows as a list", "null"),
    "a variable": ("variables.0", "x", "a variable as an object", "'x'"),
    "a variable's field": ("variables.0.semi", 1, "only known fields in a variable", "'semi'"),
    "a row's field": ("rows.0.lower", ABSENT, "the field 'lower' in a row", "none"),
    "integrality": ("variables.0.integer", 1, "true or false for 'integer'", "1"),
    "a variable twice": ("variables.1.name", "x", NEW_NAME, "'x'"),
    "a row twice": ("rows.1.name", "r", NEW_NAME, "'r'"),
    "a number as a name": ("rows.1.name", 1, NEW_NAME, "1"),
    "terms": ("rows.0.terms", [], "numbers by variable as an object", "a list of 0 entries"),
    "a stranger in a row": ("rows.0.terms.z", 0, "a variable of the model", "'z'"),
    "a stranger in the objective": ("objective.r", 1, "a variable of the model", "'r'"),
    "division by zero": ("rows.0.upper", "1/00", "a denominator other than zero", "'1/00'"),
    "a long text is cut": ("constant", "a" * 61, "an exact number", f"'{'a' * 60}'…"),
    "control characters are escaped": (
        "constant", "\x1b\ud800", "an exact number", r"'\x1b\ud800'"),
}

# The user's model has the change.
DIFFERENCES = {
    "sense": ("sense", "min", "'min' as the sense", "'max'"),
    "constant": ("constant", "1/2", "1/2 as the objective constant", "0"),
    "cost": ("objective.x", 4, "4 as the coefficient of 'x' in the objective", "3"),
    "missing cost": ("objective.y", 1, "1 as the coefficient of 'y' in the objective", "0"),
    "extra cost": ("objective", {}, "0 as the coefficient of 'x' in the objective", "3"),
    "lower bound": ("variables.1.lower", 0, "0 as the lower bound of variable 'y'", "null"),
    "upper bound": ("variables.1.upper", None, "null as the upper bound of variable 'y'", "1/2"),
    "integrality": (
        "variables.0.integer", False, "false as the integrality of variable 'x'", "true"),
    "lower side": ("rows.1.lower", 1, "1 as the lower bound of row 's'", "0"),
    "upper side": ("rows.0.upper", 6, "6 as the upper bound of row 'r'", "5"),
    "coefficient": ("rows.0.terms.y", -1, "-1 as the coefficient of 'y' in row 'r'", "1"),
    "missing row": ("rows.1.name", "t", "the row 't'", "none"),
    "extra row": ("rows.1", ABSENT, "no row 's'", "one"),
    "missing variable": (
        "variables", [*MODEL["variables"], {"name": "z", **real()}], "the variable 'z'", "none"),
}
# fmt: on

SAME = {
    "equal": MODEL,
    "variables in another order": changed(MODEL, "variables", MODEL["variables"][::-1]),
    "rows in another order": changed(MODEL, "rows", MODEL["rows"][::-1]),
    "another spelling": changed(MODEL, "variables.1.upper", "2/4"),
    "a coefficient of zero": changed(MODEL, "rows.1.terms.x", "0"),
}


@table("path, value, expected, found", WRONG_MODELS)
def test_wrong_models(path, value, expected, found):
    assert_rejected(changed(DOCUMENT, f"model.{path}", value), "model", expected, found)


def test_a_row_may_share_its_name_with_a_variable():
    assert verdict(changed(DOCUMENT, "model.rows.0.name", "x")).verified


@table("path, value, expected, found", DIFFERENCES)
def test_the_first_difference_is_named(path, value, expected, found):
    place, users = "the certificate is about another model", changed(MODEL, path, value)
    assert_rejected(DOCUMENT, place, expected, f"{found} in the certificate", users)


@table("users", SAME)
def test_the_same_model(users):
    assert verdict(DOCUMENT, users).verified


def test_an_empty_object_is_not_taken_for_no_model():
    assert not verdict(DOCUMENT, {}).verified


def test_the_checker_loads_only_itself_and_the_standard_library():
    script = (
        "import sys; before = set(sys.modules); from certify.checker import check\n"
        "assert check(sys.argv[1]).verified; print(*set(sys.modules) - before)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, TEXT], text=True)
    loaded = {
        name for name in output.split() if name.partition(".")[0] not in sys.stdlib_module_names
    }
    assert {name for name in loaded if not name.startswith("certify.checker.")} == {
        "certify",
        "certify.checker",
    }


def test_a_colon_in_a_name_is_no_repeated_key():
    assert check(TEXT.replace('"x"', '"a:x"')).verified
