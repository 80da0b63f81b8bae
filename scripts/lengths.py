#!/usr/bin/env python3
"""Measures the tables and figures of docs/rivals.md, cover.md, shrink.md and own-scheme.md, and rewrites them.

Takes about five minutes on two cores.
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pages import PROGRAM, ROOT, Table, call, duration, release_build, rewrite

Row = dict[str, Any]
# For each point, its rows by scheme.
Results = dict[str, dict[str, Row]]

ONE_XOR = "one XOR"
DECODING = {
    "mhcd": "one XOR, or several for a user who is no leader",
    "hglc": "a dense linear system",
    "ahglc": "a dense linear system",
    "shrink": "a dense linear system",
    "bound": "",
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


def load_and_time(row: Row | None) -> str:
    return f"{row['load']:.3f} in {duration(row['seconds_per_trial'])}" if row else ""


def rivals() -> Table:
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "rivals.csv"
        results = run("rivals", "--out", saved)
        header, *lines = saved.read_text().splitlines(keepends=True)
        # MHCD would flatten all the other curves.
        saved.write_text(header + "".join(line for line in lines if ",zipf:" in line and not line.startswith("mhcd")))
        call([PROGRAM, "plot", saved, "--out", ROOT / "docs" / "rivals.svg"])
    points = [point for point in results if "zipf" not in point] + list(results)[-1:]
    table = [["scheme", *points, "to decode a packet"]]
    for scheme in results[points[0]]:
        cells = [load_and_time(results[point].get(scheme)) for point in points]
        table.append([f"`{scheme}`", *cells, DECODING.get(scheme, ONE_XOR)])
    return table


def cover() -> Table:
    table = [["N, K, F, M, demands", "effort 0", "effort 1", "effort 8"]]
    for point, rows in run("cover").items():
        table.append([point])
        for row in (rows[name] for name in ["cover:0", "cover", "cover:8"]):
            table[-1].append(f"{row['load'] / rows['ahglc']['load']:.3f} in {duration(row['seconds_per_trial'])}")
    return table


def shrink() -> Table:
    table = [["N, K, F, M", "`mhcd`", "`ahglc`", "`shrink`", "at effort 8", "time of a trial"]]
    for point, rows in run("shrink").items():
        gaps = [rows[name]["gap"] if name in rows else None for name in ["mhcd", "ahglc", "shrink", "shrink:8"]]
        cells = ["" if gap is None else f"{gap:,.{2 if gap < 0.02 else 1 if gap < 1 else 0}%}" for gap in gaps]
        table.append([point, *cells, duration(rows["shrink"]["seconds_per_trial"])])
    return table


def own_scheme() -> Table:
    flags = ["--schemes", "greedy,mhcd", "--against", "ahglc", "-M", "0.5:0.5:3.5", "--trials", "200", "--verify"]
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "results.csv"
        results = run("--program", "greedy=python3 examples/greedy.py", *flags, "--out", saved)
        call([PROGRAM, "plot", saved, "--y", "ratio", "--size", "column", "--out", ROOT / "docs" / "ratio.svg"])
    table = [["scheme", "load", "ratio to ahglc"]]
    for name, row in results["4, 8, 220, 1"].items():
        load = f"{row['load']:.3f} ± {row['high'] - row['load']:.3f}"
        table.append([f"`{name}`", load, f"{row['ratio']:.4f} ± {row['ratio_high'] - row['ratio']:.4f}"])
    return table


PAGES: dict[str, Callable[[], Table]] = {"rivals": rivals, "cover": cover, "shrink": shrink, "own-scheme": own_scheme}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help=f"any of {', '.join(PAGES)} (default: all)")
    pages = parser.parse_args().pages
    if unknown := set(pages) - set(PAGES):
        parser.error(f"no such page: {', '.join(sorted(unknown))}")
    with release_build():
        for page in pages or PAGES:
            rewrite(f"{page}.md", "lengths", PAGES[page]())


if __name__ == "__main__":
    main()
