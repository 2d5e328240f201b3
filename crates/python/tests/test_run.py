import json
import math
import pickle
import re
import signal
import subprocess
import sys
import threading
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pytest

import fuzzyq

ROOT = Path(__file__).parents[3]
DESK = {"measures": ["L"], "queue": {"arrival": {"rate": [1, 2, 3]}, "service": {"rate": 4}}}


def command(*arguments):
    program = Path(sys.executable).with_name("fuzzyq")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_a_dict_gives_the_closed_form():
    assert fuzzyq.run(DESK).value("L") == pytest.approx(2 * math.log(3) - 1, rel=1e-10)


def test_formulas_stand_alone_and_each_share_names_its_input():
    results = fuzzyq.run(
        {
            "parameters": {"a": [0, 1, 2], "b": fuzzyq.FuzzyNumber([5, 6])},
            "formulas": {"y": "3 * a - b"},
            "dsw": {},
            "sensitivity": {},
        }
    )
    assert results.value("y") == results.value("y", "dsw") == pytest.approx(-2.5)
    shares = results.to_pandas().query("method == 'sensitivity'")
    assert dict(zip(shares["input"], shares["value"], strict=True)) == {"a": 0.75, "b": 0.25}


def test_the_command_prints_and_saves_the_same(tmp_path):
    scenario = ROOT / "configs/papers/fm-fm-1.toml"
    results = fuzzyq.run(scenario)
    printed = command("run", scenario, "--json", "--out", tmp_path).stdout
    assert results.to_dict() == json.loads(printed)

    results.save(tmp_path / "python", figures=["png"])
    for file in (tmp_path / "fm-fm-1").glob("[!.]*"):
        assert file.read_bytes() == (tmp_path / "python" / file.name).read_bytes()
    assert (tmp_path / "python/membership-L.png").read_bytes().startswith(b"\x89PNG")
    assert fuzzyq.Results.load(tmp_path / "python/results.json").to_dict() == results.to_dict()
    assert pickle.loads(pickle.dumps(results)).to_dict() == results.to_dict()


def test_errors_carry_the_commands_message(tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text("[queue]\nsrvers = 2\n")
    with pytest.raises(fuzzyq.InputError) as caught:
        fuzzyq.run(path)
    assert command("check", path).stderr == f"error: {caught.value}\n"
    with pytest.raises(ValueError, match=r"queue\.service\.rate.*negative"):
        fuzzyq.run(DESK, overrides={"queue.service.rate": -1})


def test_numpy_values_fuzzy_numbers_and_infinity_reach_a_tidy_table():
    sweep = {"queue.service.rate": np.array([3.0, 4.0]), "queue.servers": [np.int64(1), math.inf]}
    arrival = {"rate": fuzzyq.FuzzyNumber({"values": [2, 3], "grades": [1, 0.5]})}
    results = fuzzyq.run(DESK | {"sweep": sweep}, overrides={"queue.arrival": arrival})
    table = results.to_pandas()
    assert list(table.columns[:4]) == [*sweep, "method", "measure"]
    assert list(table["value"]) == pytest.approx([math.inf, 0.75, 1.5, 0.5625])
    assert len(results.to_pandas("cuts")) == 4 * 11
    assert "Overload" in results.warnings[0]


def test_the_trade_off_is_a_table():
    table = fuzzyq.run(DESK | {"staffing": {"target": "traffic <= 0.4"}}).to_pandas("staffing")
    assert list(table[table["is_answer"]]["servers"]) == [2]
    assert list(table["traffic"]) == pytest.approx(list(0.5 / table["servers"]))


def test_a_notebook_gets_figures_and_text_stays_text():
    results = fuzzyq.run(DESK | {"title": "<script>x</script>"})
    assert ElementTree.fromstring(results.figures["membership-L"]._repr_svg_()).tag.endswith("svg")
    assert "<script>" not in results._repr_html_()
    assert "<script>x</script>" in repr(results)


def test_every_example_fits_the_schema(tmp_path):
    schema = json.loads(command("schema").stdout)
    files = [*ROOT.glob("configs/**/*.toml"), *ROOT.glob("crates/cli/starters/*.toml")]
    pages = [
        page.read_text(encoding="utf-8") for page in [*ROOT.glob("docs/*.md"), ROOT / "README.md"]
    ]
    command("fit", ROOT / "data/synthetic-calls.csv", "--shrinkage", "0.3", "--out", tmp_path)
    examples = [
        *(path.read_text(encoding="utf-8") for path in [*files, tmp_path / "scenario.toml"]),
        *(block for page in pages for block in re.findall(r"```toml\n(.*?)```", page, re.DOTALL)),
    ]
    assert len(examples) > len(files) + 5
    for example in examples:
        jsonschema.validate(tomllib.loads(example), schema)
    as_people_write = DESK | {
        "staffing": {"target": "Wq <= 1", "credibility": "90%", "shrinkage": "30%"},
        "simulation": {"customers": 1e3, "precision": "50%"},
        "reference": {"measure": "L", "value": 1},
    }
    fuzzyq.run(as_people_write)
    jsonschema.validate(as_people_write, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"queue": {"srvers": 2}}, schema)


@pytest.mark.parametrize(
    "endless",
    [
        lambda: fuzzyq.run(DESK | {"simulation": {"customers": 10**12}}),
        lambda: fuzzyq.sample(math.hypot, [0, 1, 2], [0, 1, 2], iterations=10**8),
    ],
)
def test_ctrl_c_stops_the_work(endless):
    # The timer's thread can only send the signal if the work has let go of the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless()
