"""Measure symff, and the baselines beside it, and print the tables of docs/performance.md.

    python benchmarks/run.py [--only REGEX] [--against PYTHON]

Each job runs in a new process with an empty cache. Memory is the peak over it and its workers.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from jobs import JOBS

HERE = Path(__file__).parent
SHORT_SECONDS = 10
SYMPY_SECONDS = 600
SYMPY_BYTES = 12e9
TOWERS = [
    ("E7 P₆", "E7", 6),
    ("E8 P₅", "E8", 5),
    ("E6 P₃", "E6", 6),
    ("E8 P₆", "E8", 6),
    ("E7 P₈", "E7", 8),
    ("E6 P₄", "E6", 8),
]
WIDE_JOBS = ["e7-p10", "derive-777", "c-e6-7"]


def measure(
    script: str, *arguments: object, limit: float | None = None, python: str = sys.executable
) -> tuple[str | None, float, float]:
    """The last line printed, seconds and gigabytes. `limit` counts from the first line printed."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log")
        environment = {**os.environ, "SYMFF_CACHE_DIR": str(Path(scratch, "cache"))}
        command = [python, str(HERE / script), *map(str, arguments)]
        with log.open("w") as output:
            start = silent_until = time.perf_counter()
            process, peak = psutil.Popen(command, stdout=output, env=environment), 0
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                if not log.stat().st_size:
                    silent_until = time.perf_counter()
                elif limit and (time.perf_counter() - silent_until > limit or peak > SYMPY_BYTES):
                    for member in reversed([process, *process.children(recursive=True)]):
                        member.kill()
                    return None, time.perf_counter() - silent_until, peak / 1e9
                time.sleep(0.02)
        if process.returncode and python != sys.executable:  # that release cannot do the job
            return None, 0, 0
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed")
        return log.read_text().splitlines()[-1], time.perf_counter() - start, peak / 1e9


def times_faster(name: str, seconds: float, python: str) -> str:
    """Than another release. A short job is run three times on each side, and the best counts."""
    own, other = [seconds], [measure("jobs.py", name, python=python)[1]]
    for _ in range(2 if other[0] and seconds < SHORT_SECONDS else 0):
        own.append(measure("jobs.py", name)[1])
        other.append(measure("jobs.py", name, python=python)[1])
    return f"{min(other) / min(own):.2f}" if other[0] else ""


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def compare_with_mpmath() -> None:
    own, *others = map(float, str(measure("baselines.py", "minimal")[0]).split())
    header("method", "time", "over symff's")
    names = ["symff", "the same dilogarithm formula in mpmath", "`mpmath.quad`"]
    for name, seconds in zip(names, [own, *others], strict=True):
        row(name, f"{seconds * 1e3:.2f} ms", f"{seconds / own:.0f}")


def compare_with_sympy() -> None:
    header("tower", "symff", "SymPy", "of which row reduction", "ratio", "ratio to row reduction")
    for title, model, count in TOWERS:
        own = float(str(measure("baselines.py", "symff", model, count)[0]))
        found, seconds, memory = measure("baselines.py", "sympy", model, count, limit=SYMPY_SECONDS)
        if found is None:
            row(
                title, f"{own:.2f} s", f"stopped at {seconds:.0f} s and {memory:.0f} GB", "", "", ""
            )
            continue
        times = [float(word) for word in found.split()]
        row(title, *(f"{t:.2f} s" for t in [own, *times]), *(f"{t / own:.1f}" for t in times))


def show_width() -> None:
    header("job", "tasks", "workers with a task", "in tasks", "on 32 workers", "outside tasks")
    for name in WIDE_JOBS:
        row(JOBS[name][0], *str(measure("width.py", name)[0]).split("|"))


def main() -> None:
    tables = {"mpmath": compare_with_mpmath, "sympy": compare_with_sympy, "width": show_width}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="^(?!long)", help=f"among: {', '.join([*JOBS, *tables])}")
    parser.add_argument("--against", help="a Python with another release, to time beside this one")
    options = parser.parse_args()
    wanted = re.compile(options.only)
    if names := [name for name in JOBS if wanted.search(name)]:
        header("job", "result", "time", "memory", *["times faster"] * bool(options.against))
    for name in names:
        result, seconds, memory = measure("jobs.py", name)
        cells = [JOBS[name][0], result, f"{seconds:.1f} s", f"{memory:.2f} GB"]
        if options.against:
            cells.append(times_faster(name, seconds, options.against))
        row(*cells)
    for name, table in tables.items():
        if wanted.search(name):
            table()


if __name__ == "__main__":
    main()
