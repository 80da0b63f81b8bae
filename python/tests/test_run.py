import functools
import json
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


SOURCE = """
calls, repeats = [], {"times": 1}
def helper(instance):
    return [[(file, packet)] for file in range(instance.files) for packet in range(instance.packets)]
def mine(instance, seed, spare=0):
    calls.append(seed in {"a", "b", "c"})
    return helper(instance) * repeats["times"] + [[]] * spare
"""


def test_an_edited_function_is_not_pooled_with_its_old_trials(tmp_path):
    def calls(source):
        scope = {"__name__": "__main__"}
        exec(source, scope)  # noqa: S102
        for _ in range(2):
            xorcast.run(**SMALL, schemes=scope["mine"], out=tmp_path / "r.csv")
        return len(scope["calls"])

    assert calls(SOURCE) == 20
    assert calls("# A comment changes nothing.\n" + SOURCE) == 0
    for old, new in [
        ('"times": 1', '"times": 2'),
        ("spare=0", "spare=1"),
        ("packet)]", "packet)] * 3"),
        ("+ [[]]", "+ [[], []]"),
    ]:
        assert calls(SOURCE.replace(old, new)) == 20, new


@pytest.mark.parametrize(
    "source",
    [
        "h = np.vectorize(lambda x: {})\ndef mine(instance, seed): h(0)",
        "class C:\n @functools.cached_property\n def k(self): return {}\ndef mine(instance, seed): C().k",
        "def mine(instance, seed): mine.k\nmine.k = {}",
        "cfg = dict(k={}, calls=0)\ndef mine(instance, seed): cfg['calls'] += cfg['k']",
        "def make(k): return lambda instance, seed: k\nmine = make({})",
        "mine = functools.partial(lambda instance, seed, k: k, k=np.full(9999, {}))",
    ],
)
def test_the_digest_sees_a_setting_wherever_it_is_kept(source):
    def options(setting):
        scope = {"__name__": "__main__", "np": np, "functools": functools}
        exec(source.format(setting), scope)  # noqa: S102
        return xorcast.run(schemes={"named": scope["mine"]}, dry_run=True)[0]["options"]

    assert options(1) == options(1) != options(2)


def test_a_functions_digest_is_the_same_in_every_process():
    script = SOURCE + "import xorcast\nprint(xorcast.run(schemes=mine, dry_run=True)[0]['options'])"
    run = lambda seed: subprocess.check_output([sys.executable, "-c", script], env={"PYTHONHASHSEED": seed})
    assert run("1") == run("2") == run("3")


def sleepy(instance, seed):
    time.sleep(1000)


@pytest.mark.parametrize("scheme", ["mhcd", sleepy])
def test_ctrl_c_stops_a_run_and_frees_its_file(tmp_path, scheme):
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
