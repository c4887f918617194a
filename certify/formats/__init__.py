"""Models to and from files. Each format's module is imported when it is needed."""

import gc

from certify.errors import InputError
from certify.formats.reading import Reader, Warn, issue_warning
from certify.formats.text import DEFAULT_LIMITS, InputLimits, Path, Source
from certify.model import Model

_MPS_OPENINGS = ("NAME", "ROWS", "OBJSENSE", "OBJSENS", "OBJNAME")


def read_model(
    path: Path, *, limits: InputLimits = DEFAULT_LIMITS, warn: Warn | None = None
) -> Model:
    """The model in an LP, MPS or JSON file, a certificate or a 4ti2 project.

    `-` is standard input. `warn` gets one message for each point on which tools disagree.
    """
    warn = warn or issue_warning
    # A reader makes millions of tuples and no cycles: collecting would double its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        with Source(path, limits) as source:
            return _read(source, warn)
    finally:
        if collecting:
            gc.enable()


def _read(source: Source, warn: Warn) -> Model:
    text, name, limits = source.text(), source.name, source.limits
    reader: Reader
    match _format_of(text, source):
        case "json":
            from certify.formats.json_model import from_document
            from certify.formats.json_text import parse_json

            return from_document(parse_json(text, name, limits), name, limits)
        case "mps":
            from certify.formats.mps_reader import read_mps

            model, reader = read_mps(text, name, limits)
        case _:
            from certify.formats.lp_reader import LpReader

            reader = LpReader(text, name, limits)
            model = reader.read()
    for message in reader.warnings.values():
        warn(message)
    return model


def _format_of(text: str, source: Source) -> str:
    """The content decides. Where it fits no format, the extension says whose error to give."""
    if not text or text.isspace():
        raise InputError("the file is empty", source.name)
    for line in source.start.split("\n"):
        if not (words := line.split(None, 1)):
            continue
        first = words[0].upper()
        if first[0] == "{":
            return "json"
        if first[0] == "*" or first in _MPS_OPENINGS:
            return "mps"
        if first.startswith(("\\", "MAX", "MIN")):
            return "lp"
        if first == "VER":
            raise InputError("this is a VIPR certificate, not a model", source.name)
        break
    return source.extension.removeprefix(".")
