"""Reading, solving and verifying from Python."""

import os
import time
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from math import inf
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from certify.api.caveats import Caveats, keeping_evidence
from certify.api.certificate import Certificate
from certify.api.folders import folder_of, main_file
from certify.api.validation import (
    count_of_jobs,
    exact_tolerance,
    relative_gap,
    start_point,
    validated,
    wanted_list,
    wanted_sharing,
)
from certify.api.verifying import verify_file, verify_text
from certify.checker import Limits, Verdict
from certify.engine.lists import best_first
from certify.errors import InputError
from certify.formats import read_model, render_model
from certify.formats.text import FilePath, InputLimits
from certify.model import Model, Rational
from certify.rounded.widening import widened

if TYPE_CHECKING:
    from certify.engine.run import Answer


class _Unpacked(NamedTuple):
    status: str
    objective: Fraction | None
    solution: dict[str, Fraction] | None
    bound: Fraction | None
    method: str
    reason: str | None
    certificate: Certificate


class Result(_Unpacked):
    """An answer that the checker has confirmed.

    `status` is "optimal", "infeasible", "unbounded" or "limit". At a limit, `solution` is the best
    one found, no solution is better than `bound`, and `reason` says what ended the search.
    `warnings` has the texts of those that the call issued, and `stats` where the work went, if
    that was asked for. If a list was, `solutions` has it, and `reason` says why it is not
    `complete`. None of these is part of the tuple.
    """

    warnings: tuple[str, ...] = ()
    stats: dict[str, Any] | None = None
    solutions: list[dict[str, Fraction]] | None = None
    complete: bool | None = None

    @property
    def duals(self) -> dict[str, Fraction] | None:
        """For an optimal LP: by row, the objective's rate of change with the row's side."""
        return self._proved("duals")

    @property
    def reduced_costs(self) -> dict[str, Fraction] | None:
        """For an optimal LP: by variable, the objective's rate of change with its bound."""
        return self._proved("reduced_costs")

    @property
    def farkas(self) -> dict[str, Fraction] | None:
        """If even the LP is infeasible: the multiples of rows that add up to a contradiction."""
        return self._proved("farkas")

    @property
    def ray(self) -> dict[str, Fraction] | None:
        """If the model is unbounded: a direction in which the objective improves for ever."""
        return self._proved("ray")

    def _proved(self, name: str) -> dict[str, Fraction] | None:
        return _read_duals(self.certificate.text)[name]


@lru_cache(maxsize=1)  # a tuple has no room for it, and `result.duals[row]` is used in loops
def _read_duals(text: str) -> dict[str, dict[str, Fraction] | None]:
    from certify.api.duals import read_duals_in

    with keeping_evidence():
        found = read_duals_in(text)
    return {
        name: None if values is None else {key: Fraction(x) for key, x in values.items()}
        for name, values in found._asdict().items()
    }


def read(path: FilePath, *, strict: bool = False) -> Model:
    """The model in a file. Raises `InputError`; if `strict`, also instead of a `ReadingWarning`."""
    return read_model(path, warn=Caveats(strict).of_reading)


def write(model: Model, path: FilePath) -> None:
    """Write the model exactly and atomically, as LP, MPS or JSON by the name's extension."""
    from certify.formats.output import write_atomically

    kind = format_named_by(path)
    if kind is None:
        raise InputError("the name does not end in .lp, .mps or .json", os.fspath(path))
    write_atomically(path, render_model(validated(model), kind, Caveats().of_reading))


def format_named_by(path: FilePath) -> Literal["lp", "mps", "json"] | None:
    kinds: tuple[Literal["lp", "mps", "json"], ...] = ("lp", "mps", "json")
    name = os.fspath(path).lower().removesuffix(".gz")
    return next((kind for kind in kinds if name.endswith(f".{kind}")), None)


