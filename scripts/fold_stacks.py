#!/usr/bin/env python3
"""Turns perf's samples of xorcast into folded stacks, in which inlined functions have their own frames.

The hot loops are all inlined into one function for each back end, which is all that perf itself names.
"""

import argparse
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
# These only pass a call on, or choose its back end.
PLUMBING = re.compile(r"\{closure.*|vectorize|scope")


@dataclass(frozen=True)
class Call:
    """One line of a stack, as perf prints it."""

    offset: int
    symbol: str
    binary: str


@dataclass(frozen=True)
class Frame:
    function: str
    file: Path
    line: str

    def is_ours(self) -> bool:
        return self.file.is_relative_to(SOURCE)

    def label(self) -> str:
        module = self.file.parent.name if self.file.stem == "mod" else self.file.stem
        return f"{module}::{self.function}"


def output_of(*command: str | Path, given: str = "") -> str:
    return subprocess.run(command, input=given, text=True, stdout=subprocess.PIPE, check=True).stdout


def read_stacks(samples: Path) -> Counter[tuple[Call, ...]]:
    """Each stack from the outermost call inwards, with its number of samples."""
    stacks: Counter[tuple[Call, ...]] = Counter()
    for sample in output_of("perf", "script", "--no-inline", "-F", "ip,sym,dso", "-i", samples).split("\n\n"):
        lines = re.findall(r"^\s*([0-9a-f]+) (.*) \((.*)\)$", sample, re.MULTILINE)
        # A return address may belong to the line after the call.
        calls = [Call(int(ip, 16) - (depth > 0), symbol, binary) for depth, (ip, symbol, binary) in enumerate(lines)]
        if calls:
            stacks[tuple(reversed(calls))] += 1
    return stacks


def bare_name(function: str) -> str:
    """`admit` for `xorcast::candidates::Candidates::admit<Short<1, 4>>`."""
    count = 1
    while count:
        function, count = re.subn(r"<[^<>]*>", "", function.replace("->", ""))
    parts = [part for part in function.split("::") if not re.fullmatch(r"h[0-9a-f]{16}|", part)]
    return (parts or ["??"])[-1].replace("{{", "{")


def resolve(program: Path, offsets: list[int]) -> dict[int, list[Frame]]:
    """For each offset in the program's file, the functions inlined there, from the outermost inwards."""
    code = re.search(r"LOAD +(\w+) (\w+) .* R E ", output_of("readelf", "--segments", "--wide", program))
    shift = int(code[2], 16) - int(code[1], 16) if code else 0
    addresses = "".join(f"{offset + shift:x}\n" for offset in offsets)
    answers = re.split(r"^0x\w+\n", output_of("addr2line", "-afiC", "-e", program, given=addresses), flags=re.MULTILINE)
    frames = {}
    for offset, answer in zip(offsets, answers[1:], strict=True):
        found = re.findall(r"(.*)\n(.*):(\d+|\?).*\n", answer)
        frames[offset] = [Frame(bare_name(name), Path(file), line) for name, file, line in reversed(found)]
    return frames


def fold(stack: tuple[Call, ...], program: Path, inlined: dict[int, list[Frame]]) -> str:
    """xorcast's own functions, topped by the line that was running, or the library that it had called."""
    frames = [frame for call in stack if Path(call.binary) == program for frame in inlined[call.offset]]
    ours = [frame for frame in frames if frame.is_ours()]
    labels = [frame.label() for frame in ours if not PLUMBING.fullmatch(frame.function)]
    leaf = stack[-1]
    if Path(leaf.binary) == program and any(frame.is_ours() for frame in inlined[leaf.offset]):
        labels.append(f"{ours[-1].file.name}:{ours[-1].line}")
    else:
        labels.append("kernel" if "kernel" in leaf.binary else bare_name(leaf.symbol))
    return ";".join(label.replace(";", ",") for label in labels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the `profiling` build of xorcast")
    parser.add_argument("samples", type=Path, help="what `perf record -g` wrote")
    arguments = parser.parse_args()
    program, stacks = arguments.program.resolve(), read_stacks(arguments.samples)
    if not stacks:
        sys.exit("error: the run ended before perf took a sample; give it more --trials")
    offsets = {call.offset for stack in stacks for call in stack if Path(call.binary) == program}
    inlined = resolve(program, sorted(offsets))
    folded: Counter[str] = Counter()
    for stack, count in stacks.items():
        folded[fold(stack, program, inlined)] += count
    for line, count in sorted(folded.items()):
        print(line, count)


if __name__ == "__main__":
    main()
