"""The checkpoints that a search leaves with its supervisor, and how they become an answer."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from certify.engine.checkpoints import Bound, Incumbent
from certify.engine.run import Answer, Watch, answer_from
from certify.formats.json_model import to_text
from certify.model import Model, Row, Variable
from certify.supervision.link import TIME_IS_UP, Link

# These are called in another process, so they must be picklable.
Confirm = Callable[[Link, Model, Answer], Answer]
Present = Callable[[Model, Answer], Any]  # makes the job's result

_RESCUE_PER_WRITING = 15  # reading a model back and checking a point, against writing it out
_SLOWDOWN_BY_PRESOLVE = 2  # its steps take about as long to check as the model
_CHEAP_RESCUE = 0.3  # seconds; there is time for a first result without a bound
_WORTH_CHECKING_NOTHING = 1.0  # seconds; a longer check would take the search's core for no gain


class Guard:
    """A model that has an answer from now on, however its worker ends. The engine gets `watch`."""

    def __init__(self, link: Link, model: Model) -> None:
        self._link = link
        self._has_bound = False
        started = time.monotonic()
        self.watch = Watch(to_text(model), self._publish, partial(link.leave, "standing"))
        self._seconds = _RESCUE_PER_WRITING * (time.monotonic() - started)
        # The model itself, for the check to compare the text with.
        link.leave("model", model._replace(variables=(), rows=()))
        link.leave("members", _members(model))

    def rescue_by(self, confirm: Confirm, present: Present) -> None:
        self._link.leave("rescue", partial(_rescue, confirm, present, self._seconds))

    def _publish(self, checkpoint: Incumbent | Bound) -> None:
        if isinstance(checkpoint, Incumbent):
            self._link.leave("solution", checkpoint)
        else:
            self._link.leave("bound" if self._has_bound else "first bound", checkpoint)
            if not self._has_bound and checkpoint.is_presolved:
                self._seconds *= _SLOWDOWN_BY_PRESOLVE
            self._has_bound = True
        self._link.expect(self._seconds)


def _members(model: Model) -> tuple[list[Any], list[Any], list[Any]]:
    """The variables, rows and terms as flat lists, which pickle far faster than their tuples."""
    rows = ((name, len(terms), lower, upper) for name, terms, lower, upper in model.rows)
    flat = chain.from_iterable
    terms = flat(row.terms for row in model.rows)
    return [*flat(model.variables)], [*flat(rows)], [*flat(terms)]


def _with_members(model: Model, variables: list[Any], rows: list[Any], terms: list[Any]) -> Model:
    def grouped(entries: list[Any], size: int) -> Iterator[Any]:
        return zip(*[iter(entries)] * size, strict=True)

    pairs = grouped(terms, 2)
    return model._replace(
        variables=tuple(map(Variable._make, grouped(variables, len(Variable._fields)))),
        rows=tuple(
            Row(name, tuple(islice(pairs, length)), lower, upper)
            for name, length, lower, upper in grouped(rows, len(Row._fields))
        ),
    )


def _rescue(
    confirm: Confirm,
    present: Present,
    seconds: float,
    link: Link,
    checkpoints: dict[str, Any],
    again: bool,
) -> Any:
    """The quickest checks come first, since the time may run out in any of them."""
    model = _with_members(checkpoints["model"], *checkpoints["members"])
    best = checkpoints.get("solution")
    bounds = [checkpoints[name] for name in ("first bound", "bound") if name in checkpoints]
    text = to_text(model)

    def claimed(bound: Bound | None) -> Answer:
        return answer_from(model, text, best, bound, TIME_IS_UP, checkpoints.get("standing"))

    if best is None and not bounds:
        unchecked = present(model, claimed(None))  # it claims nothing, and is not called verified
        if seconds > _WORTH_CHECKING_NOTHING:
            return unchecked
        link.keep(unchecked)
    is_bound_slow = not bounds or (best is not None and bounds[0].is_presolved)
    *quick, last = [None, *bounds] if seconds < _CHEAP_RESCUE or is_bound_slow else bounds
    for bound in [] if again else quick:
        link.keep(present(model, confirm(link, model, claimed(bound))))
    return present(model, confirm(link, model, claimed(last)))
