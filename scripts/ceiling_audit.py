#!/usr/bin/env python3
"""Runs examples/ceiling_audit.rs, and rewrites the table of docs/ceiling.md. It takes about an hour of CPU time."""

import argparse

from pages import ROOT, call, release_build, replace_marked

INSTANCES_OF_A_FAMILY = 170

if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    with release_build():
        command = ["cargo", "run", "--release", "--locked", "--example", "ceiling_audit", f"{INSTANCES_OF_A_FAMILY}"]
        table = call(command).stdout
    print(table)
    replace_marked(ROOT / "docs" / "ceiling.md", "audit", table)
