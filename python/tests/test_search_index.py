"""Changing, saving and pickling a SearchIndex, against SciPy's distances."""
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import linden_jl as jl
from linden_jl._rows import Table

ALL = (np.random.default_rng(0).standard_normal((16_150, 96)) / np.arange(1, 97)).astype(np.float32)
X, MORE, QUERIES = ALL[:16_000], ALL[16_000:16_050], ALL[16_050:]


def check(found, rows, is_open):
    """At an aim of 0.99, more than 22 independent misses in 1,000 have a chance of 0.0003."""
    true = np.where(is_open, cdist(QUERIES, rows), np.inf)
    assert_allclose(found.distances, np.take_along_axis(true, found.indices, 1))
    assert (found.distances <= np.sort(true)[:, [found.top - 1]] + 1e-12).mean() >= 0.978


def assert_same(a, b):
    assert_array_equal(a.ids, b.ids)
    assert_array_equal(a.distances, b.distances)
    assert (a.exact, a.dim, a.shortlist, a.recall) == (b.exact, b.dim, b.shortlist, b.recall)


def test_a_changed_index_is_saved_and_pickled_with_its_tuning(tmp_path):
    # Only the first tuning sees these samples, so a second would report other figures.
    index = jl.SearchIndex(X, recall=0.995, sample_queries=-X[:70], top=12)
    more = MORE.copy()
    index.add(more[0])
    index.add(scipy.sparse.csr_matrix(more[1:]))
    more[:] = 0
    rows = np.vstack([X, MORE])
    assert index.remove(range(0, 20_000, 2)) == index.removed_rows == len(rows) // 2 and index.rows == len(rows)
    found = index.search(QUERIES)
    assert not found.exact and found.recall_queries == 35
    check(found, rows, np.arange(len(rows)) % 2 == 1)

    index.save(tmp_path / "a.linden")
    opened = jl.SearchIndex.open(tmp_path / "a.linden", rows)
    for copy in opened, pickle.loads(pickle.dumps(index)), pickle.loads(pickle.dumps(opened)):
        assert_same(copy.search(QUERIES), found)
        assert copy.search(MORE[1]).indices[0] == len(X) + 1
    assert jl.SearchIndex.open(tmp_path / "a.linden", rows, top=20).search(QUERIES).recall_queries > 35
    with pytest.raises(ValueError, match="not the row that was coded"):
        jl.SearchIndex.open(tmp_path / "a.linden", rows[::-1])


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"dim": 24}])
def test_filters_and_pickles_of_every_kind_of_index(options):
    rows = X[:3000] if options else X
    index, mask = jl.SearchIndex(rows, **options), np.arange(len(rows)) % 200 == 0
    check(index.search(QUERIES, only=mask), rows, mask)
    assert_same(index.search(QUERIES, only=np.flatnonzero(mask)), index.search(QUERIES, only=mask))
    assert index.search(QUERIES, only=[]).indices.shape == (100, 0)
    with pytest.raises(ValueError, match="mask has 5 values"):
        index.search(QUERIES, only=mask[:5])
    index.remove([3, len(rows)])
    index.add(MORE)
    for each in index, pickle.loads(pickle.dumps(index)):
        assert each.search(MORE[0], only=[3, 4, len(rows)]).indices.tolist() == [len(rows), 4]


def test_a_small_index_from_a_pickle_still_grows_into_codes():
    index = pickle.loads(pickle.dumps(jl.SearchIndex(X[:50])))
    index.add(X[50:])
    assert not index.search(X[0]).exact


def test_the_state_that_the_first_release_pickled_loads():
    options = dict(metric="l2", recall=0.99, exact=False, dim=None, expected_queries=None, seed=0, threads=None)
    index = jl.SearchIndex.__new__(jl.SearchIndex)
    index.__setstate__({"_base": Table(MORE, "base"), "_samples": None, "_using": None, "_top": 3, "_options": options})
    assert_array_equal(index.search(QUERIES).indices, np.argsort(cdist(QUERIES, MORE))[:, :3])


def test_a_file_is_appended_to_and_lends_its_ids(tmp_path):
    path, codes = tmp_path / "a.linden", jl.CodeIndex(jl.Codec.create(96, bits=4))
    codes.add(X[:200], [f"x{row}" for row in range(200)])
    codes.save(path)
    assert jl.CodeIndex.append(path, X[200], ["appended"]) == 200
    index = jl.SearchIndex.open(path, X[:201])
    with pytest.raises(ValueError, match="need them too"):
        index.add(X[201])
    index.add(X[201], ["added"])
    assert index.has_ids and index.remove(["x0"]) == 1
    for each in index, pickle.loads(pickle.dumps(index)):
        assert each.search(X[199:202], 1).ids.tolist() == [["x199"], ["appended"], ["added"]]
        assert each.search(X[0], only=["x0", "x1"]).ids.tolist() == ["x1"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="This system cannot fork.")
def test_threads_add_and_search_at_once_and_a_forked_child_has_their_rows():
    index = pickle.loads(pickle.dumps(jl.SearchIndex(X)))

    def add_and_find(row):
        index.add(row)
        return index.search(row, 1).distances[0]

    def child():
        assert_same(index.search(MORE), found)

    with ThreadPoolExecutor(4) as pool:
        assert not any(pool.map(add_and_find, MORE))
    found = index.search(MORE)
    assert_same(pickle.loads(pickle.dumps(index)).search(MORE), found)
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    assert process.exitcode == 0
