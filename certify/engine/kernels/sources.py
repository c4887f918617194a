"""The text that is compiled for a unit. `setup.py` runs this file alone, before certify exists.

A unit's modules are joined so that C can inline the small functions across them. Their top-level
names must therefore differ.
"""

import os
import re
from binascii import crc32

_KERNELS = os.path.dirname(__file__)
_SHARED = (
    os.path.join(_KERNELS, "arrays"),
    os.path.join(_KERNELS, "chance"),
    os.path.join(os.path.dirname(_KERNELS), "codes"),
)
_JOINED_IMPORT = r"(?m)^from certify\.engine\.(kernels\.\S+|codes) import (\([^)]*\)|.*)"


def units() -> list[str]:
    folders = (entry for entry in os.scandir(_KERNELS) if entry.is_dir())
    return sorted(folder.name for folder in folders if _modules(folder.name))


def digest(unit: str) -> int:
    """A binary holds this, so that it cannot hide an edited source."""
    return crc32("".join(_texts(unit, ".py") + _texts(unit, ".pxd")).encode())


def code(unit: str) -> str:
    joined = re.sub(_JOINED_IMPORT, "", "\n".join(_texts(unit, ".py")))
    return f"{joined}\nDIGEST = {digest(unit)}\n"


def declarations(unit: str) -> str:
    return "\n".join(_texts(unit, ".pxd"))


def _modules(unit: str) -> list[str]:
    folder = os.path.join(_KERNELS, unit)
    stems = (name.removesuffix(".pxd") for name in os.listdir(folder) if name.endswith(".pxd"))
    return [os.path.join(folder, stem) for stem in sorted(stems)]


def _texts(unit: str, suffix: str) -> list[str]:
    texts = []
    for module in (*_SHARED, *_modules(unit)):
        with open(module + suffix, encoding="utf-8") as file:
            texts.append(file.read())
    return texts
