"""From the text of a certificate to a verdict."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple, Self

from certify.checker import fields
from certify.checker.arithmetic import Rational, from_digits, size
from certify.checker.claim import feasible_values, require_improving_ray, require_objective
from certify.checker.errors import LimitReached, Rejected, Unreadable
from certify.checker.fields import Record, show
from certify.checker.limits import Limits, Meter, collector_paused
from certify.checker.listing import Listing, read_listing, unlisted
from certify.checker.model import Model, read_model, require_same
from certify.checker.model_system import ModelSystem
from certify.checker.parts import Need, digest
from certify.checker.rules import refute
from certify.checker.system import LOWER, Constraint
from certify.checker.witness import WITNESS_KEYS, confirm_witness

FORMATS = ("certify/1", "certify/2", "certify/3")
STATUSES = ("optimal", "infeasible", "unbounded", "limit")


class _Outcome(NamedTuple):
    verified: bool
    status: str | None = None
    objective: str | None = None
    bound: str | None = None
    reason: str | None = None
    limit_reached: bool = False


class Verdict(_Outcome):
    """`status`, `objective` and `bound` are set only when the certificate proves them.

    `limit_reached` means that the check stopped early, and says nothing of the claim.

    Five more attributes, which are no part of the tuple, are `None` unless a list is proved. It has
    `count` different solutions `within` so much of `objective`. If it is `complete` there is no
    other, or with `up_to_symmetry` there are at most so many kinds. Solutions differ by their
    integer variables, and `all_integer` says that the model has no others.

    `parts`, no part of the tuple either, counts the other files of a verified proof in parts.
    """

    count: int | None = None  # type: ignore[assignment]
    within: str | None = None
    complete: bool | None = None
    up_to_symmetry: bool | None = None
    all_integer: bool | None = None
    parts: int | None = None

    def _replace(self, /, **changes: Any) -> Self:
        beside = {key: changes.pop(key) for key in Verdict.__annotations__ if key in changes}
        verdict = super()._replace(**changes)
        vars(verdict).update(vars(self) | beside)
        return verdict


class Receipt(NamedTuple):
    """What one file proves, `provided` that its `needs` are met. `folder.compose` decides that.

    `digest` is that of its root, where no point has an objective quantity above `bound`.
    """

    provided: Verdict
    needs: tuple[Need, ...] = ()
    digest: str = ""
    bound: Rational | None = None
    work: int = 0
    memory: int = 0


def check(text: str, model: object = None, limits: Limits | None = None) -> Verdict:
    """Check a certificate; with `model`, a JSON model as parsed, also that it is about that one.

    Raises `Unreadable` if the text is no certificate at all. A proof in parts is rejected: it
    takes `check_folder`.
    """
    return check_metered(text, model, Meter(limits or Limits(), len(text)))


def check_metered(text: str, model: object, meter: Meter) -> Verdict:
    """As `check`, for a caller who wants to read from the meter what the check took."""
    return _receipt(lambda: _confirm(fields.parse(text, meter), model, meter, None)).provided


def check_document(document: object, model: object, meter: Meter) -> Verdict:
    """As `check_metered`, for what `fields.parse` has returned. It takes the model out of that."""
    return _receipt(lambda: _confirm(document, model, meter, None)).provided


def receipt(text: str, model: object, meter: Meter, is_part: bool = True) -> Receipt:
    """As `check_metered`, for one file of a proof in parts. The main one needs no digest."""
    return _receipt(lambda: _confirm(fields.parse(text, meter), model, meter, [], is_part))


def document_receipt(
    document: object, model: object, meter: Meter, is_part: bool = True
) -> Receipt:
    """As `check_document`, for one file of a proof in parts."""
    return _receipt(lambda: _confirm(document, model, meter, [], is_part))


def _receipt(confirm: Callable[[], Receipt]) -> Receipt:
    try:
        with collector_paused():
            return confirm()
    except Rejected as rejection:
        return Receipt(Verdict(False, reason=str(rejection)))
    except LimitReached as limit:
        return Receipt(Verdict(False, reason=str(limit), limit_reached=True))
    except MemoryError:
        return Receipt(Verdict(False, reason="the memory ran out", limit_reached=True))


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except Rejected as rejection:
        rejection.place = place
        raise


def _confirm(
    document: object,
    users_model: object,
    meter: Meter,
    needs: list[Need] | None,
    is_part: bool = False,
) -> Receipt:
    """Without a list for the needs, no part may be named."""
    found = document.get("format") if isinstance(document, dict) else None
    if found not in FORMATS:
        known = f"{FORMATS[0]!r} to {FORMATS[-1]!r}"
        raise Unreadable(f"expected a certificate of format {known}, found {show(found)}")
    version = 1 + FORMATS.index(found)
    keys, optional = ("format", "model", "claim", "proof"), ("work",) * (version >= 3)
    certificate = fields.record(document, "the certificate", keys, optional)
    if type(work := certificate.get("work", 0)) is not int or work < 0:
        raise Rejected("the work as a JSON integer that is not negative", show(work))
    meter.grant(work)
    with _at("model"):
        model = read_model(certificate["model"], meter)
        if version < 3 and "choices" in certificate["model"]:
            raise Rejected("certify/3 for a model with choices", f"certify/{version}")
    if users_model is not None and users_model != certificate["model"]:
        with _at("the certificate is about another model"):
            require_same(read_model(users_model, meter), model)
    del certificate["model"]  # the largest part, and read by now
    with _at("claim"):
        claim = _read_claim(certificate["claim"], version)
        listing = read_listing(claim, meter) if "list" in claim else None
    proof = certificate["proof"]
    root = ModelSystem(model, meter)
    hashed = digest(root) if is_part else ""
    steps, beaten = _confirm_claim(root, model, claim, proof)
    if steps is not None:
        refute(root, steps, version, needs)
    del root  # a list has one of its own
    objective, bound = (_lowest_terms(claim.get(key), meter) for key in ("objective", "bound"))
    verdict = Verdict(True, claim["status"], objective, bound)
    if listing is not None:
        _confirm_list(model, listing, claim, proof, meter)
        verdict = verdict._replace(
            count=len(listing.solutions),
            within=_lowest_terms(listing.within, meter),
            complete=listing.complete,
            up_to_symmetry=listing.up_to_symmetry,
            all_integer=all(variable.integer for variable in model.variables.values()),
        )
    return Receipt(verdict, tuple(needs or ()), hashed, beaten, meter.least_max_work(), meter.peak)


def _confirm_list(
    model: Model, listing: Listing, claim: Record, proof: Record, meter: Meter
) -> None:
    root = unlisted(model, listing, claim["objective"], meter)
    if _proves_a_list(claim):
        try:
            refute(root, fields.sequence(proof["list_steps"], "the steps"), len(FORMATS))
        except Rejected as rejection:
            rejection.place = ", ".join(filter(None, ("the list's proof", rejection.place)))
            raise


def _proves_a_list(claim: Record) -> bool:
    return claim["status"] == "optimal" and "list" in claim and claim["list"]["complete"]


def _lowest_terms(text: str | None, meter: Meter) -> str | None:
    """The number that was confirmed, whichever way the certificate spells it."""
    if text is None:
        return None
    value = fields.rational(text, meter)
    top, _, bottom = text.removeprefix("-").partition("/")
    if value.denominator != from_digits(bottom or "1"):
        meter.spend(size(value) ** 2)
        # Decimal, since `str` stops at 4,300 digits.
        top, bottom = (str(Decimal(abs(part))) for part in value.as_integer_ratio())
    whole = "-" * (value < 0) + (top.lstrip("0") or "0")
    return whole if value.denominator == 1 else f"{whole}/{bottom.lstrip('0')}"


def _read_claim(value: object, version: int) -> Record:
    status = fields.choice(fields.mapping(value, "the claim").get("status"), "a status", STATUSES)
    extra = ("bound",) if status == "limit" else ()
    keys = ("status", "objective", "solution", *extra)
    claim = fields.record(value, "the claim", keys, ("list",) * (version >= 3))
    solved = claim["solution"] is not None if status == "limit" else status != "infeasible"
    for key, wanted in (("solution", solved), ("objective", solved and status != "unbounded")):
        if (claim[key] is not None) != wanted:
            raise Rejected(f"{'a' if wanted else 'no'} value for {key!r}", show(claim[key]))
    for key in ("objective", *extra):
        if not isinstance(claim[key], str | None):
            raise Rejected(f"{key!r} as a string", show(claim[key]))
    return claim


def _confirm_claim(
    system: ModelSystem, model: Model, claim: Record, value: object
) -> tuple[list[object] | None, Rational | None]:
    """All but the steps. Returns those, if any are due, and the cut-off that the root now has."""
    status = claim["status"]
    beaten = claim["bound"] if status == "limit" else claim["objective"]
    refutes = status == "infeasible" or beaten is not None
    with _at("proof"):
        proof = fields.mapping(value, "the proof")
        witnessed = "witness" in proof and claim["objective"] is not None
        keys = ("steps",) * refutes + ("ray",) * (status == "unbounded") + WITNESS_KEYS * witnessed
        fields.record(proof, "the proof", keys + ("list_steps",) * _proves_a_list(claim))
        steps = fields.sequence(proof.get("steps", []), "the steps")

    if claim["solution"] is not None:
        with _at("solution"):
            values = feasible_values(system, model, claim["solution"])
            if status != "unbounded":
                require_objective(system, values, claim["objective"])
        if witnessed:
            with _at("witness, basis and path"):
                confirm_witness(system, proof, values)
    if status == "unbounded":
        with _at("ray"):
            require_improving_ray(system, model, values, proof["ray"])
    cut_off = None
    if beaten is not None:
        with _at("claim"):
            cut_off = system.to_quantity(fields.rational(beaten, system.meter))
        system.assume(Constraint(system.objective, LOWER, cut_off, strict=True))
    return steps if refutes else None, cut_off
