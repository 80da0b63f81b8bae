#!/usr/bin/env python3
"""Measures the tables of docs/performance.md, and rewrites them in place. Takes about fifteen minutes.

Needs a C compiler, M4RI (Debian: libm4ri-dev) and GNU time (Debian: time). M4RI is GPL, so it is
timed as a separate program and never linked into xorcast. Leave the machine otherwise idle.
"""

import argparse
import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
PROGRAM = TARGET / "release" / "xorcast"
PAGE = ROOT / "docs" / "performance.md"
USUAL = "-N 4 -K 8 -F 400 -M 1"
PAPER_SCHEMES = ["hcd", "mhcd", "hglc", "ahglc"]
ROUNDS = 5

Table = list[list[str]]


@dataclass
class Run:
    seconds_per_trial: float
    wall_seconds: float
    peak_megabytes: float


def call(command: Sequence[str | Path], backend: str = "") -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"XORCAST_SIMD": backend}
    return subprocess.run(command, cwd=ROOT, env=environment, text=True, capture_output=True, check=True)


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


def run(flags: str, backend: str = "", threads: int = 1) -> Run:
    start = time.perf_counter()
    arguments = f"run {flags} --threads {threads} --format json".split()
    done = call(["time", "--format=%M", PROGRAM, *arguments], backend)
    wall_seconds = time.perf_counter() - start
    return Run(json.loads(done.stdout)[0]["seconds_per_trial"], wall_seconds, int(done.stderr.split()[-1]) / 1024)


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


def figure(number: float) -> str:
    rounded = float(f"{number:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def duration(seconds: float) -> str:
    unit, scale = ("s", 1.0) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{figure(seconds * scale)} {unit}"


def engines() -> Table:
    table = [["scheme", "`fast`, trials/s", "`paper`, trials/s", "ratio", "peak memory"]]
    for scheme in ["uncoded", "man", "yma", "jin", "pulldown", *PAPER_SCHEMES, "shrink", "bound"]:
        fast = steady(f"{USUAL} --schemes {scheme}")
        against = ["", ""]
        if scheme in PAPER_SCHEMES:
            paper = steady(f"{USUAL} --schemes {scheme} --engine paper").seconds_per_trial
            against = [figure(1 / paper), f"{figure(paper / fast.seconds_per_trial)}×"]
        table.append([f"`{scheme}`", figure(1 / fast.seconds_per_trial), *against, f"{fast.peak_megabytes:.0f} MB"])
    return table


def by_backend() -> Table:
    names = backends()
    table = [["scheme", *(f"`{name}`" for name in names)]]
    # Every back end gets the same instances, whose costs differ.
    for scheme, trials in [("mhcd", 10_000), ("ahglc", 1000), ("shrink", 20)]:
        flags = f"{USUAL} --schemes {scheme} --trials {trials}"
        rounds = [[run(flags, name).seconds_per_trial for name in names] for _ in range(ROUNDS)]
        table.append([f"`{scheme}`", *(duration(statistics.median(times)) for times in zip(*rounds))])
    return table


def large() -> Table:
    table = [["N, K, F, M", *(f"`{scheme}`" for scheme in PAPER_SCHEMES)]]
    points = [(64, users, 256, 16) for users in (64, 128, 256, 1024)]
    for point in [*points, (4, 8, 4000, 1), (4, 8, 1_000_000, 1)]:
        flags = "-N {} -K {} -F {} -M {}".format(*point)
        schemes = PAPER_SCHEMES if point[2] <= 4000 else PAPER_SCHEMES[:2]
        runs = [steady(f"{flags} --schemes {scheme}") for scheme in schemes]
        cells = [f"{duration(each.seconds_per_trial)}, {each.peak_megabytes:.0f} MB" for each in runs]
        table.append([", ".join(map(str, point)), *cells, *[""] * (len(PAPER_SCHEMES) - len(cells))])
    return table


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
            cells = [
                f"{duration(min(times))}, {figure(min(theirs) / min(times))}× "
                f"({figure(statistics.median(theirs) / statistics.median(times))}×)"
                for times in ours.values()
            ]
            table.append([str(size), duration(min(theirs)), *cells])
    return table


def codes() -> Table:
    times = criterion("schemes", "^codes/")
    table = [["code", "rank of its matrix", "verifying it"]]
    for scheme in ["mhcd", "ahglc", "shrink"]:
        table.append([f"`{scheme}`", *(duration(times[f"codes/{job}/{scheme}"]) for job in ["rank", "verify"])])
    return table


def threads() -> Table:
    flags = "-F 400 -M 0.5:0.5:3.5 --schemes mhcd,ahglc,bound --trials 2000"
    pairs = [[run(flags, threads=count).wall_seconds for count in (1, 2)] for _ in range(ROUNDS)]
    one, two = (statistics.median(times) for times in zip(*pairs))
    return [["one thread", "two threads", "ratio"], [duration(one), duration(two), f"{figure(one / two)}×"]]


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
    "rank": rank,
    "codes": codes,
    "threads": threads,
}


def markdown(table: Table) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [table[0], ["---"] * len(table[0]), *table[1:]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)} (default: all)")
    chosen = parser.parse_args().tables or list(TABLES)
    if unknown := set(chosen) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    try:
        call(["cargo", "build", "--release"])
        for name in chosen:
            text = markdown(TABLES[name]())
            print(text, flush=True)
            before, opening, rest = PAGE.read_text().partition(f"<!-- {name} -->\n")
            PAGE.write_text(before + opening + text + rest[rest.index("<!-- end -->") :])
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {' '.join(map(str, error.cmd))} failed:\n{error.stderr}")
    except FileNotFoundError as error:
        sys.exit(f"error: {error.filename} is needed; see --help")


if __name__ == "__main__":
    main()
