"""How long the book takes to build, and where the chapters' time goes."""

import compileall
import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.benchmarks.w1 import seconds

ROOT, FIRST_RELEASE = Path(__file__).parents[2], "9b812e8"


def build_rows():
    if not hasattr(os, "sched_getaffinity") or len(cores := sorted(os.sched_getaffinity(0))) < 2:
        yield "The book on two cores", None, "", None, "needs Linux and two cores"
        return

    def build(folder, count, source=ROOT):
        command = [sys.executable, "-m", "epimodels", "build", "--out", folder, "--jobs"]
        return seconds(
            lambda: subprocess.run(
                [*command, str(count)],
                check=True,
                capture_output=True,
                cwd=source,
                env=os.environ | {"PYTHONPATH": str(source)},
                preexec_fn=lambda: os.sched_setaffinity(0, cores[:count]),
            )
        )

    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        one, two, again = build(first, 1), build(second, 2), build(second, 2)
    yield "The book, two cores over one", two / one, "≤", 0.65, f"{two:.0f} s against {one:.0f} s"
    yield "The book, unchanged rebuild over full", again / two, "≤", 0.2, f"{again:.1f} s"

    title = f"The book on two cores, over commit {FIRST_RELEASE}"
    with tempfile.TemporaryDirectory() as source, tempfile.TemporaryDirectory() as out:
        try:
            files = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", source], input=files, check=True)
            compileall.compile_dir(source, quiet=1)
            before = build(out, 2, source)
        except subprocess.CalledProcessError:
            yield title, None, "", None, "needs the git history, and Python 3.11 for that commit"
        else:
            yield title, two / before, "≤", 1, f"{two:.0f} s against {before:.0f} s"


def share_rows():
    from epimodels.publish.sources import chapters

    total = Counter()
    for chapter in chapters():
        command = [sys.executable, "-m", __name__, chapter]
        spent = json.loads(subprocess.check_output(command, env=os.environ | {"MPLBACKEND": "Agg"}))
        print(chapter, {key: round(value, 1) for key, value in spent.items()}, file=sys.stderr)
        total.update(spent)
    parts = ", ".join(f"{key} {value:.0f} s" for key, value in total.most_common())
    yield (
        "Analysis, share of the chapters' time",
        total["analysis"] / total.total(),
        "≤",
        0.333,
        parts,
    )


def activity(frame):
    """Whatever is neither importing nor drawing counts as analysis, the notebooks' own sums too."""
    files = []
    while frame:
        files.append(frame.f_code.co_filename)
        frame = frame.f_back
    if any("<frozen importlib" in name for name in files):
        return "imports"
    if any("/epimodels/analysis/" in name or "/epimodels/age/" in name for name in files):
        return "analysis"
    drawing = (
        "/matplotlib/",
        "/mpltern/",
        "/epimodels/plots/",
        "/epimodels/report/",
        "/epimodels/publish/",
    )
    return "drawing" if any(part in name for name in files for part in drawing) else "analysis"


def sample(chapter, classify=activity):
    """Run a chapter's code here, and charge the processor time to what the stack shows."""
    spent, last = Counter(), [time.process_time()]

    def tick(_, frame):
        spent[classify(frame)] += time.process_time() - last[0]
        last[0] = time.process_time()

    signal.signal(signal.SIGPROF, tick)
    signal.setitimer(signal.ITIMER_PROF, 0.01, 0.01)
    from epimodels.publish.sources import notebook

    namespace = {}
    with contextlib.redirect_stdout(io.StringIO()):
        for k, cell in enumerate(json.loads(notebook(chapter).read_text("utf-8"))["cells"]):
            if cell["cell_type"] == "code":
                exec(compile("".join(cell["source"]), f"<cell {k}>", "exec"), namespace)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return spent


if __name__ == "__main__":
    print(json.dumps(sample(sys.argv[1])))
