"""How well a job's tasks fill a wide executor: `python benchmarks/width.py NAME`.

The executor claims many workers, but runs each task on the spot and times it. Each round of tasks
is then dealt out to that many workers, in the order of submission. Sending is taken as free.
"""

import heapq
import sys
import time
from concurrent.futures import Executor, Future

from jobs import JOBS

import symff

WORKERS = 32


class Recorder(Executor):
    """`rounds` holds the seconds of each task. A round ends when symff asks for a result."""

    def __init__(self) -> None:
        self.rounds: list[list[float]] = [[]]

    def submit(self, function, /, *arguments):
        start, future = time.perf_counter(), Future()
        value = function(*arguments)
        self.rounds[-1].append(time.perf_counter() - start)
        future.set_result(value)
        future.result = lambda: self._end_round(value)
        return future

    def _end_round(self, value):
        if self.rounds[-1]:
            self.rounds.append([])
        return value


def dealt_out(tasks: list[float]) -> float:
    """When the last worker finishes, if each task goes to the first that is free."""
    free_at = [0.0] * WORKERS
    for seconds in tasks:
        heapq.heapreplace(free_at, free_at[0] + seconds)
    return max(free_at)


def main(name: str) -> None:
    recorder, start = Recorder(), time.perf_counter()
    with symff.settings(executor=recorder, workers=WORKERS):
        JOBS[name][1]()
    elapsed, rounds = time.perf_counter() - start, recorder.rounds
    work, wide = sum(map(sum, rounds)), sum(map(dealt_out, rounds))
    filled = sum(dealt_out(tasks) * min(len(tasks), WORKERS) for tasks in rounds) / wide
    times = f"{work:.0f} s", f"{wide:.1f} s", f"{elapsed - work:.0f} s"
    print(sum(map(len, rounds)), f"{filled:.0f}", *times, sep="|")


if __name__ == "__main__":
    main(sys.argv[1])
