"""Which files a batch takes, where their certificates go, and which model each one is about."""

import json
import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from certify.api.folders import holds_a_proof
from certify.batch.tasks import Task
from certify.errors import InputError
from certify.formats.reading import Warn
from certify.formats.text import Source, read_text
from certify.parts import MAIN, STATE
from certify.reports.numbers import listing

SUFFIX = ".cert.json"

_MODELS = (".lp", ".mps", ".opb", ".wbo", ".cnf", ".wcnf", ".json", ".mat")
_CERTIFICATES = (".json", ".vipr")
_OPENING = r'(?s)\s*(\{.*"certify/\d|(%[^\n]*\n\s*)*VER\s)'  # of a certificate by any other name

Names = dict[str, str]  # by path: the name below the folder that was given, or the bare file name


def solve_tasks(paths: Sequence[str], output: str | None) -> list[Task]:
    names = _gather(paths, _is_model, _MODELS, [])
    if output is None:
        return [Task(path) for path in names]
    if output == "-":
        raise InputError("a batch writes a folder of certificates, not standard output")
    if not os.path.isdir(output) and _has_suffix(output, _CERTIFICATES):
        if list(names) != list(paths[:1]):
            raise InputError("a batch writes a folder of certificates, not one file", output)
        targets = dict.fromkeys(names, output)  # one model, sent to a cluster
    else:
        _make_folder(output)
        targets = {p: os.path.join(output, name + SUFFIX) for p, name in _distinct(names).items()}
    inputs = set(map(os.path.realpath, names))
    return [
        Task(path, refusal=f"its certificate would overwrite the input {target}")
        if os.path.realpath(target) in inputs
        else Task(path, certificate=target)
        for path, target in targets.items()
    ]


def verify_tasks(
    paths: Sequence[str], model: str | None, warn: Warn
) -> tuple[list[Task], list[str]]:
    """The tasks, and the models in the folder `model` that none of them is about."""
    hidden: list[str] = []
    names = _gather(paths, _is_certificate, _CERTIFICATES, hidden)
    names = _without_parts(names, paths)
    if unseen := [path for path in hidden if os.path.isdir(path) or _is_certificate(path)]:
        warn(f"not checked, since hidden: {listing(unseen, 3)}")
    if model == "-":
        raise InputError("a batch cannot read standard input")
    if model is None or not os.path.isdir(model):
        return [Task(path, model=model) for path in names], []
    index = _ModelIndex(model, set(map(os.path.realpath, names)))
    tasks = [index.task(path, name) for path, name in names.items()]
    matched = {task.model for task in tasks}
    return tasks, [path for path in index.models if path not in matched]


def _without_parts(names: Names, given: Sequence[str]) -> Names:
    """The files beside the main file of a proof in parts belong to it, but for a batch's own."""
    mains = (path for path in names if os.path.basename(path) == MAIN)
    folders = set(filter(holds_a_proof, map(os.path.dirname, mains)))
    folders |= {os.path.join(folder, STATE) for folder in folders}
    return {
        path: name
        for path, name in names.items()
        if os.path.dirname(path) not in folders
        or os.path.basename(path) == MAIN
        or _has_suffix(path, (SUFFIX,))
        or path in given
    }


class _ModelIndex:
    """Finds `a/m.lp` for `a/m.lp.cert.json`, then for `m.lp.cert.json`, then for `m.json`."""

    def __init__(self, folder: str, certificates: set[str]) -> None:
        self._folder = folder
        self._paths: dict[tuple[int, str], list[str]] = defaultdict(list)
        models = filter(_is_model, _files(folder, []))
        self.models = [path for path in models if os.path.realpath(path) not in certificates]
        for path in self.models:
            name = os.path.relpath(path, folder)
            for key in _keys(name, os.path.splitext(_unzipped(name))[0]):
                self._paths[key].append(path)

    def task(self, path: str, name: str) -> Task:
        name = os.path.splitext(_unzipped(name))[0].removesuffix(".cert")
        keys = [*_keys(name, name)]
        if os.path.basename(path) == MAIN:  # its folder has the model's name
            folder = os.path.dirname(name) or os.path.basename(os.path.dirname(path))
            keys += _keys(folder, folder)
        matches = next(filter(None, map(self._paths.get, keys)), [])
        if len(matches) == 1:
            return Task(path, model=matches[0])
        if matches:
            return Task(path, refusal=f"it could be about {matches[0]} or {matches[1]}")
        return Task(path, refusal=f"{self._folder} holds no model named {name}")


