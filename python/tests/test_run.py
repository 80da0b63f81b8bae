import importlib.metadata
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import pytest

import xorcast

COMMAND = Path(sys.executable).with_name("xorcast")
SMALL = {"files": 3, "users": 4, "packets": 10, "trials": 20}


def exact(rows):
    return [{key: value for key, value in row.items() if "second" not in key} for row in rows]


def unicast(instance, seed):
    for user, file in enumerate(instance.demands):
        for packet in np.flatnonzero(~instance.cache[user, file]):
            yield [(file, packet)]


def test_a_seed_gives_the_command_lines_rows():
    flags = "run -K 4:6 -M 0.6,4/3 --schemes mhcd,ahglc,bound --against mhcd --trials 30 --seed 7 --format json"
    printed = subprocess.run([COMMAND, *flags.split()], capture_output=True, check=True).stdout
    for memory in [[0.6, Fraction(4, 3)], np.array([0.2 * 3, 4 / 3]), [np.float32(0.6), "4/3"]]:
        schemes = ("mhcd", "ahglc", "bound")
        rows = xorcast.run(
            users=range(4, 7), memory=memory, schemes=schemes, against="mhcd", trials=30, seed=np.int8(7)
        )
        assert exact(rows) == exact(json.loads(printed))
    frame = pandas.DataFrame(rows)
    assert len(frame) == 18 and frame["ratio"].dtype == float


def test_profiles_shards_and_out_work_as_on_the_command_line(tmp_path):
    options = {"memory": 1, "trials": 8, "schemes": ["uncoded", "mhcd"]}
    whole = xorcast.run("figure1", **options)
    assert whole[0]["placement"] == "identical"
    xorcast.run("figure1", **options, shard=(0, 2), out=tmp_path / "r.csv")
    assert exact(xorcast.run("figure1", **options, out=tmp_path / "r.csv", per_trial=tmp_path / "t.csv")) == exact(
        whole
    )
    assert len(pandas.read_csv(tmp_path / "t.csv")) == 16


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"memory": 5}, "from 0 to the number of files"),
        ({"memory": float("nan")}, "not a number"),
        ({"users": 2.5}, "not a whole number"),
        ({"users": True}, "neither a number"),
        ({"users": range(1, 10**12)}, "limit"),
        ({"schemes": "mchd"}, "did you mean `mhcd`"),
        ({"schemes": []}, "empty"),
        ({"files": 16, "users": 64, "packets": 2**24, "schemes": "ahglc", "verify": True}, "memory"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        xorcast.run(**options)


def test_a_function_is_a_scheme_on_the_instances_of_generate():
    seen = {}

    def mine(instance, seed):
        seen[seed] = instance
        return unicast(instance, seed)

    rows = xorcast.run(**SMALL, schemes=[mine, "mhcd"], against=mine)
    assert (rows[0]["scheme"], rows[0]["load"], rows[1]["against"]) == ("mine", 4 * 0.7, "mine")
    instance = xorcast.generate(files=3, users=4, packets=10, trial=13)
    assert len(seen) == 20 and seen[instance.seed] == instance


def test_a_functions_invalid_code_or_exception_names_the_trial():
    with pytest.raises(xorcast.InvalidCode, match="trial 0 .*cannot decode"):
        xorcast.run(**SMALL, schemes=lambda instance, seed: [], threads=1)
    with pytest.raises(xorcast.InvalidCode, match="not a pair"):
        xorcast.run(**SMALL, schemes=lambda instance, seed: [(0, 1)])
    unlucky = xorcast.generate(files=3, users=4, packets=10, trial=11).seed

    def fragile(instance, seed):
        return 1 // (seed - unlucky) * [] + list(unicast(instance, seed))

    with pytest.raises(ZeroDivisionError) as caught:
        xorcast.run(**SMALL, schemes=fragile)
    text = "".join(traceback.format_exception(caught.value))
    assert "in fragile" in text and "trial 11 of fragile" in text


def sleepy(instance, seed):
    time.sleep(1000)


@pytest.mark.parametrize("scheme", ["mhcd", sleepy])
def test_ctrl_c_stops_a_run_and_frees_its_file(tmp_path, scheme):
    # A shell makes the jobs that it starts in the background ignore this signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can only fire while the run has released the GIL.
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        xorcast.run(schemes=scheme, trials=10**9, out=tmp_path / "r.csv")
    [row] = xorcast.run(schemes="mhcd", trials=1, out=tmp_path / "r.csv")
    assert (row["trials"] > 1) == (scheme == "mhcd")


def test_progress_is_shown_on_request_only(capsys):
    def slow(instance, seed):
        time.sleep(0.03)
        return unicast(instance, seed)

    xorcast.run(**SMALL, schemes=slow)
    assert capsys.readouterr().err == ""
    xorcast.run(**SMALL, schemes=slow, progress=True)
    assert "/20" in capsys.readouterr().err


POOLED = """
import concurrent.futures, functools, multiprocessing, os, sys
import xorcast

@functools.cache
def pool():
    return concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("fork"))

def mine(instance, seed):
    # The pool is forked in the third trial, when the program is surely running.
    os.environ["CALLS"] = os.environ.get("CALLS", "") + "x"
    if len(os.environ["CALLS"]) > 2:
        pool().submit(abs, 1).result()
    return [[(0, 0)]]

program = {"other": "sh other.sh"}
for _ in range(2):
    xorcast.run(files=1, users=1, packets=1, memory=0, trials=5, threads=1, schemes=[mine, "other"], program=program,
                scheme_version={"mine": 1}, out="r.csv", per_trial="t.csv")
    assert os.path.exists("input-ended")
"""


def test_a_forked_pool_keeps_neither_a_program_nor_a_lock(tmp_path):
    answer = '{"transmissions": [[[0, 0]]]}'
    (tmp_path / "other.sh").write_text(f"while read -r line; do echo '{answer}'; done; touch input-ended")
    subprocess.run([sys.executable, "-c", POOLED], cwd=tmp_path, check=True, timeout=120)
    assert len(pandas.read_csv(tmp_path / "t.csv")) == 10


def test_a_table_is_read_with_the_delimiter_and_the_lines_to_skip(tmp_path):
    (tmp_path / "t.txt").write_text("2024~7\na~0\nb~0\nc~5\n")
    instance = xorcast.generate(demands=f"table:{tmp_path / 't.txt'}", delimiter="~", skip=1)
    assert instance.files == 3 and set(instance.demands) == {2}


def test_the_wheel_carries_the_fonts_licence():
    assert any(file.name == "LICENSE-DEJAVU" for file in importlib.metadata.files("xorcast"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="only Unix can fork")
def test_a_process_that_forks_while_a_formula_is_computed_can_compute_one_too():
    slow = {"schemes": "formula:decentralized", "files": 200_000, "users": 200_000}
    thread = threading.Thread(target=xorcast.run, kwargs=slow)
    thread.start()
    time.sleep(0.3)
    child = multiprocessing.get_context("fork").Process(target=_compute_a_small_formula)
    child.start()
    child.join(60)
    child.kill()
    thread.join()
    assert child.exitcode == 0


def _compute_a_small_formula():
    [row] = xorcast.run(schemes="formula:decentralized", files=30, users=30, memory=1)
    assert row["load"] == pytest.approx(13.82326)