def solve(
    model: Model | FilePath,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    start: Mapping[str, Rational | float] | None = None,
    vipr: bool = False,
    gap: Rational | float | str | None = None,
    tolerance: Rational | float | str | None = None,
    strict: bool = False,
    log: bool | Callable[[str], object] = False,
    stats: bool = False,
    all: bool = False,
    within: Rational | float | str | None = None,
    max_solutions: int | None = None,
    up_to_symmetry: bool = False,
    jobs: int = 1,
    parts: FilePath | None = None,
    scheduler: str | None = None,
) -> Result:
    """Solve exactly, and check the certificate. Limits are in seconds and bytes.

    `start` is a solution to begin with, after a repair if it is only nearly feasible. With `vipr`,
    the proof uses only rules that the VIPR format can express, so that the certificate can be saved
    in it. A relative `gap`, such as 0.01 or "1%", ends the search once it is proved. A `tolerance`
    moves every side of every row outwards. With `strict`, a warning about the data is an error.
    `log` prints the search's log on standard error, or is a function that takes each line.
    With `all`, the result lists every optimal solution, or every one `within` so much of that.
    A long proof is shared among so many `jobs`, or the workers of a Dask `scheduler`. It is kept in
    the folder `parts`, if one is given, and the result's certificate is then only its main file.

    >>> from certify import Model, Row, Variable
    >>> coins = Variable("three", integer=True), Variable("five", integer=True)
    >>> change = Row("change", ((0, 3), (1, 5)), lower=14, upper=14)
    >>> result = solve(Model(coins, (change,), objective=((0, 1), (1, 1))))
    >>> result.status, result.objective, result.solution["three"]
    ('optimal', Fraction(4, 1), Fraction(3, 1))
    >>> verify(result.certificate).verified
    True
    """
    started = time.monotonic()
    from certify.api.answering import Extras
    from certify.api.solving import require_limits, require_method
    from certify.api.timed import solve_in_time
    from certify.engine.search import Controls
    from certify.supervision.link import Deadline

    require_method(method, vipr)
    require_limits(time_limit, memory_limit)
    wanted = wanted_list(all, within, max_solutions, up_to_symmetry)
    if wanted is not None and (vipr or gap is not None):
        raise InputError(f"a list of solutions cannot go with {'vipr' if vipr else 'a gap'}")
    sharing = wanted_sharing(jobs, parts, scheduler, wanted)
    caveats, reading = Caveats(strict, log), time.monotonic()
    model = as_model(model, caveats, exact_tolerance(tolerance))
    extras = Extras(tolerance is None, bool(log), time.monotonic() - reading, wanted, sharing)
    point = None if start is None else start_point(model, start)
    controls = Controls(
        memory_limit=memory_limit, elementary=vipr, gap=relative_gap(gap), stats=stats
    )
    deadline = Deadline(inf if time_limit is None else float(time_limit), started)
    with keeping_evidence():
        answer = solve_in_time(model, method, controls, point, deadline, extras, caveats.hear)
    if sharing is not None and sharing.folder is not None and answer.verified:
        from certify.api.main_file import keep_main

        keep_main(sharing.folder, answer.certificate, answer.parts.files, caveats.warn)
    result = _result(model, answer, caveats)
    if wanted is not None:
        result.solutions = _solutions(model, answer)
        result.complete = answer.listing is not None and answer.listing.complete
    return result


def _solutions(model: Model, answer: "Answer") -> list[dict[str, Fraction]]:
    names, exact = [variable.name for variable in model.variables], cache(Fraction)
    points = [] if answer.listing is None else best_first(model, answer.listing)
    return [dict(zip(names, map(exact, point), strict=True)) for _, point in points]


def _result(model: Model, answer: "Answer", caveats: Caveats) -> Result:
    from certify.api.acceptance import needed_flags

    for warning in (*answer.faults, *needed_flags(answer)):
        caveats.warn(warning)
    names, solution = [variable.name for variable in model.variables], answer.solution
    result = Result(
        answer.status,
        None if answer.objective is None else Fraction(answer.objective),
        None if solution is None else dict(zip(names, map(Fraction, solution), strict=True)),
        None if answer.bound is None else Fraction(answer.bound),
        answer.method,
        answer.reason,
        Certificate(answer.parts.joined or answer.certificate),
    )
    result.warnings = caveats.said
    if answer.stats is not None:
        from certify.api.stats import stats_report

        result.stats = stats_report(answer.stats)
    return result


def verify(
    certificate: Certificate | FilePath,
    model: Model | FilePath | None = None,
    *,
    limits: Limits | None = None,
    formal: bool = False,
    tolerance: Rational | float | str | None = None,
    strict: bool = False,
    jobs: int = 1,
) -> Verdict:
    """Check a certificate, ours or VIPR; with `model`, also that it is about that model.

    A wrong proof gives a verdict that is not `verified`, and an unreadable file an `InputError`.
    With `formal`, the checker that is proved in Coq must confirm the claim too.
    A proof in parts is given by its main file or its folder, and `jobs` processes check it.
    """
    if model is None and tolerance is not None:
        raise InputError("a tolerance needs the model whose rows it widens")
    expected = (
        None if model is None else as_model(model, Caveats(strict), exact_tolerance(tolerance))
    )
    limits = limits or Limits()
    if not isinstance(certificate, Certificate | str | os.PathLike):
        raise InputError(f"expected a Certificate or a path, found {type(certificate).__name__}")
    jobs = count_of_jobs(jobs)
    if formal:
        from certify.api.formal import verify_formally

        folder = None
        if not isinstance(certificate, Certificate):
            folder = folder_of(path := main_file(certificate), InputLimits(), jobs)
            certificate = Certificate.load(path)
        return verify_formally(certificate.text, expected, limits, None, folder).verdict
    if isinstance(certificate, Certificate):
        return verify_text(certificate.text, expected, limits)
    return verify_file(main_file(certificate), expected, limits, InputLimits(), jobs)


def as_model(
    model: Model | FilePath, caveats: Caveats | None = None, tolerance: Rational | None = None
) -> Model:
    if isinstance(model, str | os.PathLike):
        model = read_model(model, warn=(caveats or Caveats()).of_reading)
    else:
        model = validated(model)
    return widened(model, tolerance) if tolerance else model
