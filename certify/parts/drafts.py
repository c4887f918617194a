"""Divisions and points as text, so that a later run can go on from them."""

import json
from math import inf

from certify.engine.division import Division, Hole, Legacy, Merit
from certify.engine.parts import Point
from certify.engine.writer import encode_json
from certify.rationals import format_rational, parse_rational

_INFINITE = {"inf": inf, "-inf": -inf}


def division_text(division: Division) -> str:
    """The steps have a line of their own, which only the last check needs to read."""
    holes = [(_spelled(hole.fixed), _merit_text(hole.bound), hole.share) for hole in division.holes]
    head = {"floor": _merit_text(division.floor), "legacy": division.legacy, "holes": holes}
    return f"{encode_json(head)}\n{encode_json(division.steps)}\n"


def read_division(text: str, with_steps: bool) -> Division:
    head, end = json.JSONDecoder().raw_decode(text)
    holes = [Hole(_parsed(fixed), _merit(bound), share) for fixed, bound, share in head["holes"]]
    steps = json.loads(text[end:]) if with_steps else []
    return Division(steps, holes, _merit(head["floor"]), Legacy(*head["legacy"]))


def point_text(point: Point) -> str:
    return encode_json(_spelled(point))


def read_point(text: str) -> Point:
    return _parsed(json.loads(text))


def _spelled(point: Point) -> dict[str, str]:
    return {name: format_rational(value) for name, value in point.items()}


def _parsed(spelled: dict[str, str]) -> Point:
    return {name: parse_rational(value) for name, value in spelled.items()}


def _merit_text(merit: Merit) -> str:
    return str(merit) if isinstance(merit, float) else format_rational(merit)


def _merit(text: str) -> Merit:
    return _INFINITE[text] if text in _INFINITE else parse_rational(text)
