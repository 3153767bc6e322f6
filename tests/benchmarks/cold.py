"""The processor time of `epimodels analyse` in a new process, over that of its imports."""

import compileall
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import yaml

import epimodels
from tests.benchmarks import models

FLOOR = [sys.executable, "-c", "import numpy, sympy, flint, yaml, click"]


def used(command):
    """The seconds of processor time that a command takes, and its peak memory in MB."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, command
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def measure(keys, repeats):
    """The medians of the command's time, of the floor's and of their ratio, and the peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.yml"
        path.write_text(yaml.safe_dump(keys, sort_keys=False))
        command = [sys.executable, "-m", "epimodels", "analyse", str(path)]
        runs = [(used(FLOOR)[0], *used(command)) for _ in range(repeats)]
    floors, times, memory = zip(*runs, strict=True)
    ratio = median(time / floor for floor, time, _ in runs)
    return median(times), median(floors), ratio, max(memory)


def row(title, found, target):
    time, floor, ratio, _ = found
    detail = f"{time:.2f} s against {floor:.2f} s"
    return f"Cold analysis over the floor: {title}", ratio, "≤" if target else "", target, detail


def rows():
    compileall.compile_dir(Path(epimodels.__file__).parent, quiet=1)  # as installing it does
    yield row("4 compartments", measure(models.FOUR, 9), 2)
    start = {"initial": {"S": 1240, "E": 0, "I": 10, "R": 0}}
    yield row("the same with an outbreak", measure(models.FOUR | start, 9), 2)
    yield row("two strains and a vaccine, 11", measure(models.STRAINS, 5), 8)
    yield row("two infections and a vector, 12", measure(models.COINFECTION, 5), 8)
    groups = {count: measure(models.groups(count), 3) for count in (4, 8, 16, 24)}
    yield row("16 groups, 64", groups[16], 15)
    yield "16 groups, peak memory in MB", groups[16][3], "≤", 500, ""
    # Without the floor, which would hide the growth.
    work = {count: time - floor for count, (time, floor, *_) in groups.items()}
    steepest = max(
        math.log(work[b] / work[a]) / math.log(b / a) for a, b in ((4, 8), (8, 16), (16, 24))
    )
    detail = ", ".join(f"{time:.1f} s" for time, *_ in groups.values())
    yield "4, 8, 16 and 24 groups, steepest power of the size", steepest, "≤", 3, detail
