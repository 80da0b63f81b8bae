#!/usr/bin/env python3
"""Rewrites the README's figures, in a few seconds.

It runs the README's first command for its output, and copies every other figure from the tables in docs/.
So it measures no time by itself. scripts/lengths.py and scripts/performance.py call it when they finish.
"""

import argparse
import re
import textwrap

from pages import PROGRAM, ROOT, call, markdown, read_table, release_build, replace_marked

README = ROOT / "README.md"
DEFAULT_POINT = "4, 8, 220, 1"
ABOVE_COVER_BOUND = "effort 2 above the bound"
SECONDS_IN = {"s": 1.0, "ms": 1e-3, "µs": 1e-6}


def find_row(page: str, name: str, *first_cells: str) -> dict[str, str]:
    """The row of a generated table that begins with these cells, by heading."""
    return next(row for row in read_table(page, name) if tuple(row.values())[: len(first_cells)] == first_cells)


def bullets(*items: str) -> str:
    return "".join(textwrap.fill(item, 120, initial_indent="- ", subsequent_indent="  ") + "\n" for item in items)


def output() -> str:
    """The first command's table. Its last column is a speed, which is left out as it depends on the machine."""
    command = re.findall(r"^cargo run --release -- ([^#\n]*)", README.read_text(), re.MULTILINE)[0]
    heading, *rows = call([PROGRAM, *command.split()]).stdout.splitlines()
    assert heading.endswith("trials/s"), heading
    masked = [row.rpartition(" ")[0].rstrip().ljust(len(heading) - 3) + "..." for row in rows]
    return "\n".join(["```text", heading, *masked, "```\n"])


def loads() -> str:
    mhcd, ahglc = (find_row("schemes.md", "lengths", name) for name in ["`mhcd`", "`ahglc`"])
    gaps = find_row("shrink.md", "lengths", DEFAULT_POINT)
    cover = find_row("cover.md", "lengths", "256, 256, 64, 64")
    exact = [row for row in read_table("cover.md", "lengths") if row[ABOVE_COVER_BOUND].endswith("%")]
    cover_gaps = [float(row[ABOVE_COVER_BOUND].removesuffix("%")) for row in exact]
    most_users = max(int(row["N, K, F, M, demands"].split(", ")[1]) for row in exact)
    return bullets(
        f"Over 100,000 trials, MHCD has a mean load of {mhcd['mean load']}. "
        f"That agrees with the paper's {mhcd['in the paper']}, which comes from fewer trials. "
        f"AHgLC has {ahglc['mean load']}, which is below the paper's {ahglc['in the paper']}.",
        f"At the same point, `shrink` is only {gaps['`shrink`']} above the lower bound.",
        f"With 256 files and 256 users, the load of `cover` is {1 - float(cover['effort 1']):.0%} below AHgLC's.",
        f"At effort 2, `cover` is proven to be within {min(cover_gaps)}% to {max(cover_gaps)}% of the best possible "
        f"colouring, at the measured points with up to {most_users} users. The proof is `cover-bound`, a lower bound "
        "that holds only for colourings.",
    )


def speed() -> str:
    table = [["work", "speed", "compared with"]]
    for title, name in [("MHCD at N=4, K=8, F=400, M=1", "`mhcd`"), ("AHgLC at that point", "`ahglc`")]:
        row = find_row("performance.md", "engines", name)
        comparison = f"{row['speed-up']} as fast as following the paper's pseudocode step by step"
        table.append([title, f"{row['`fast`, trials/s']} trials/s", comparison])
    for title, name, *first_cells in [
        ("AHgLC at N=64, K=1,024, F=256, M=16", "large-k", "`ahglc`", "64, 1024, 256, 16"),
        ("AHgLC at N=4, K=8, F=2^20, M=2", "long-files", "`ahglc`", "4, 8, 1048576, 2"),
        ("MHCD at N=4, K=20, F=2^20, M=2", "large-k", "`mhcd`", "4, 20, 1048576, 2"),
    ]:
        table.append([title, f"{find_row('performance.md', name, *first_cells)['time']} a trial", ""])
    ranks = find_row("performance.md", "rank", "1024")
    for backend, instructions in [("`avx512`", "AVX-512 and GFNI"), ("`avx2`", "AVX2")]:
        if backend in ranks:
            time, ratio = ranks[backend].split(", ")
            title = f"rank of a 1,024 × 1,024 binary matrix, with {instructions}"
            table.append([title, time, f"{ratio} as fast as the library M4RI"])
    return markdown(table)


def seconds(time: str) -> float:
    number, unit = time.split()
    return float(number.replace(",", "")) * SECONDS_IN[unit]


def limits() -> str:
    most_users = read_table("performance.md", "most-users")
    hglc, ahglc, mhcd = (
        max((row[name].split(", ")[0] for row in most_users), key=seconds) for name in ["`hglc`", "`ahglc`", "`mhcd`"]
    )
    many_users = [row for row in read_table("shrink.md", "lengths") if int(row["N, K, F, M"].split(", ")[1]) >= 16]
    gaps = [float(row["`shrink`"].removesuffix("%")) for row in many_users]
    return bullets(
        f"K can be at most 16,384. With 1,024 users and 32 packets in a file, one trial takes up to {hglc} for "
        f"`hglc`, {ahglc} for `ahglc` and {mhcd} for `mhcd`, at the measured points. Longer files take longer.",
        f"With 16 users or more, `shrink` is {min(gaps):.0f}% to {max(gaps):.0f}% above the bound where measured.",
    )


def update_readme() -> None:
    for name, text in {"output": output(), "loads": loads(), "speed": speed(), "limits": limits()}.items():
        replace_marked(README, name, text)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    with release_build():
        update_readme()
