#!/usr/bin/env python3
"""Measures the tables and figures of docs/complexity.md, and rewrites them in place. Takes about five minutes."""

import argparse
import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from pages import PROGRAM, ROOT, Table, call, figure, release_build, rewrite

FIGURES = ["packets-operations", "full-lattice-operations", "users-and-files-operations", "map-paper", "map-fast"]
# Each is a title, and the values of `variable`, `sweep` and `files_per_user` that pick it out.
SWEEPS = [
    ("K, at N=4", ("users", "fixed", None)),
    ("K, at N=K", ("users", "fixed", 1)),
    ("K, at F=2^K", ("users", "full-lattice", None)),
    ("F", ("packets", "fixed", None)),
]
LATTICE_PARTS = {"donors": "donor searches", "total": "total"}
COLOURING_PARTS = {
    "graph": "graph",
    "colouring": "colouring",
    "elimination": "Algorithm 2",
    "one-rank": "one of its ranks",
    "total": "total",
}
DONOR_FILES = 4

Record = dict[str, Any]


def law(fit: Record) -> str:
    estimate, low, high = (f"{round(fit[key], 2) + 0:.2f}".replace("-", "−") for key in ["estimate", "low", "high"])
    variable = "K" if fit["variable"] == "users" else "F"
    growth = f"{variable}^{estimate}" if fit["model"] == "power" else f"{estimate}^{variable}"
    return f"{growth} ({low}, {high}), {fit['verdict']}"


def verdicts(fits: list[Record], engine: str, schemes: list[str], parts: dict[str, str]) -> Table:
    measure = "operations" if engine == "paper" else "seconds"
    fits = [fit for fit in fits if (fit["engine"], fit["measure"]) == (engine, measure)]
    table = [["sweep", "part", *(f"`{scheme}`" for scheme in schemes)]]
    for title, sweep in SWEEPS:
        found = {
            (fit["scheme"], fit["phase"]): fit
            for fit in fits
            if (fit["variable"], fit["sweep"], fit["files_per_user"]) == sweep
        }
        if not all((scheme, "total") in found for scheme in schemes):
            continue
        totals = [found[scheme, "total"] for scheme in schemes]
        table.append([title, "range", *(f"{fit['from']:,} to {fit['to']:,}" for fit in totals)])
        for phase, part in parts.items():
            table.append(["", part, *(law(found[s, phase]) if (s, phase) in found else "" for s in schemes)])
    return table


def donors(folder: Path) -> Table:
    """For each K, the M at which MHCD visits the most donors."""
    users = [8, 10, 12, 14, 16, 18]
    profile = folder / "donors.toml"
    profile.write_text(
        f"engine = 'paper'\nschemes = ['mhcd']\nfiles = {DONOR_FILES}\ndemands = 'distinct'\n"
        f"users = {users}\npackets_per_set = 1\ntrials = 2\nbudget = 1000\n"
        + "".join(f"[[sweep]]\nmemory = '{m}/16'\n" for m in [*range(1, 13), 16, 24, 32, 40, 48, 56])
    )
    points = json.loads(call([PROGRAM, "scale", profile, "--format", "json"]).stdout)["points"]
    table = [["K", "the worst M", "donors visited", "share of the bound", "share at M=2"]]
    for count in users:
        visited = {p["memory"]: p["phases"]["donors"]["operations"] for p in points if p["users"] == count}
        worst, bound = max(visited, key=lambda memory: visited[memory]), (count + 2 * DONOR_FILES) * 3 ** (count - 1)
        shares = [f"{visited[memory] / bound:.1%}" for memory in (worst, 2)]
        table.append([str(count), f"{worst:g}", figure(visited[worst]), *shares])
    return table


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with release_build(), tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fits = json.loads(call([PROGRAM, "scale", "scale-deep", "--out", folder, "--format", "json"]).stdout)["fits"]
        for plot in FIGURES:
            shutil.copy(folder / f"{plot}.svg", ROOT / "docs")
        rewrite("complexity.md", "lattice", verdicts(fits, "paper", ["hcd", "mhcd"], LATTICE_PARTS))
        rewrite("complexity.md", "colouring", verdicts(fits, "paper", ["hglc", "ahglc"], COLOURING_PARTS))
        rewrite("complexity.md", "fast", verdicts(fits, "fast", ["mhcd", "ahglc"], {"total": "time"}))
        rewrite("complexity.md", "donors", donors(folder))


if __name__ == "__main__":
    main()
