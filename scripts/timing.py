"""Times runs of the program, alone or in turn with other builds of it."""

import json
import math
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pages import PROGRAM, Table, call, duration, figure

ROUNDS = 5
# A case takes no further round once it has run for this many seconds.
PATIENCE = 150
# A run of a case has enough trials to last about this many seconds.
SHORTEST_RUN = 0.1
# The exit status with which `timeout` says that it stopped a program.
TIMED_OUT = 124

# A scheme, N, K, F and M, and further flags.
Case = tuple[str, tuple[int, int, int, int], str]


@dataclass
class Timed:
    output: str
    wall_seconds: float
    peak_megabytes: float


@dataclass
class Run:
    seconds_per_trial: float
    wall_seconds: float
    peak_megabytes: float


def point_flags(point: tuple[int, ...]) -> str:
    return "-N {} -K {} -F {} -M {}".format(*point)


def timed(command: Sequence[str | Path], backend: str = "") -> Timed:
    start = time.perf_counter()
    done = call(["time", "--format=%M", *command], backend)
    return Timed(done.stdout, time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024)


def run(flags: str, backend: str = "", threads: int = 1, program: Path = PROGRAM, limit: float = math.inf) -> Run:
    """A run that is stopped after `limit` seconds has an infinite time for a trial."""
    command = ["timeout", f"{limit}", f"{program}", *f"run {flags} --threads {threads} --format json".split()]
    try:
        done = timed(command, backend)
    except subprocess.CalledProcessError as error:
        if error.returncode != TIMED_OUT:
            raise
        return Run(math.inf, limit, 0)
    return Run(json.loads(done.output)[0]["seconds_per_trial"], done.wall_seconds, done.peak_megabytes)


def take_turns(case: Case, others: Sequence[Path], cut_off: float) -> tuple[list[float], float]:
    """The median time of a trial with this build and with each other one, and this build's peak memory.

    All builds get the same trials, on a new seed in each round. One that takes `cut_off` times as long as this build
    in the first round is stopped, and its time is infinite.
    """
    scheme, point, more = case
    flags = f"{point_flags(point)} --schemes {scheme} {more}"
    first = run(f"{flags} --trials 1")
    # Verifying is no part of a trial's time, so such a case is timed as a whole process.
    is_whole = more == "--verify"
    trials = 1 if is_whole else math.ceil(SHORTEST_RUN / first.seconds_per_trial)
    runs: dict[Path, list[Run]] = {program: [] for program in [PROGRAM, *others]}
    for seed in range(ROUNDS):
        limit = math.inf
        for program, own in runs.items():
            if not own or math.isfinite(own[0].seconds_per_trial):
                own.append(run(f"{flags} --trials {trials} --seed {seed}", program=program, limit=limit))
            if seed == 0:
                limit = cut_off * runs[PROGRAM][0].wall_seconds
        if sum(each.wall_seconds for own in runs.values() for each in own) > PATIENCE:
            break
    times = [[each.wall_seconds if is_whole else each.seconds_per_trial for each in own] for own in runs.values()]
    return [statistics.median(own) for own in times], max(each.peak_megabytes for each in runs[PROGRAM])


def compare(cases: Sequence[Case], others: Sequence[Path] = (), cut_off: float = math.inf) -> Table:
    """A row for each case. Each other build adds its time, and that time divided by this build's."""
    table = [["scheme", "N, K, F, M", "time", "peak memory"]]
    table[0] += [heading for other in others for heading in (other.name, "ratio")]
    ratios = []
    for case in cases:
        scheme, point, more = case
        (ours, *theirs), peak = take_turns(case, others, cut_off)
        row = [f"`{f'{scheme} {more}'.strip()}`", ", ".join(map(str, point)), duration(ours), f"{peak:.0f} MB"]
        for seconds in theirs:
            row += [duration(seconds), f"{figure(seconds / ours)}×"] if math.isfinite(seconds) else ["cut off", ""]
        table.append(row)
        ratios.append([min(seconds / ours, cut_off) for seconds in theirs])
    if others:
        means = [f"{figure(statistics.geometric_mean(column))}×" for column in zip(*ratios)]
        table.append(["geometric mean", "", "", "", *(cell for mean in means for cell in ("", mean))])
    return table
