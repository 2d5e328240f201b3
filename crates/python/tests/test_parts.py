import pickle

import pytest

import fuzzyq

RATE = {"membership": [3, 4, 5], "non_membership": [2, 4, 8]}


def desk(rate):
    return {"measures": ["L"], "queue": {"arrival": {"rate": rate}, "service": {"rate": 10}}}


def test_a_run_has_a_value_and_rows_for_each_part():
    results = fuzzyq.run(desk(RATE))
    for grade, rate in RATE.items():
        assert results.value("L", grade=grade) == fuzzyq.run(desk(rate)).value("L")
    assert list(results.to_pandas().grade) == list(RATE)
    assert list(results.figures) == ["membership-L"]
    with pytest.raises(fuzzyq.InputError, match="membership, non_membership"):
        results.value("L")


def test_a_users_model_takes_one_part_and_ordinary_numbers_whole():
    extended = fuzzyq.extend(lambda a, b: a + b, RATE, [0, 1], grade="non_membership")
    assert (extended.cuts[0].lower, extended.cuts[0].upper) == (2, 9)
    assert fuzzyq.sample(lambda a: a, RATE, grade="non_membership") == pytest.approx(4.5, rel=1e-3)
    with pytest.raises(fuzzyq.InputError, match="grade"):
        fuzzyq.extend(lambda a: a, RATE)


def test_a_part_stays_that_part_in_a_scenario_and_a_pickle():
    wide = pickle.loads(pickle.dumps(fuzzyq.FuzzyNumber(RATE, grade="non_membership")))
    assert fuzzyq.run(desk(wide)).value("L") == fuzzyq.run(desk([2, 4, 8])).value("L")