def _keys(name: str, stem: str) -> Iterator[tuple[int, str]]:
    return enumerate((name, stem, os.path.basename(name), os.path.basename(stem)))


def _gather(
    paths: Sequence[str], wanted: Callable[[str], bool], suffixes: Sequence[str], hidden: list[str]
) -> Names:
    found: dict[str, tuple[str, str]] = {}  # by absolute path, so that no file is taken twice
    for given in paths:
        if given == "-":
            raise InputError("a batch cannot read standard input")
        if not os.path.isdir(given):
            found.setdefault(os.path.abspath(given), (given, os.path.basename(given)))
            continue
        for path in filter(wanted, _files(given, hidden)):
            found.setdefault(os.path.abspath(path), (path, os.path.relpath(path, given)))
    if not found:
        raise InputError(f"no file here ends in {' or '.join(suffixes)}", paths[0])
    return dict(found.values())


def _files(folder: str, hidden: list[str]) -> Iterator[str]:
    """Links to folders are followed, once each. What is hidden goes into `hidden` instead."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read: {error.strerror}", error.filename)

    visited = set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        hidden += [os.path.join(parent, name) for name in sorted(folders + files) if name[0] == "."]
        folders[:] = sorted(name for name in folders if name[0] != ".")
        yield from (os.path.join(parent, name) for name in sorted(files) if name[0] != ".")


def _is_model(path: str) -> bool:
    return _has_suffix(path, _MODELS) and not _has_suffix(path, (SUFFIX,))


def _is_certificate(path: str) -> bool:
    """Models may share the folder, and may end in `.json` too. In doubt, a file gets its line."""
    if not _has_suffix(path, _CERTIFICATES):
        return not _has_suffix(path, _MODELS) and _starts_as_a_certificate(path)
    if not os.path.exists(path + SUFFIX):
        return True
    try:
        document = json.loads(read_text(path), parse_int=str)
    except (ValueError, RecursionError):
        return True
    return not isinstance(document, dict) or "variables" not in document or "claim" in document


def _starts_as_a_certificate(path: str) -> bool:
    if os.path.isfile(path):
        with suppress(InputError), Source(path) as source:
            return re.match(_OPENING, source.start) is not None
    return False


def _distinct(names: Names) -> Names:
    """Files of one name are told apart by their folders. Some disks ignore case."""
    counts = Counter(name.casefold() for name in names.values())
    clashing = {path for path, name in names.items() if counts[name.casefold()] > 1}
    parents = [os.path.dirname(os.path.abspath(path)) for path in clashing]
    common = os.path.commonpath(parents) if parents else ""
    distinct: Names = {}
    taken: set[str] = set()
    for path, name in names.items():
        name = os.path.relpath(path, common) if path in clashing else name
        while name.casefold() in taken:
            name += "~"
        taken.add(name.casefold())
        distinct[path] = name
    return distinct


def _make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except FileExistsError:
        raise InputError("a batch writes a folder of certificates, not one file", folder) from None
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror}", folder) from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError("cannot write: the folder is not writable", folder)


def _unzipped(name: str) -> str:
    return name[:-3] if name.lower().endswith(".gz") else name


def _has_suffix(name: str, suffixes: tuple[str, ...]) -> bool:
    return _unzipped(name).lower().endswith(suffixes)
