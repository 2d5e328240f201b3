from functools import partial
from pathlib import Path

import pandas
import pytest

import fuzzyq

ROOT = Path(__file__).parents[3]
LOG = ROOT / "data/synthetic-calls.csv"
ONE_SERVER = {
    "time_unit": "s",
    "measures": ["Wq"],
    "queue": {"arrival": {"rate": 0.001}, "service": {"mean": 60}},
    "day": {"start": "08:00", "period": "1 h", "queue": {"servers": [1, 1]}},
}


def test_a_data_frame_means_what_its_file_does():
    from_file, from_frame = (
        fuzzyq.fit(LOG, by="2h"),
        fuzzyq.fit(pandas.read_csv(LOG, comment="#"), by="2h"),
    )
    assert from_frame.to_dict() == from_file.to_dict()
    assert len(from_file.to_pandas()) == 2 * 11 * len(from_file.to_dict()["periods"])


def test_timestamps_and_timedeltas_replay_as_worked_by_hand():
    times = pandas.to_datetime(["2025-03-03 08:58:00", "2025-03-03 09:01:30"])
    log = pandas.DataFrame({"service": pandas.to_timedelta(["5min", "1min"])}, index=times)
    table = fuzzyq.replay(ONE_SERVER, log, target="Wq <= 1 min").to_pandas()
    assert table[table.staffing == "plan"][["Wq", "met"]].values.tolist() == [
        [0, True],
        [90, False],
    ]


def test_a_plan_is_the_same_in_every_form(tmp_path):
    fit = fuzzyq.fit(LOG)
    fit.save(tmp_path)
    plans = [fit, fit.day, fuzzyq.run(fit.day), tmp_path / "day.toml"]
    replays = [fuzzyq.replay(plan, LOG) for plan in plans]
    assert all(replay.to_dict() == replays[0].to_dict() for replay in replays)
    assert replays[0].to_pandas().fitted.all()
    replays[0].save(tmp_path)
    assert (tmp_path / "replay/replay.csv").exists()
    assert (tmp_path / "day.toml").exists()


def test_a_day_has_periods_and_one_value_for_the_whole():
    results = fuzzyq.run(ONE_SERVER)
    table = results.to_pandas().query("method == 'exact'")
    assert list(table.period.dropna()) == ["08:00", "09:00"]
    assert results.value("Wq") == table[table.period.isna()].value.item()


def test_every_released_flag_is_a_keyword():
    calls = {"fit": fuzzyq.fit, "replay": partial(fuzzyq.replay, fuzzyq.run(ONE_SERVER))}
    lines = (ROOT / "crates/cli/tests/released-flags.txt").read_text().splitlines()
    flags = [
        (calls[command], *word.removeprefix("--").partition("="))
        for commands, _, words in (line.partition(": ") for line in lines if line[0] != "#")
        for command in calls.keys() & commands.split()
        for word in words.split()
        if word not in ("--out=plan", "--json")
    ]
    assert flags
    for call, name, _, value in flags:
        # The keywords are read before the log is.
        with pytest.raises(fuzzyq.InputError, match=r"^absent\.csv: cannot read"):
            call("absent.csv", **{name.replace("-", "_"): value or True})


def test_a_warning_of_an_edit_points_at_the_caller(tmp_path):
    fit = fuzzyq.fit(LOG)
    fit.save(tmp_path)
    (tmp_path / "day.toml").write_text("# mine")
    with pytest.warns(UserWarning, match="edited") as caught:
        fit.save(tmp_path)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("log", "flags", "cause"),
    [
        (LOG, {"bye": "1h"}, "--bye"),
        (LOG, {"by": "7min"}, "divide a day"),
        (LOG, {"help": True}, "--help"),
        (LOG, {"by": ["1h", "2h"]}, "multiple times"),
        (LOG, {"service": "a", "mean_service": "3min"}, "cannot be used with --service"),
        ([1, 2], {}, "not a list"),
        (pandas.DataFrame({"colour": ["red"]}), {}, "^data frame"),
    ],
)
def test_bad_input_names_its_cause(log, flags, cause):
    with pytest.raises(fuzzyq.InputError, match=cause):
        fuzzyq.fit(log, **flags)


def test_a_fit_by_class_has_each_class_in_its_day_and_its_table():
    times = pandas.date_range("2025-03-03 08:00:07", periods=90, freq="73s")
    log = pandas.DataFrame(
        {"time": times, "kind": ["sales", "sales", "help"] * 30, "service": [60, 60, 200] * 30}
    )
    fit = fuzzyq.fit(log, class_="kind")
    assert [table["name"] for table in fit.day["queue"]["class"]] == ["sales", "help"]
    cores = fit.to_pandas().query("estimate == 'service_mean' and alpha == 1")
    means = cores.groupby("class").lower.mean().to_dict()
    assert means == pytest.approx({"sales": 60, "help": 200}, rel=1e-3)


def test_a_replay_through_groups_has_a_table_of_classes_and_one_of_groups():
    plan = ONE_SERVER | {
        "queue": {
            "service": {"mean": 60},
            "class": [{"name": name, "arrival": {"rate": 0.001}} for name in ("1", "NA")],
            "group": [
                {"name": "slow", "servers": 1, "serves": ["1"]},
                {"name": "fast", "servers": 1, "serves": ["NA"], "speed": 2},
            ],
        },
        "day": {"start": "08:00", "period": "1 h", "periods": 1},
    }
    times = pandas.to_datetime(["2025-03-03 08:00:10"] * 2 + ["2025-03-03 08:01:17"])
    log = pandas.DataFrame({"time": times, "kind": ["1", "NA", "NA"], "service": 360})
    replay = fuzzyq.replay(plan, log, class_="kind")
    assert replay.to_pandas("classes")[["class", "Wq"]].values.tolist() == [["1", 0], ["NA", 56.5]]
    assert replay.to_pandas("groups").utilization.tolist() == [0.1, 0.1]
    with pytest.raises(fuzzyq.InputError, match="without --class"):
        fuzzyq.replay(plan, log)
