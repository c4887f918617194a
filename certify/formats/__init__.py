"""Models to and from files, with the standard library only.

Start at `read_model` below. It opens a file with `text.py`, tells the format with `detection.py`,
and imports that format's reader. What readers share is in `reading.py` and `numerals.py`.

    lp/, lp_solve/, mps/   CPLEX LP, lp_solve's LP format and MPS
    choices/               what these three share about either-or constraints
    boolean/               OPB, WBO, DIMACS CNF and WCNF
    four_ti_two/           4ti2's projects
    json_reader.py         our own JSON, which `json_text.py` parses and `json_model.py` writes
    foreign.py             the names of formats that are not read
    solutions/             other solvers' solution files

The other way, `writers/` writes LP and MPS under the names of `aliases.py`, `vipr/` and `coq.py`
write proofs, and `output.py` puts their text on the disk.
"""

import os
from collections.abc import Iterable
from typing import Literal

from certify.errors import InputError
from certify.formats.detection import could_be_opb, format_of
from certify.formats.reading import Reader, Warn, issue_warning, without_collecting
from certify.formats.text import DEFAULT_LIMITS, FilePath, InputLimits, Source, printable
from certify.model import Model

PARTS_OF_4TI2 = (".mat", ".lat", ".cost", ".rhs", ".zsol", ".sign", ".rel", ".lb", ".ub")


def read_model(
    path: FilePath, *, limits: InputLimits = DEFAULT_LIMITS, warn: Warn | None = None
) -> Model:
    """The model in an LP, MPS, OPB, DIMACS or JSON file, a certificate or a 4ti2 project.

    `-` is standard input. `warn` gets one message for each point on which tools disagree.
    """
    warn = warn or issue_warning
    if (stem := stem_of_4ti2(path)) is not None:
        from certify.formats.four_ti_two.project import Project

        return Project(stem, limits).model(warn)
    with without_collecting(), Source(path, limits) as source:
        text = source.text()
        try:
            return _read(text, source, warn)
        except InputError:
            from certify.formats.foreign import foreign_format

            if source.start.startswith("{") or not (kind := foreign_format(text)):
                raise
            cause = f"this looks like {kind}, which certify does not read"
            raise InputError(f"{cause}; write the model as LP or MPS", source.name) from None


def render_model(
    model: Model, format: Literal["lp", "mps", "json"], warn: Warn | None = None
) -> Iterable[str]:
    """The text of a file, in pieces, from which `read_model` gets the same model back."""
    if format == "json":
        from certify.formats.json_model import render_json

        return render_json(model)
    from certify.formats.writers import warn_of_changes
    from certify.formats.writers.lp import render_lp
    from certify.formats.writers.mps import render_mps

    if warn:
        warn_of_changes(model, warn)
    return {"lp": render_lp, "mps": render_mps}[format](model)


def is_bare_matrix(path: FilePath) -> bool:
    """Whether this names a 4ti2 project that has no right-hand side."""
    if (stem := stem_of_4ti2(path)) is None:
        return False
    from certify.formats.four_ti_two.files import ProjectFiles

    return ProjectFiles(stem, DEFAULT_LIMITS).is_bare()


def read_matrix(path: FilePath, limits: InputLimits = DEFAULT_LIMITS) -> list[list[int]]:
    """The matrix of a 4ti2 project, or of any file laid out like its `.mat`."""
    from certify.formats.four_ti_two.files import ProjectFiles

    stem = stem_of_4ti2(path)
    files = ProjectFiles(stem or "", limits)
    path = (stem and files.file("mat")) or path
    rows, width = files.matrix(path)
    if not (rows and width):
        raise InputError("the matrix has no entries", printable(os.fspath(path)), 1)
    return rows


def stem_of_4ti2(path: FilePath) -> str | None:
    name = os.fspath(path)
    if os.path.isfile(name):
        stem, extension = os.path.splitext(name.removesuffix(".gz"))
        return stem if extension.lower() in PARTS_OF_4TI2 else None
    endings = (".mat", ".MAT", ".mat.gz", ".lat", ".LAT", ".lat.gz")
    is_stem = name != "-" and any(os.path.isfile(name + ending) for ending in endings)
    return name if is_stem else None


def _read(text: str, source: Source, warn: Warn) -> Model:
    name, limits = source.name, source.limits
    if "\x1a" in text[-1000:]:
        text = text.rstrip("\x1a \n")  # DOS marks the end of a file so
    reader: Reader
    match kind := format_of(text, source):
        case "json":
            from certify.formats.json_reader import from_document
            from certify.formats.json_text import parse_json

            return from_document(parse_json(text, name, limits), name, limits)
        case "mps":
            from certify.formats.mps.reader import read_mps

            model, reader = read_mps(text, name, limits)
        case "lp_solve":
            from certify.formats.lp_solve.reader import LpSolveReader

            reader = LpSolveReader(text, name, limits)
            model = reader.read()
            if source.extension != ".lp" and could_be_opb(text):
                cause = "this is read in lp_solve's format, with continuous variables"
                reader.warn("opb", f"{cause}; if it is OPB, end its name in .opb", 1)
        case "opb":
            from certify.formats.boolean.opb import OpbReader

            reader = OpbReader(text, name, limits)
            model = reader.read()
        case "dimacs":
            from certify.formats.boolean.dimacs import DimacsReader

            reader = DimacsReader(text, name, limits, source.extension)
            model = reader.read()
        case "lp":
            from certify.formats.lp.reader import LpReader

            reader = LpReader(text, name, limits)
            model = reader.read()
    if " certify: " in text and kind in ("lp", "mps"):
        from certify.formats.aliases import fits_lp, fits_mps, restore_names

        model = restore_names(model, text, fits_mps if kind == "mps" else fits_lp, reader)
    for message in reader.warnings.values():
        warn(message)
    return model
