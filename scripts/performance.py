#!/usr/bin/env python3
"""Measures the tables of docs/performance.md and docs/files.md, and rewrites them in place. Takes about fifteen minutes.

It then updates the README. It needs a C compiler, M4RI (Debian: libm4ri-dev) and GNU time (Debian: time).
M4RI is GPL, so it is timed as a separate program and never linked into xorcast. Leave the machine otherwise idle.
"""

import argparse
import json
import math
import os
import platform
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from pages import PROGRAM, Table, call, duration, figure, markdown, release_build, rewrite
from readme import update_readme
from timing import ROUNDS, Case, Run, compare, point_flags, run, timed

USUAL = "-N 4 -K 8 -F 400 -M 1"
PAPER_SCHEMES = ["hcd", "mhcd", "hglc", "ahglc"]
COLOURINGS = ["hglc", "ahglc"]
LARGE_K: list[Case] = [
    ("ahglc", (1024, 1024, 64, 256), ""),
    ("ahglc", (64, 1024, 256, 16), ""),
    ("ahglc", (64, 256, 256, 16), ""),
    ("ahglc", (64, 256, 256, 16), "--verify"),
    ("hglc", (64, 1024, 256, 16), ""),
    ("pulldown", (64, 1024, 256, 16), ""),
    ("cover", (64, 1024, 256, 16), ""),
    ("shrink", (128, 1024, 32, 32), ""),
    ("mhcd", (4, 20, 2**20, 2), ""),
    ("mhcd", (10_000, 20, 1000, 1000), "--demands zipf:0.8"),
]
LONG_FILES: list[Case] = [
    (scheme, (4, users, packets, 2), "")
    for scheme in COLOURINGS
    for users, packets in [(8, 4000), (8, 2**16), (8, 2**18), (8, 2**20), (12, 2**16)]
]
# All three points have the same number of vertices.
WIDEST = [(users, users, 2**17 // users, users // 4) for users in (1024, 4096, 16384)]
# Between 65 and 1,024 users, the quickest way to colour depends on all four sizes.
GRID: list[Case] = [
    (scheme, (files, users, packets, files * quarters // 4), "")
    for scheme in COLOURINGS
    for users in (96, 256, 1024)
    for files in (8, users)
    for packets in (16, 64)
    for quarters in (1, 2, 3)
]
# What `--against` can compare, and how many times slower another build may be before it is cut off.
COMPARISONS = {"large-k": (LARGE_K, math.inf), "long-files": (LONG_FILES, math.inf), "grid": (GRID, 4.0)}


def backends() -> list[str]:
    """Those that this CPU supports, fastest first."""
    found = []
    for backend in ["avx512", "avx2", "portable"]:
        try:
            call([PROGRAM, "profiles"], backend)
            found.append(backend)
        except subprocess.CalledProcessError:
            print(f"this CPU lacks {backend}", file=sys.stderr)
    return found


def steady(flags: str, backend: str = "") -> Run:
    """The median of a few short runs, or one trial if that takes longer."""
    first = run(f"{flags} --trials 1", backend)
    if first.seconds_per_trial > 1:
        return first
    trials = max(2, round(0.3 / first.seconds_per_trial))
    runs = [run(f"{flags} --trials {trials}", backend) for _ in range(ROUNDS)]
    return sorted(runs, key=lambda each: each.seconds_per_trial)[ROUNDS // 2]


def criterion(bench: str, pattern: str, backend: str = "") -> dict[str, float]:
    """The median seconds of each benchmark that matches."""
    quick = ["--warm-up-time", "0.2", "--measurement-time", "0.6", "--output-format", "bencher"]
    output = call(["cargo", "bench", "--bench", bench, "--", pattern, *quick], backend).stdout
    found = re.findall(r"test (\S+) \.\.\. bench:\s+([\d,]+) ns", output)
    return {name: int(nanoseconds.replace(",", "")) / 1e9 for name, nanoseconds in found}


def engines() -> Table:
    table = [["scheme", "`fast`, trials/s", "`paper`, trials/s", "speed-up", "peak memory"]]
    for scheme in ["uncoded", "man", "yma", "jin", "pulldown", *PAPER_SCHEMES, "cover", "shrink", "bound"]:
        fast = steady(f"{USUAL} --schemes {scheme}")
        against = ["", ""]
        if scheme in PAPER_SCHEMES:
            paper = steady(f"{USUAL} --schemes {scheme} --engine paper").seconds_per_trial
            against = [figure(1 / paper), f"{figure(paper / fast.seconds_per_trial)}×"]
        table.append([f"`{scheme}`", figure(1 / fast.seconds_per_trial), *against, f"{fast.peak_megabytes:.0f} MB"])
    return table


def by_backend() -> Table:
    """Each back end's time divided by that of the first. The times themselves are in `engines`."""
    names = backends()
    table = [["scheme", *(f"`{name}`" for name in names)]]
    # Every back end gets the same instances, whose costs differ.
    for scheme, trials in [("mhcd", 10_000), ("ahglc", 1000), ("shrink", 20)]:
        flags = f"{USUAL} --schemes {scheme} --trials {trials}"
        rounds = [[run(flags, name).seconds_per_trial for name in names] for _ in range(ROUNDS)]
        medians = [statistics.median(times) for times in zip(*rounds)]
        table.append([f"`{scheme}`", *(f"{median / medians[0]:.2f}" for median in medians)])
    return table


def by_size(points: list[tuple[int, int, int, int]], schemes: list[str]) -> Table:
    table = [["N, K, F, M", *(f"`{scheme}`" for scheme in schemes)]]
    for point in points:
        runs = [steady(f"{point_flags(point)} --schemes {scheme}") for scheme in schemes]
        cells = [f"{duration(each.seconds_per_trial)}, {each.peak_megabytes:.0f} MB" for each in runs]
        table.append([", ".join(map(str, point)), *cells])
    return table


def large() -> Table:
    points = [(64, users, 256, 16) for users in (64, 128, 512)]
    return by_size([*points, (4, 8, 4000, 1), (4, 8, 1_000_000, 1)], PAPER_SCHEMES)


def most_users() -> Table:
    points = [(files, 1024, 32, files * eighths // 8) for files in (8, 128, 1024) for eighths in (2, 4, 7)]
    return by_size(points, ["pulldown", "mhcd", "hglc", "ahglc"])


def rank() -> Table:
    names = backends()
    table = [["size", "M4RI", *(f"`{name}`" for name in names)]]
    with tempfile.TemporaryDirectory() as folder:
        m4ri = Path(folder) / "m4ri_rank"
        call(["cc", "-O2", "scripts/m4ri_rank.c", "-o", m4ri, "-lm4ri", "-lm"])
        for size in [512, 1024, 4096, 16384]:
            theirs = []
            ours: dict[str, list[float]] = {name: [] for name in names}
            # Taking turns exposes both sides to the same drift in the machine's speed.
            for _ in range(ROUNDS):
                theirs.append(float(call([m4ri, str(size)]).stdout))
                for name in names:
                    ours[name].append(criterion("gf2", f"^rank/{size}$", name)[f"rank/{size}"])
            baseline, medians = statistics.median(theirs), map(statistics.median, ours.values())
            cells = [f"{duration(median)}, {figure(baseline / median)}×" for median in medians]
            table.append([str(size), duration(baseline), *cells])
    return table


def codes() -> Table:
    times = criterion("schemes", "^codes/")
    table = [["code", "rank of its matrix", "verifying it"]]
    for scheme in ["mhcd", "ahglc", "shrink"]:
        table.append([f"`{scheme}`", *(duration(times[f"codes/{job}/{scheme}"]) for job in ["rank", "verify"])])
    return table


def beside_a_crate() -> Table:
    rounds = [criterion("schemes", "^rivals/") for _ in range(3)]
    table = [["colouring", "time in heuristic-graph-coloring", "xorcast's speed-up"]]
    sides = ["xorcast", "heuristic-graph-coloring"]
    for name in ["dsatur", "rlf"]:
        ours, theirs = (statistics.median(times[f"rivals/{name}/{who}"] for times in rounds) for who in sides)
        table.append([f"`{name}`", duration(theirs), f"{figure(theirs / ours)}×"])
    return table


def threads() -> Table:
    flags = "-F 400 -M 0.5:0.5:3.5 --schemes mhcd,ahglc,bound --trials 2000"
    pairs = [[run(flags, threads=count).wall_seconds for count in (1, 2)] for _ in range(ROUNDS)]
    one, two = (statistics.median(times) for times in zip(*pairs))
    return [["one thread", "two threads", "speed-up"], [duration(one), duration(two), f"{figure(one / two)}×"]]


def one_job() -> Table:
    def ranks() -> list[float]:
        times = criterion("gf2", "^rank(-threaded)?/16384$")
        return [times["rank/16384"], times["rank-threaded/16384"]]

    def trials(flags: str) -> Callable[[], list[float]]:
        return lambda: [run(f"{flags} --trials 1", threads=count).wall_seconds for count in (1, 2)]

    table = [["job", "one thread", "two threads", "speed-up"]]
    for job, pair, rounds in [
        ("rank of a 16,384 × 16,384 matrix", ranks, 9),
        ("`shrink` at N=4, K=8, F=20,000, M=2", trials("-F 20000 -M 2 --schemes shrink"), 9),
    ]:
        one, two = (statistics.median(times) for times in zip(*(pair() for _ in range(rounds))))
        table.append([job, duration(one), duration(two), f"{figure(one / two)}×"])
    return table


def programs() -> Table:
    point = "--placement identical --demands distinct"
    with tempfile.TemporaryDirectory() as folder:
        instance, code = Path(folder) / "instance.json", Path(folder) / "code.json"
        # Every trial at this point has the same instance, so one code serves them all.
        instance.write_text(call([PROGRAM, "generate", *point.split()]).stdout)
        code.write_text(call([PROGRAM, "deliver", instance, "--scheme", "mhcd", "--format", "json"]).stdout)
        script = f"import sys; code = open('{code}').read()\nfor _ in sys.stdin: print(code, end='', flush=True)"
        program = f"--program=echo={shlex.join([sys.executable, '-c', script])}"
        flags = f"run {point} --schemes echo --trials 5000 --threads 1 --phases --format json".split()
        rows = [json.loads(call([PROGRAM, *flags, program]).stdout)[0] for _ in range(ROUNDS)]
    return [
        ["time to exchange an instance and a code"],
        [duration(statistics.median(row["phases"]["deliver"] for row in rows))],
    ]


def beside_a_copy(command: list[str | Path], inputs: list[Path], output: Path) -> list[str]:
    """The time of a command, that over the time to copy its inputs, and its memory."""
    copy, ours, copying = output.with_name("copy"), [], []
    for _ in range(ROUNDS):
        output.unlink(missing_ok=True)
        ours.append(timed([PROGRAM, *command, "--out", output]))
        copying.append(0.0)
        for path in inputs:
            # Unlike cp and cat, dd never leaves the copying to the file system. It syncs, as xorcast does.
            copying[-1] += timed(["dd", f"if={path}", f"of={copy}", "bs=128K", "conv=fsync"]).wall_seconds
            copy.unlink()
    seconds = statistics.median(each.wall_seconds for each in ours)
    return [duration(seconds), f"{seconds / statistics.median(copying):.2f}", f"{ours[0].peak_megabytes:.0f} MB"]


def files() -> Table:
    table = [["code", "command", "time", "time ÷ time to copy", "peak memory"]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        instance, code, broadcast, received = (folder / name for name in ["instance", "code", "broadcast", "received"])
        library, cache = [folder / f"file{number}" for number in range(4)], folder / "user-5.cache"
        for path in library:
            path.write_bytes(os.urandom(256 << 20))
        instance.write_text(call([PROGRAM, "generate", "--demands", "distinct"]).stdout)
        call([PROGRAM, "place", instance, *library, "--out", folder])
        os.sync()
        for scheme in ["mhcd", "shrink"]:
            code.write_text(call([PROGRAM, "deliver", instance, "--scheme", scheme, "--format", "json"]).stdout)
            encoding = beside_a_copy(["encode", instance, code, *library], library, broadcast)
            decoding = beside_a_copy(["decode", cache, broadcast], [cache, broadcast], received)
            call(["cmp", received, library[1]])
            table += [[f"`{scheme}`", "`encode`", *encoding], [f"`{scheme}`", "`decode`", *decoding]]
    return table


def machine() -> Table:
    cpu = Path("/proc/cpuinfo").read_text()
    name, family = (re.search(rf"{key}\s*: (.*)", cpu) for key in ["model name", "cpu family"])
    described = f"{name[1]}, family {family[1]}" if name and family else platform.machine()
    compiler = call(["rustc", "--version"]).stdout.split()[1]
    return [["CPU", "cores", "Rust"], [described, str(os.cpu_count()), compiler]]


TABLES: dict[str, Callable[[], Table]] = {
    "machine": machine,
    "engines": engines,
    "backends": by_backend,
    "large": large,
    "long-files": lambda: compare(LONG_FILES),
    "large-k": lambda: compare(LARGE_K),
    "most-users": most_users,
    "widest": lambda: by_size(WIDEST, ["mhcd", *COLOURINGS]),
    "rank": rank,
    "codes": codes,
    "crate": beside_a_crate,
    "threads": threads,
    "one-job": one_job,
    "programs": programs,
    "files": files,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)} (default: all)")
    against = f"only compare any of {', '.join(COMPARISONS)} (default: large-k) with another build; may be repeated"
    parser.add_argument("--against", type=Path, action="append", metavar="PROGRAM", help=against)
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(COMPARISONS if arguments.against else TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    with release_build():
        if arguments.against:
            for cases, cut_off in (COMPARISONS[name] for name in arguments.tables or ["large-k"]):
                print(markdown(compare(cases, [other.resolve() for other in arguments.against], cut_off)), flush=True)
            return
        for name in arguments.tables or TABLES:
            rewrite("files.md" if name == "files" else "performance.md", name, TABLES[name]())
        update_readme()


if __name__ == "__main__":
    main()
