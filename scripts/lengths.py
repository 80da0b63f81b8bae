#!/usr/bin/env python3
"""Measures the tables and figures of the pages on schemes, rivals, cover, shrink, large sizes and own schemes.

It rewrites them in place, and then updates the README. All of it takes about an hour and a half of CPU time.
"""

import argparse
import json
import random
import tempfile
from collections.abc import Callable, Container
from fractions import Fraction
from math import comb
from pathlib import Path
from typing import Any

from pages import PROGRAM, ROOT, Table, call, duration, release_build, rewrite
from readme import update_readme

Row = dict[str, Any]
# For each point, its rows by scheme.
Results = dict[str, dict[str, Row]]
# A page's tables, by the names of their markers.
Tables = dict[str, Table]

DEFAULT_POINT = "4, 8, 220, 1"
# docs/rivals.md gives the times of some schemes at these points, so their own pages link to it.
TIMED_BESIDE_RIVALS = [DEFAULT_POINT, "4, 32, 100, 1"]
LINK_TO_RIVALS = "[see the rivals](rivals.md#times)"

ONE_XOR = "one transmission"
DECODING = {
    "mhcd": "one transmission, or several for a user who is not a leader",
    "hglc": "a dense linear system",
    "ahglc": "a dense linear system",
    "shrink": "a dense linear system",
    "cover-bound": "(a lower bound for colourings only)",
    "bound": "(a lower bound for every code)",
}


def run(*arguments: str | Path) -> Results:
    results: Results = {}
    for row in json.loads(call([PROGRAM, "run", *arguments, "--format", "json"]).stdout):
        point = "{files}, {users}, {packets}, {memory:g}".format(**row)
        point += "" if row["demands"] == "uniform" else f", {row['demands']}"
        effort = row["options"].partition("effort=")[2]
        name = row["scheme"] if effort in ("", "1") else f"{row['scheme']}:{effort}"
        results.setdefault(point, {})[name] = row
    return results


