"""Small random changes to a JSON value, and to its text."""

import json
from fractions import Fraction

from certify.checker.rules import RULES

ODD_VALUES = [None, True, 0.5, "", "1/0", "1/3", "-1", 10**40, "9" * 700, [], {}, [[]], [[0, 1]]]
FIELDS = ["ends", "meeting", "point", "bound", "ray", "steps", "witness"]
WORDS = [*RULES, "lower", "upper", "cook", "artmann", "optimal", "infeasible", "unbounded", "limit"]
TOKENS = [*'{}[],:"\\-/0 \n\0é', "null", "NaN", "1e999", "9" * 5000, "\\ud800", '"rule":"bound",']


def places(value):
    """Each object or list within a value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def mutated(value, random):
    """A copy with up to three changes, most of which keep it well formed."""
    value = json.loads(json.dumps(value))
    for _ in range(random.choice([1, 1, 2, 3])):
        if found := list(places(value)):
            owner, key = random.choice(found)
            donor, name = random.choice(found)
            _change(owner, key, json.loads(json.dumps(donor[name])), random)
    return value


def _change(owner, key, other, random):
    kind = random.random()
    if kind < 0.6 and (number := _number(owner[key])) is not None:
        number = random.choice([number + 1, number - 1, -number, 2 * number, number // 2, 0])
        owner[key] = int(number) if type(owner[key]) is int else str(number)
    elif kind < 0.6 and isinstance(owner[key], str):
        owner[key] = random.choice(WORDS)
    elif kind < 0.3 and isinstance(owner[key], list):
        random.shuffle(owner[key])
    elif kind < 0.7:
        del owner[key]
    elif kind < 0.8 and isinstance(owner, list):
        owner.insert(key, json.loads(json.dumps(random.choice(owner))))
    elif kind < 0.8:
        owner[random.choice(FIELDS)] = other
    else:
        owner[key] = json.loads(json.dumps(random.choice([other, random.choice(ODD_VALUES)])))


def _number(value):
    try:
        return Fraction(value) if type(value) in (int, str) else None
    except (ValueError, ZeroDivisionError):
        return None


def garbled(text, random):
    start = random.randrange(len(text))
    stop = start + random.choice([0, 1, 1, 5, len(text)])
    source = random.randrange(len(text))
    filling = random.choice(["", random.choice(TOKENS), text[source : source + 9]])
    return text[:start] + filling + text[stop:]
