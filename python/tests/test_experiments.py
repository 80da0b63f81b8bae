import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas
import pytest

import xorcast


def without_times(rows):
    return [{key: value for key, value in row.items() if "second" not in key and "_file" not in key} for row in rows]


def test_instances_give_the_same_rows_from_a_generator_and_from_a_file(tmp_path):
    def instances():
        return (xorcast.generate(files=70, users=3 + trial % 2, packets=10, memory=14, trial=trial) for trial in range(9))

    path = tmp_path / "instances.jsonl"
    path.write_text("".join(instance.to_json().replace("\n", "") + "\n" for instance in instances()))
    rows = xorcast.run(instances=instances(), schemes="ahglc", verify=True)
    assert [(row["users"], row["trials"], row["memory"]) for row in rows] == [(3, 5, 14), (4, 4, 14)]
    assert without_times(rows) == without_times(xorcast.run(instances=path, schemes="ahglc"))


def test_a_wrong_item_or_a_generators_exception_stops_the_run_before_it_saves(tmp_path):
    def failing():
        yield xorcast.generate()
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        xorcast.run(instances=failing(), out=tmp_path / "r.csv")
    for instances, cause in [([xorcast.generate(), 7], r"instances\[1\] is 7"), ([], "no instance"), (7, "neither")]:
        with pytest.raises(ValueError, match=cause):
            xorcast.run(instances=instances, out=tmp_path / "r.csv")
    assert not (tmp_path / "r.csv").exists()


def test_demands_take_weights(tmp_path):
    def name(demands):
        return xorcast.run(demands=demands, schemes="uncoded", trials=1, memory=0)[0]["demands"]

    (tmp_path / "views.csv").write_text("views\n5\n3\n2\n")
    shares = np.array([0.5, 0.3, 0.2])
    for weights in [shares, list(shares), pandas.Series(shares), {"weights": [5, 3, 2]}, "weights:50,30,20"]:
        assert name(weights) == name(f"table:{tmp_path / 'views.csv'}")
    assert name([0, 2, 1]) == name(np.array([0.0, 2.0, 1.0])) == "fixed:0|2|1"
    with pytest.raises(ValueError, match="weights:900,60,30"):
        name([900, 60, 30])


def test_formulas_placements_and_peaks_work_as_keywords():
    point = {"files": 3, "users": 4, "memory": 1, "packets": "auto", "placement": "centralized", "demands": "all"}
    measured, formula = xorcast.run(**point, schemes=["yma", "formula:centralized"])
    assert (measured["load"], measured["peak"]) == pytest.approx((formula["load"], formula["peak"]))


@pytest.mark.parametrize(
    "options",
    [
        {"users": 0},
        {"trials": 0},
        {"memory": 9},
        {"placement": "centralized"},
        {"access": "shared:3"},
        {"precision": 0.1, "shard": (0, 2)},
        {"demands": [0, 1], "users": 3},
        {"out": "/"},
        {"schemes": "mhcd", "engine": "paper", "users": 30},
        {"instances": "a.jsonl", "files": 3},
        {"program": "nonsense"},
    ],
)
def test_a_message_names_keywords_and_no_flag(options):
    with pytest.raises(ValueError, match="=") as raised:
        xorcast.run(**options)
    message = str(raised.value)
    assert any(f"{keyword}=" in message for keyword in options) and " -" not in message and "--" not in message


def test_a_failed_trial_is_given_as_a_call_that_rebuilds_its_instance():
    seen = []

    def silent(instance, seed):
        seen.append(instance)
        return []

    with pytest.raises(xorcast.InvalidCode) as raised:
        xorcast.run(schemes=silent, demands=[0.5, 0.25, 0.25], memory="1/3", access="occupancy:2,1", threads=1)
    assert eval(str(raised.value).splitlines()[-1].strip()) == seen[0]


def test_the_five_message_problems_have_their_published_lengths(tmp_path):
    script = Path(__file__).parents[2] / "examples" / "five_messages.py"
    (tmp_path / "five.jsonl").write_bytes(subprocess.check_output([sys.executable, script]))
    xorcast.run(instances=tmp_path / "five.jsonl", schemes="shrink", verify=True, per_trial=tmp_path / "trials.csv")
    lengths = Counter(pandas.read_csv(tmp_path / "trials.csv")["length"])
    assert lengths == {1: 1, 2: 483, 3: 5327, 4: 3495, 5: 302}


@pytest.mark.parametrize("weights", [{1: 7, 2: 2, 3: 1}, {2: 1, 0: 7, 1: 2}, Counter("aaaaaaabbc")])
def test_a_dict_of_weights_gives_its_values(weights):
    def demands(weights):
        return xorcast.run(demands={"weights": weights}, schemes="uncoded", trials=1)[0]["demands"]

    assert demands(weights) == demands([7, 2, 1])
    with pytest.raises(ValueError, match="neither a number nor a name"):
        xorcast.run(memory=weights)