def deliver(instance: str, scheme: str) -> Row:
    """The scheme's code for an instance in JSON."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "instance.json"
        path.write_text(instance)
        code: Row = json.loads(call([PROGRAM, "deliver", path, "--scheme", scheme, "--format", "json"]).stdout)
    return code


def load_with_interval(row: Row) -> str:
    return f"{row['load']:.3f} ± {row['high'] - row['load']:.3f}"


def percentage(gap: float) -> str:
    return f"{gap:,.{2 if gap < 0.02 else 1 if gap < 1 else 0}%}"


def remark_on_bound(row: Row) -> str:
    return " (not exact)" if row["scheme"] == "cover-bound" and row["inexact_bounds"] else ""


def time_unless_beside_rivals(point: str, rows: dict[str, Row], scheme: str) -> str:
    is_beside_rivals = point in TIMED_BESIDE_RIVALS and scheme in ["cover", "cover:2", "cover-bound", "shrink"]
    return LINK_TO_RIVALS if is_beside_rivals else duration(rows[scheme]["seconds_per_trial"])


def exact_jin_load(users: int, caches: int, t: int) -> Fraction:
    """The mean load when each user draws one of so many centralized caches, with F = C(caches, t).

    A set of t + 1 caches costs one transmission in each round, for as many rounds as its fullest cache has users.
    """

    def draws_with_at_most(most: int, limited: int, left: int) -> int:
        """The ways for `left` users to draw, if each of `limited` caches of the set gets at most `most` of them."""
        if limited == 0:
            return int((caches - t - 1) ** left)
        shares = range(min(most, left) + 1)
        return sum(comb(left, share) * draws_with_at_most(most, limited - 1, left - share) for share in shares)

    rounds = sum(1 - Fraction(draws_with_at_most(most, t + 1, users), caches**users) for most in range(users))
    return Fraction(comb(caches, t + 1), comb(caches, t)) * rounds


def schemes() -> Tables:
    rows = run("jin", "--schemes", "jin,mhcd,ahglc,bound", "--trials", "100000")[DEFAULT_POINT]
    table = [["scheme", "mean load", "in the paper", "exact mean", "trials with a fallback"]]
    for name, row in rows.items():
        exact = f"{float(exact_jin_load(users=8, caches=12, t=3)):.5f}" if name == "jin" else ""
        fallbacks = f"{row['fallbacks'] / row['trials']:.1%}" if row["fallbacks"] else ""
        table.append([f"`{name}`", load_with_interval(row), str(row["published"] or ""), exact, fallbacks])
    return {"lengths": table}


def figure1() -> Tables:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "figure1.csv"
        run("figure1", "--out", saved)
        call([PROGRAM, "plot", saved, "--out", ROOT / "docs" / "figure1.svg"])
    return {}


def figure1_large() -> Tables:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "figure1-large.csv"
        run("figure1-large", "--out", saved)
        for files, name in [(1024, "many-files"), (8, "few-files")]:
            # The rows are all saved, so this only selects some of them.
            sizes = ["-N", f"{files}", "-M", f"0:{files // 8}:{files}"]
            drawn = Path(folder) / f"{name}.csv"
            drawn.write_text(call([PROGRAM, "run", "figure1-large", *sizes, "--out", saved, "--format", "csv"]).stdout)
            call([PROGRAM, "plot", drawn, "--log", "y", "--out", ROOT / "docs" / f"{name}.svg"])
    return {}


def long_files() -> Tables:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "long-files.csv"
        results = run("long-files", "--out", saved)
        header, *lines = saved.read_text().splitlines(keepends=True)
        saved.write_text(header + "".join(line for line in lines if ",distinct," in line))
        call([PROGRAM, "plot", saved, "--log", "x", "--out", ROOT / "docs" / "long-files.svg"])
    longest = [rows for point, rows in results.items() if f", {2**20}, " in point]
    table = [["scheme", *(f"`{rows['mhcd']['demands']}` demands" for rows in longest)]]
    table += [[f"`{scheme}`", *(load_with_interval(rows[scheme]) for rows in longest)] for scheme in longest[0]]
    return {"lengths": table}


def rivals() -> Tables:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "rivals.csv"
        results = run("rivals", "--out", saved)
        header, *lines = saved.read_text().splitlines(keepends=True)
        # MHCD would flatten all the other curves.
        saved.write_text(header + "".join(line for line in lines if ",zipf:" in line and not line.startswith("mhcd")))
        call([PROGRAM, "plot", saved, "--out", ROOT / "docs" / "rivals.svg"])
    points = [point for point in results if "zipf" not in point] + list(results)[-1:]
    loads, times = [["scheme", *points, "to decode a packet, a user needs"]], [["scheme", *points]]
    for scheme in results[points[0]]:
        rows = [results[point].get(scheme) for point in points]
        cells = [f"{row['load']:.3f}{remark_on_bound(row)}" if row else "" for row in rows]
        loads.append([f"`{scheme}`", *cells, DECODING.get(scheme, ONE_XOR)])
        times.append([f"`{scheme}`", *(duration(row["seconds_per_trial"]) if row else "" for row in rows)])
    return {"lengths": loads, "times": times}


def cover() -> Tables:
    names = ["cover:0", "cover", "cover:2", "cover:4", "cover-bound"]
    heading = ["N, K, F, M, demands", "effort 0", "effort 1", "effort 2", "effort 4", "`cover-bound`"]
    lengths, times = [[*heading, "effort 2 above the bound"]], [heading]
    for point, rows in run("cover").items():
        gap = f"{rows['cover:2']['load'] / rows['cover-bound']['load'] - 1:.1%}{remark_on_bound(rows['cover-bound'])}"
        lengths.append([point, *(f"{rows[name]['load'] / rows['ahglc']['load']:.3f}" for name in names), gap])
        times.append([point, *(time_unless_beside_rivals(point, rows, name) for name in names)])
    return {"lengths": lengths, "times": times}


def whole_files_on_a_circle(users: int, packets: int, distances: Container[int]) -> str:
    """Each user wants its own file, and holds the files at these distances after it. The users are shuffled."""
    order = random.Random(0).sample(range(users), users)
    caches = [[range(packets if (file - own) % users in distances else 0) for file in range(users)] for own in order]
    listed = [{"demand": own, "cache": [list(held) for held in cache]} for own, cache in zip(order, caches)]
    return json.dumps({"files": users, "packets": packets, "users": listed})


def larger_families() -> Table:
    cases = [(f"odd cycle, n={n}", n, whole_files_on_a_circle(n, n // 2, range(2, n - 1))) for n in (21, 31)]
    for n, held in [(30, 12), (40, 17), (60, 25)]:
        cases.append((f"next neighbours, n={n}, D={held}", n - held, whole_files_on_a_circle(n, 1, range(1, held + 1))))
    table = [["instance", "optimal length", "effort 1", "effort 2"]]
    for name, optimum, instance in cases:
        lengths = [deliver(instance, scheme)["length"] for scheme in ["shrink", "shrink:2"]]
        table.append([name, str(optimum), *map(str, lengths)])
    return table


def neighbours_on_both_sides() -> Table:
    """Each of n users holds the U messages before its own and the D after, and a message has U + 1 packets."""
    table = [["U", "cases", "optimal at effort 1", "optimal at effort 2"]]
    for before in range(1, 4):
        cases = [(n, after) for n in range(21) for after in range(before, n - 2 - before)]
        met = dict.fromkeys(["shrink", "shrink:2"], 0)
        for n, after in cases:
            instance = whole_files_on_a_circle(n, before + 1, [*range(1, after + 1), *range(n - before, n)])
            for scheme in met:
                met[scheme] += deliver(instance, scheme)["length"] == n - after + before
        table.append([str(before), str(len(cases)), *map(str, met.values())])
    return table


def density() -> Table:
    instance, table = call([PROGRAM, "generate"]).stdout, [["scheme", "packets in a transmission, on average"]]
    for scheme in ["mhcd", "shrink"]:
        code = deliver(instance, scheme)
        table.append([f"`{scheme}`", f"{sum(map(len, code['transmissions'])) / code['length']:.1f}"])
    return table


def shrink() -> Tables:
    gaps = [["N, K, F, M", "trials", "`mhcd`", "`ahglc`", "`shrink`"]]
    efforts = [["N, K, F, M", "gap at effort 1", "gap at effort 8"]]
    times = [["N, K, F, M", "time of a trial"]]
    for point, rows in run("shrink").items():
        cells = [percentage(rows[name]["gap"]) for name in ["mhcd", "ahglc", "shrink"]]
        gaps.append([point, f"{rows['shrink']['trials']:,}", *cells])
        times.append([point, time_unless_beside_rivals(point, rows, "shrink")])
        if harder := rows.get("shrink:8"):
            # Its ratio is to effort 1 on its own instances, so this is the gap of effort 1 on those instances.
            default_gap = (1 + harder["gap"]) / harder["ratio"] - 1
            efforts.append([point, percentage(default_gap), percentage(harder["gap"])])
    families = {"families": larger_families(), "both-sides": neighbours_on_both_sides()}
    return {"lengths": gaps, "efforts": efforts, "times": times, **families, "density": density()}


def own_scheme() -> Tables:
    flags = ["--schemes", "greedy,mhcd", "--against", "ahglc", "-M", "0.5:0.5:3.5", "--trials", "200", "--verify"]
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "results.csv"
        results = run("--program", "greedy=python3 examples/greedy.py", *flags, "--out", saved)
        call([PROGRAM, "plot", saved, "--y", "ratio", "--size", "column", "--out", ROOT / "docs" / "ratio.svg"])
    table = [["scheme", "load", "ratio to ahglc"]]
    for name, row in results[DEFAULT_POINT].items():
        ratio = f"{row['ratio']:.4f} ± {row['ratio_high'] - row['ratio']:.4f}"
        table.append([f"`{name}`", load_with_interval(row), ratio])
    return {"lengths": table}


PARTS: dict[str, Callable[[], Tables]] = {
    "schemes": schemes,
    "figure1": figure1,
    "figure1-large": figure1_large,
    "long-files": long_files,
    "rivals": rivals,
    "cover": cover,
    "shrink": shrink,
    "own-scheme": own_scheme,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--keep-times", action="store_true", help="leave the tables of times, as on a busy machine")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with release_build():
        for part in arguments.parts or PARTS:
            for name, table in PARTS[part]().items():
                if name != "times" or not arguments.keep_times:
                    rewrite(f"{part}.md", name, table)
        update_readme()


if __name__ == "__main__":
    main()
