"""`xorcast.scale`, and sizes that follow one another."""

import json
import subprocess
import sys

import pytest

import xorcast

SWEEP = {"files": 2, "packets": 1, "memory": 0, "users": [8, 16, 32, 64, 128, 256], "trials": 1}
BOTH_FILES = [[(0, 0)], [(1, 0)]]


def test_it_gives_the_claims_of_the_command():
    flags = ["-N", "K", "-M", "25%", "-F", "4", "-K", "8,16,32,64", "--schemes", "ahglc", "--format", "json"]
    printed = subprocess.run([sys.executable, "-m", "xorcast", "scale", *flags], capture_output=True, check=True).stdout
    report = xorcast.scale(files="K", memory="25%", packets=4, users=[8, 16, 32, 64], schemes="ahglc")
    assert len(report["claims"]) == 3
    assert report["claims"] == json.loads(printed)["claims"]


@pytest.mark.parametrize(("cost", "verdict"), [("K^3", "tight"), ("K^2*F", "exceeded"), ("K^4", "loose")])
def test_a_function_gives_its_own_count(cost, verdict):
    def mine(instance, seed):
        return {"transmissions": BOTH_FILES, "operations": instance.users**3 - 5 * instance.users**2}

    [claim] = xorcast.scale(schemes=mine, claim={"mine": cost}, **SWEEP)["claims"]
    assert (claim["scheme"], claim["measure"], claim["verdict"]) == ("mine", "operations", verdict)


def test_a_function_without_a_count_is_timed():
    [claim] = xorcast.scale(schemes={"mine": lambda instance, seed: BOTH_FILES}, claim="mine=2^K", **SWEEP)["claims"]
    assert (claim["measure"], claim["verdict"]) == ("seconds", "loose")


def test_an_exception_ends_all_sweeps():
    def broken(instance, seed):
        raise KeyError("mine")

    with pytest.raises(KeyError) as raised:
        xorcast.scale(schemes={"one": broken, "other": lambda instance, seed: BOTH_FILES}, threads=2, **SWEEP)
    assert "K=8" in raised.value.__notes__[0]


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="operations: 'many'"):
        xorcast.scale(schemes={"mine": lambda instance, seed: {"transmissions": [], "operations": "many"}}, **SWEEP)
    with pytest.raises(ValueError, match="claim=.*ends too early"):
        xorcast.scale(claim={"hcd": "K^"})


def test_sizes_follow_one_another():
    rows = xorcast.run(files="2K", users=[2, 4], memory="25%", schemes="uncoded", trials=1)
    assert [(row["files"], row["memory"]) for row in rows] == [(4, 1), (8, 2)]
    assert xorcast.generate(files="K", users=4, memory="50%") == xorcast.generate(files=4, users=4, memory=2)
