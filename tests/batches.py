"""Folders of models, and the command line as a process of its own."""

import json
import random
import subprocess
import sys
import time
from pathlib import Path

import psutil

COMMAND = [sys.executable, "-m", "certify"]


def at_least(path, least):
    """A model whose optimum is `least`."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"Minimize\n x\nSubject To\n r: 2 x >= {2 * least - 1}\nGeneral\n x\nEnd\n")


def endless(path):
    """A market split problem far beyond any solver."""
    generator, names = random.Random(1), [f"x{j}" for j in range(110)]
    rows = [[generator.randrange(100) for _ in names] for _ in range(12)]
    lines = [
        " + ".join(f"{a} {x}" for a, x in zip(row, names, strict=True)) + f" = {sum(row) // 2}"
        for row in rows
    ]
    Path(path).write_text(
        "\n".join(["Minimize", "x0", "Subject To", *lines, "Binary", *names, "End"])
    )


def run(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=120)


def start(*arguments):
    return subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def reports(output):
    return {report["file"]: report for report in map(json.loads, output.splitlines())}


def eventually(condition):
    for _ in range(1200):
        if result := condition():
            return result
        time.sleep(0.05)
    raise AssertionError("the condition never came true")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
