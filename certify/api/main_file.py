"""Saving the main file of a proof in parts, which a run that ends at a limit must not weaken."""

import os
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from certify.api.excerpts import without_proof
from certify.formats.text import printable, read_text
from certify.parts import MAIN
from certify.parts.store import save_main
from certify.rationals import parse_rational


def keep_main(folder: str, text: str, parts: Collection[str], warn: Callable[[str], None]) -> str:
    """Returns its path. `text` is verified with these parts, which are in the folder already."""
    path, document = os.path.join(folder, MAIN), without_proof(text)
    is_whole = document["claim"]["status"] != "limit"
    if not is_whole and _claims_more(path, document):
        warn(f"{printable(path)} stays as it is, since it claims more about this model")
    else:
        save_main(folder, text, set(parts), is_whole)
    return path


def _claims_more(path: str, new: dict[str, Any]) -> bool:
    with suppress(ValueError, LookupError, TypeError, ZeroDivisionError):  # absent, or damaged
        old, sign = without_proof(read_text(path))["claim"], _sign(new["model"])
        if old["status"] != "limit":
            return True
        for key, better in (("bound", -sign), ("objective", sign)):
            if old[key] != new["claim"][key]:
                if old[key] is None or new["claim"][key] is None:
                    return old[key] is not None
                return better * (parse_rational(old[key]) - parse_rational(new["claim"][key])) > 0
    return False


def _sign(model: dict[str, Any]) -> int:
    return 1 if model["sense"] == "max" else -1
