import html
import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import linden_jl as jl

rng = np.random.default_rng(0)
ROWS = (rng.normal(size=(900, 32)) * 0.8**np.arange(32)).astype(np.float32)
X, QUERIES = ROWS[:700], ROWS[700:]


@pytest.fixture(scope="module")
def advice():
    return jl.advise(X, QUERIES, top=5, recall=0.9)


def test_the_recall_of_the_first_dimensions_is_numpys(advice):
    def nearest(dim):
        return cdist(QUERIES[:, :dim], X[:, :dim]).argsort(axis=1)[:, :5]

    (curve,) = [curve for curve in advice.curves if curve.choice == "truncation"]
    assert (advice.queries, advice.searched_rows) == (200, 700)
    for point in curve.points:
        found = np.mean([len(set(a) & set(b)) for a, b in zip(nearest(32), nearest(point.dim))]) / 5
        assert (point.bytes, point.recall) == (4 * point.dim, pytest.approx(found, abs=0.002))


def test_it_prints_its_table_and_keeps_its_page(advice, tmp_path):
    copy = pickle.loads(pickle.dumps(advice))
    copy.report(tmp_path / "advice.html")
    page = (tmp_path / "advice.html").read_text(encoding="utf-8")

    assert copy == advice and html.escape(page) in advice._repr_html_()
    assert f"{advice.fewest_dimensions.dim} dimensions" in page and page.count("<svg") == 2
    assert all(curve.name in str(copy) for curve in advice.curves)


def test_the_command_measures_the_same(advice, linden, tmp_path):
    np.save(tmp_path / "x.npy", X)
    np.save(tmp_path / "q.npy", QUERIES)
    printed = linden("advise", "x.npy", "--queries", "q.npy", "--top", 5, "--recall", 0.9)

    assert [curve["choice"] for curve in printed["curves"]] == [curve.choice for curve in advice.curves]
    assert printed["fewest_dimensions"]["dim"] == advice.fewest_dimensions.dim


@pytest.mark.parametrize("options, cause", [
    ({"queries": QUERIES[:, :9]}, "X has 32"), ({"metric": "l1"}, "l2, cosine or dot"), ({"recall": 2}, "(?i)recall"),
])
def test_mistakes_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        jl.advise(X, **options)
