"""Of rows that are multiples of each other, only the tightest side in each direction stays.

Two opposite sides become one row only if they make an equation. As a range they would no longer be
clauses or big-M rows to the methods, and the proof would be longer.
"""

from certify.engine.kernels.reductions.origins import Weights
from certify.engine.kernels.reductions.transcript import End
from certify.engine.kernels.reductions.workspace import Workspace

_Group = list[tuple[int, int]]  # rows, each with the sign that makes its form the group's


def merge_parallel_rows(model: Workspace) -> None:
    by_support: dict[frozenset[int], list[int]] = {}
    for i in _rows_with_a_likeness(model, model.changed_rows("parallel rows")):
        by_support.setdefault(frozenset(model.rows[i]), []).append(i)
    for support, rows in by_support.items():
        if len(rows) > 1 and support:
            model.tick()
            for group in _parallel_groups(model, rows, sorted(support)):
                _merge(model, group)


def _rows_with_a_likeness(model: Workspace, changed: list[int]) -> list[int]:
    """The changed rows and their neighbours, where two may well have the same variables."""
    rows = set(changed)
    if len(rows) < len(model.rows):
        for j in {min(model.rows[i]) for i in changed if model.rows[i]}:
            rows.update(model.columns[j])
    by_checksum: dict[int, int] = {}
    alike = set()
    for i in rows:
        form = model.rows[i]
        first = by_checksum.setdefault(sum([j * j for j in form]), i)
        if first != i:
            alike.add(first)
            alike.add(i)
        model.work += 1 + len(form) // 16
    return sorted(alike)


def _parallel_groups(model: Workspace, rows: list[int], support: list[int]) -> list[_Group]:
    groups: dict[tuple[int, ...], _Group] = {}
    for i in rows:
        model.divide(i)
        form = model.rows[i]
        sign = 1 if form[support[0]] > 0 else -1
        groups.setdefault(tuple([sign * form[j] for j in support]), []).append((i, sign))
        model.work += 2 + len(support) // 8
    return [group for group in groups.values() if len(group) > 1]


def _merge(model: Workspace, group: _Group) -> None:
    def end(member: tuple[int, int], way: int) -> End:
        """The most that `way` times the group's form can be, by this row."""
        i, sign = member
        return way * sign * model.side(i, way * sign)

    group.sort(key=lambda member: model.left[member[0]] != model.right[member[0]])
    above, below = (min(group, key=lambda member: end(member, way)) for way in (1, -1))
    for member in group:
        if member not in (above, below):
            model.drop_row(member[0])
    if above == below:
        return
    (i, sign), (k, other_sign) = above, below
    if end(above, 1) + end(below, -1) <= 0:
        own: Weights = {model.origin[i]: sign}
        others: Weights = {model.origin[k]: -other_sign}
        model.set_side(i, -sign, -sign * end(below, -1))
        model.drop_row(k)
        model.restate(i, *((others, own) if sign > 0 else (own, others)))
        return
    for row, way in ((i, -sign), (k, other_sign)):
        if type(model.side(row, way)) is not float:
            model.drop_side(row, way)
