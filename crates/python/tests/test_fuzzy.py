import math

import pytest

import fuzzyq

RATES = ("(1/2/3)", [3, 4, 5])
EXPECTED_LOAD = 3 * math.log(5 / 3) - 1


def load(arrival, service):
    return arrival / service


def test_a_users_model_gets_cuts_and_an_expected_value():
    extended = fuzzyq.extend(load, *RATES, levels=3)
    assert extended.value == pytest.approx(EXPECTED_LOAD, rel=1e-9)
    assert (extended.cuts[1].lower, extended.cuts[1].upper) == pytest.approx((1.5 / 4.5, 2.5 / 3.5))


def test_divergence_is_infinite():
    assert fuzzyq.extend(lambda x: 1 / x if x else math.inf, [0, 1, 2]).value == math.inf


def test_both_samplers_come_near_and_repeat():
    assert fuzzyq.sample(load, *RATES) == pytest.approx(EXPECTED_LOAD, rel=1e-5)
    uniform = [fuzzyq.sample(load, *RATES, scheme="uniform", seed=seed) for seed in (1, 1, 2)]
    assert uniform[0] == uniform[1] != uniform[2]
    assert uniform[0] == pytest.approx(EXPECTED_LOAD, rel=0.03)


@pytest.mark.parametrize("method", [fuzzyq.extend, fuzzyq.sample])
def test_a_functions_own_exception_comes_through(method):
    with pytest.raises(ZeroDivisionError):
        method(load, 1, 0)
    with pytest.raises(fuzzyq.InputError, match="NaN"):
        method(lambda x: math.nan, [1, 2])


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: fuzzyq.FuzzyNumber([1, 3, 2]), "out of order"),
        (lambda: fuzzyq.FuzzyNumber("about 5"), "5 ± 20%"),
        (lambda: fuzzyq.FuzzyNumber(object()), "type object"),
        (lambda: fuzzyq.FuzzyNumber(1).cut(2), "between 0 and 1"),
        (lambda: fuzzyq.FuzzyNumber(1).rank("centriod"), "centroid"),
        (lambda: fuzzyq.sample(load, *RATES, iterations=-1), "negative"),
        (lambda: fuzzyq.extend(load, *RATES, levels=10**6), "limit"),
    ],
)
def test_mistakes_are_named(mistake, words):
    with pytest.raises(fuzzyq.InputError, match=words):
        mistake()
