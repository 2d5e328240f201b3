import warnings

import pytest

import fuzzyq

CLINIC = {
    "measures": ["W", "受付.L"],
    "station": [{"name": "受付", "arrival": {"rate": [1, 2, 3]}, "service": {"rate": 4}}],
}


def test_saving_warns_once_of_a_name_that_png_cannot_show(tmp_path):
    results = fuzzyq.run(CLINIC)
    with pytest.warns(UserWarning, match='the PNG figures show boxes in "受付"') as caught:
        results.save(tmp_path, figures=["png"])
    assert [warning.filename for warning in caught] == [__file__]

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results.save(tmp_path)
