"""Names that LP and MPS files cannot hold: plain aliases, and comments that restore them.

A comment can only rename, or join two rows with the same terms, so a tool that skips comments
reads the same problem.
"""

import json
import re
from collections.abc import Callable, Iterator

from certify.formats.reading import fresh_name
from certify.model import Model, Row

_PIECE = 60  # characters of a name per comment, since other readers limit a line's length
_NOTE = re.compile(r'^[\\*] certify: (variable|row) (\S+) is (".*")[ \t]*$', re.MULTILINE)


class Aliased:
    """A model under names that are `fit`, with each row that `must_split` written as two."""

    def __init__(
        self, model: Model, fit: Callable[[str], bool], must_split: Callable[[Row], bool]
    ) -> None:
        self._notes: list[tuple[str, str, str]] = []
        self._taken = {owner.name for owner in model.variables} | {row.name for row in model.rows}
        self.names = [
            name if fit(name) else self._alias("variable", f"x{number}", name)
            for number, (name, *_) in enumerate(model.variables, 1)
        ]
        self.rows: list[Row] = []
        for number, row in enumerate(model.rows, 1):
            stem = row.name if fit(row.name) else f"c{number}"
            if must_split(row):
                low, high = (self._alias("row", stem + end, row.name) for end in ("_lo", "_up"))
                self.rows += [Row(low, row.terms, row.lower), Row(high, row.terms, None, row.upper)]
            elif fit(row.name):
                self.rows.append(row)
            else:
                self.rows.append(row._replace(name=self._alias("row", stem, row.name)))
        self.objective = fresh_name("obj", self._taken)

    def _alias(self, kind: str, wanted: str, name: str) -> str:
        alias = fresh_name(wanted, self._taken)
        self._notes.append((kind, alias, name))
        return alias

    def comments(self, mark: str) -> Iterator[str]:
        for kind, alias, name in self._notes:
            for at in range(0, len(name) or 1, _PIECE):
                yield f"{mark} certify: {kind} {alias} is {json.dumps(name[at : at + _PIECE])}\n"


def restore_names(model: Model, text: str) -> Model:
    """Undo `Aliased`. Comments that would give two things one name are ignored."""
    pieces: dict[tuple[str, str], list[str]] = {}
    for kind, alias, literal in _NOTE.findall(text):
        try:
            pieces.setdefault((kind, alias), []).append(json.loads(literal))
        except ValueError:
            return model

    def original(kind: str, alias: str) -> str:
        return "".join(pieces.get((kind, alias), [alias]))

    variables = [one._replace(name=original("variable", one.name)) for one in model.variables]
    rows: list[Row] = []
    for row in model.rows:
        name = original("row", row.name)
        if rows and rows[-1] == Row(name, row.terms, rows[-1].lower) and row.lower is None:
            rows[-1] = rows[-1]._replace(upper=row.upper)
        else:
            rows.append(row._replace(name=name))
    if any(len({one.name for one in owners}) < len(owners) for owners in (variables, rows)):
        return model
    return model._replace(variables=tuple(variables), rows=tuple(rows))
