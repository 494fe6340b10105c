import pickle
import re

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist
from scipy.stats import chi2

from linden_jl import Projection, SearchIndex, fit, plan, search, verify

pytestmark = pytest.mark.kernels
each_form = pytest.mark.parametrize("arrange", [np.asarray, np.float32, np.asfortranarray, scipy.sparse.csr_matrix])


def clustered(rows, seed=0):
    """Near a space of 12 dimensions, and the same in either precision."""
    basis, random = np.random.default_rng(9).standard_normal((12, 128)), np.random.default_rng(seed)
    return (random.standard_normal((rows, 12)) @ basis + 0.1 * random.standard_normal((rows, 128))).astype("f4").astype("f8")


def ratios(X, Y):
    return pdist(Y.astype(float), "sqeuclidean") / pdist(X, "sqeuclidean")


def test_a_plan_for_a_subspace_follows_its_bound_and_prints_its_summary():
    planned = plan(rank=20, input_dim=10**6, eps=0.2)
    assert planned.dim == np.ceil(((20**0.5 + (2 * np.log(200))**0.5) / (1.2**0.5 - 1))**2)
    assert (planned.preserve, planned.rank, planned.method, planned.guarantee) == ("subspace", 20, "gaussian", "proven")
    assert str(planned).startswith(f"A subspace of rank 20 can go from 1,000,000 dimensions to {planned.dim:,}")


def test_plan_finds_the_least_dimension_that_the_law_allows():
    k = plan(1e4, 100_000, eps=0.25, method="gaussian").dim
    failures = [(chi2.cdf(0.75 * n, n) + chi2.sf(1.25 * n, n)) * 10_000 * 9999 / 2 for n in (k - 1, k)]
    assert failures[0] > 0.01 >= failures[1]
    assert 0.249 < plan(1e4, 100_000, dim=k, method="gaussian").eps <= 0.25
    assert plan(1e4, 100_000, dim=2).eps is None


@each_form
def test_verify_agrees_with_plain_distances(arrange):
    X = clustered(200)
    Y = Projection("gaussian", 128, 40).project(X)
    r, found = ratios(X, Y), verify(arrange(X), Y, eps=0.3)
    assert (found.pairs, found.violations, found.holds) == (len(r), np.count_nonzero(abs(r - 1) > 0.3), False)
    assert_allclose([found.min_ratio, found.max_ratio, found.eps], [r.min(), r.max(), abs(r - 1).max()], rtol=1e-6)
    assert_allclose(found.quantiles[0.5], np.median(r), rtol=0.01)
    worst = [found.most_stretched[0].first, found.most_stretched[0].second]
    assert_allclose(ratios(X[worst], Y[worst]), r.max())
    assert verify(X, arrange(X), eps=0.01).holds is True


def test_verify_samples_and_notices_equal_rows_that_part():
    X = clustered(100)
    sampled = verify(X, X, sample=50)
    assert (sampled.pairs, sampled.exhaustive, sampled.holds, sampled.violations) == (50, False, None, None)
    found = verify([[1, 1], [1, 1]], [[1], [2]], eps=0.5)
    assert (found.holds, found.eps, found.worst_split_duplicate.second) == (False, None, 1)


@each_form
@pytest.mark.parametrize("options", [{}, {"refine": True}, {"method": "orthogonal", "seed": 4}])
def test_fit_holds_every_pair(arrange, options):
    X = clustered(150)
    p = pickle.loads(pickle.dumps(fit(arrange(X), 0.3, **options)))
    worst = abs(ratios(X, p.project(arrange(X))) - 1).max()
    assert p.dim < 100 and worst <= 0.3
    assert_allclose(p.evidence.eps, worst, rtol=1e-4)


def test_a_map_checked_in_float64_is_applied_in_it():
    p = fit(clustered(50), 0.3)
    assert p.project(np.ones(128, np.float32)).dtype == np.float64
    assert fit(clustered(50), 0.3, dtype=np.float32).project(np.ones(128, np.float32)).dtype == np.float32


@each_form
@pytest.mark.parametrize("metric", ["l2", "cosine", "dot"])
def test_exact_search(arrange, metric):
    base, queries = clustered(500), clustered(20, seed=1)
    table = queries @ base.T if metric == "dot" else cdist(queries, base, metric.replace("l2", "euclidean"))
    nearest = np.argsort(-table if metric == "dot" else table)[:, :5]
    found = search(arrange(base), arrange(queries), 5, metric=metric, exact=True)
    assert_array_equal(found.indices, nearest)
    assert_allclose(found.distances, np.take_along_axis(table, nearest, 1))


@pytest.mark.parametrize("with_a_map", [False, True])
def test_an_index_keeps_its_rows_and_reaches_its_recall(with_a_map):
    options = {"using": Projection("orthogonal", 128, 64)} if with_a_map else {"dim": 16}
    index = SearchIndex(np.asfortranarray(clustered(8000)), **options)
    queries = clustered(100, seed=1)
    found, nearest = index.search(queries), np.argsort(cdist(queries, clustered(8000)))[:, :10]
    assert not found.exact and found.dim == options.get("dim", 64)
    assert np.mean([len(set(a) & set(b)) for a, b in zip(found.indices, nearest)]) > 9.5
    assert_array_equal(index.search(queries[3]).indices, found.indices[3])
    assert_array_equal(pickle.loads(pickle.dumps(index)).search(queries).indices, found.indices)


def test_search_with_few_rows_no_queries_or_very_many():
    base = np.arange(3.).reshape(3, 1)
    assert search(base, [0.9]).indices.tolist() == [1, 0, 2]
    assert search(base, np.empty((0, 1))).indices.shape == (0, 3)
    assert_array_equal(search(base, np.tile(base, (7000, 1)), 1).indices[:, 0], np.tile([0, 1, 2], 7000))


ROWS, SPOILT = np.eye(4), np.diag([1, 1, np.nan, 1])


@pytest.mark.parametrize("call, message", [
    (lambda: plan(100, 64), "Give one of eps"),
    (lambda: plan(100, 64, eps=2), "Epsilon must be above 0 and below 1, not 2.$"),
    (lambda: plan(100, 64, eps=np.nan), "eps must be a finite number"),
    (lambda: plan(10**30, 64, eps=0.5), "points must be a whole number"),
    (lambda: plan(100, 64, eps=0.5, preserve="all"), "distances, inner-products, angles or subspace"),
    (lambda: plan(100, 64, eps=0.5, preserve="subspace"), "takes rank"),
    (lambda: verify(ROWS, ROWS[:3]), "has 4 rows, but the projection has 3"),
    (lambda: verify(ROWS, SPOILT), "Row 2 of the projection holds NaN"),
    (lambda: verify(ROWS[0], ROWS[0]), re.escape("shape is (4,)")),
    (lambda: fit(SPOILT, 0.2), "Row 2 of X holds NaN"),
    (lambda: fit(ROWS[:1], 0.2), "at least 2"),
    (lambda: search(SPOILT, ROWS), "Row 2 of the base"),
    (lambda: SearchIndex(ROWS).search(SPOILT), "Row 2 of the queries"),
    (lambda: search(ROWS, ROWS[:, :3]), "queries has 3 columns, but the base has 4"),
    (lambda: search(ROWS[:0], ROWS), "no rows"),
    (lambda: search(ROWS, ROWS, top=0), "top must be"),
    (lambda: search(ROWS, ROWS, metric="l1"), "l2, cosine or dot"),
    (lambda: search(ROWS, ROWS, exact=True, dim=2), "at most one"),
])
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
