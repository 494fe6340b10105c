import inspect
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import scipy.stats
import sklearn.random_projection
from scipy.spatial.distance import pdist
from sklearn.base import clone
from sklearn.datasets import make_blobs
from sklearn.exceptions import DataDimensionalityWarning, NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import linden_jl
from linden_jl import GaussianRandomProjection, RandomProjection, SparseRandomProjection, johnson_lindenstrauss_min_dim

METHODS = ["gaussian", "rademacher", "achlioptas", "orthogonal", "fjlt", "hadamard", "sparse"]
CLASSES = [RandomProjection, GaussianRandomProjection, SparseRandomProjection]
X = np.random.default_rng(1).standard_normal((60, 300))
FRAME = pd.DataFrame(X, columns=[f"gene{j}" for j in range(300)], index=range(100, 160))


def dense(matrix):
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [
    RandomProjection(), *(each(2) for each in CLASSES), *(RandomProjection(1, method=method) for method in METHODS),
    SparseRandomProjection(2, density=0.5, dense_output=True, compute_inverse_components=True)], ids=repr)
def test_passes_the_checks_of_scikit_learn(estimator):
    estimator_checks.check_estimator(estimator)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("check", [
    "check_dataframe_column_names_consistency", "check_transformer_get_feature_names_out", "check_set_output_transform",
    "check_transformer_get_feature_names_out_pandas", "check_set_output_transform_pandas",
    "check_global_output_transform_pandas"])
def test_passes_the_further_checks_of_names_and_output(kind, check):
    # scikit-learn 1.2 misspells one.
    run = getattr(estimator_checks, check, None) or getattr(estimator_checks, check.replace("output", "ouptut"))
    run(kind.__name__, kind(2))


@pytest.mark.parametrize("name", ["GaussianRandomProjection", "SparseRandomProjection", "johnson_lindenstrauss_min_dim"])
def test_takes_every_argument_of_scikit_learn_with_its_default(name):
    ours, theirs = (inspect.signature(getattr(module, name)).parameters for module in (linden_jl, sklearn.random_projection))
    assert [(p.name, p.kind, p.default) for p in ours.values() if p.name != "threads"] == [
        (p.name, p.kind, p.default) for p in theirs.values()]


@pytest.mark.parametrize("method", METHODS)
def test_transform_and_its_inverse_are_products_with_the_matrices(method):
    estimator = RandomProjection(40, method=method, random_state=3, compute_inverse_components=True)
    small = estimator.fit_transform(X)
    matrix = dense(estimator.components_)
    assert scipy.sparse.issparse(estimator.components_) == (method == "sparse")
    np.testing.assert_allclose(small, X @ matrix.T, atol=1e-11)
    # fjlt may repeat a row, and the inverse of such a matrix is regularised. NumPy's default cut-off may miss the repeat.
    inverse = np.linalg.pinv(matrix, 1e-10)
    np.testing.assert_allclose(estimator.inverse_components_, inverse, atol=1e-5 if method == "fjlt" else 1e-10)
    np.testing.assert_allclose(estimator.inverse_transform(small), small @ inverse.T, atol=1e-10)
    for other in (FRAME.to_numpy(), X.tolist(), scipy.sparse.csc_matrix(X), scipy.sparse.coo_array(X)):
        np.testing.assert_allclose(estimator.transform(other), small, atol=1e-11)


@pytest.mark.parametrize("arguments, options", [
    *(({"n_components": 32, "method": method}, ["--dim", 32, "--method", method]) for method in METHODS),
    ({"n_components": 32}, ["--dim", 32]),
    ({"n_components": 32, "nonzeros": 3}, ["--dim", 32, "--nonzeros", 3]),
    ({"eps": 0.5}, ["--eps", 0.5]),
    ({"eps": 0.6, "n_points": 500, "failure": 0.1, "preserve": "angles"},
     ["--eps", 0.6, "--points", 500, "--failure", 0.1, "--preserve", "angles"])], ids=str)
def test_an_integer_random_state_is_the_seed_of_the_command(linden, tmp_path, arguments, options):
    np.save(tmp_path / "in.npy", X)
    linden("project", tmp_path / "in.npy", "-o", tmp_path / "out.npy", "--seed", 2**63 + 7, *options)
    ours = RandomProjection(random_state=2**63 + 7, **arguments).fit_transform(X)
    np.testing.assert_allclose(ours, np.load(tmp_path / "out.npy"), atol=1e-12)


def test_default_methods():
    assert RandomProjection(8).fit(scipy.sparse.csr_matrix(X)).projection_.method == "sparse"
    with pytest.warns(DataDimensionalityWarning, match="300 dimensions to 400"):
        assert RandomProjection(400).fit(X).projection_.method == "gaussian"


def test_recipes_and_their_column_names_pass_to_and_from_the_command(linden, tmp_path):
    FRAME.to_csv(tmp_path / "in.csv", index=False)
    FRAME.iloc[:, ::-1].to_csv(tmp_path / "reversed.csv", index=False)
    estimator = RandomProjection(16).fit(FRAME)
    estimator.save(tmp_path / "map.json")
    linden("project", tmp_path / "reversed.csv", "-o", tmp_path / "out.npy", "--using", tmp_path / "map.json")
    np.testing.assert_allclose(np.load(tmp_path / "out.npy"), estimator.transform(FRAME), atol=1e-12)

    linden("project", tmp_path / "in.csv", "-o", tmp_path / "out.npy", "--dim", 16, "--seed", 5)
    loaded = RandomProjection.load(tmp_path / "out.npy.linden.json")
    np.testing.assert_allclose(loaded.transform(FRAME), np.load(tmp_path / "out.npy"), atol=1e-12)
    with pytest.raises(ValueError, match="Column 0 of X is 'gene299'"):
        clone(loaded).fit(FRAME.iloc[:, ::-1])


def test_a_fitted_map_survives_clone_fit_and_pickle(linden, tmp_path):
    np.save(tmp_path / "in.npy", X)
    linden("fit", tmp_path / "in.npy", "--eps", 0.3, "-o", tmp_path / "map.json")
    linden("project", tmp_path / "in.npy", "-o", tmp_path / "out.npy", "--using", tmp_path / "map.json")
    loaded = RandomProjection.load(tmp_path / "map.json")
    by_path = RandomProjection(using=tmp_path / "map.json").fit(X)
    for each in (loaded, clone(loaded).fit(X[:3]), pickle.loads(pickle.dumps(loaded)), by_path):
        np.testing.assert_allclose(each.transform(X), np.load(tmp_path / "out.npy"), atol=1e-12)
    with pytest.raises(ValueError, match="X has 7 features, but the map in `using` is for 300"):
        loaded.fit(X[:, :7])


@pytest.mark.parametrize("kind", CLASSES)
def test_a_pickle_holds_no_matrix(kind):
    estimator = kind(100, compute_inverse_components=True).fit(X)
    assert estimator.components_.shape == estimator.inverse_components_.T.shape == (100, 300)
    pickled = pickle.dumps(estimator)
    assert len(pickled) < 2000
    np.testing.assert_array_equal(pickle.loads(pickled).transform(X), estimator.transform(X))
    np.testing.assert_array_equal(dense(pickle.loads(pickled).components_), dense(estimator.components_))


def test_components_follow_each_fit_and_are_read_only():
    estimator = GaussianRandomProjection(5)
    assert not hasattr(estimator, "components_")
    first = estimator.fit(X).components_
    assert not np.allclose(estimator.fit(X.astype(np.float32)).components_, first)
    assert (first.dtype, estimator.components_.dtype) == (np.float64, np.float32)
    assert not hasattr(estimator, "inverse_components_")
    with pytest.raises(ValueError, match="read-only"):
        first[0, 0] = 1


@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_a_generator_gives_the_seed(source):
    seeds = [RandomProjection(5, random_state=source(start)).fit(X).projection_.seed for start in (1, 1, 2)]
    assert seeds[0] == seeds[1] != seeds[2]


def test_works_in_a_searched_pipeline_with_pandas_output():
    rows, labels = make_blobs(90, 300, random_state=0)
    pipeline = make_pipeline(
        RandomProjection(random_state=0).set_output(transform="pandas"), KNeighborsClassifier(algorithm="kd_tree"))
    search = GridSearchCV(pipeline, {"randomprojection__n_components": [8, 16]}, cv=3).fit(rows, labels)
    assert search.best_score_ == 1
    small = RandomProjection(2).set_output(transform="pandas").fit_transform(FRAME)
    assert list(small.columns) == ["randomprojection0", "randomprojection1"] and small.index.equals(FRAME.index)


@pytest.mark.parametrize("estimator", [
    *(kind(eps=0.4) for kind in CLASSES), SparseRandomProjection(eps=0.4, density=0.01)], ids=repr)
def test_auto_keeps_the_distances_of_one_hot_rows(estimator):
    rows = scipy.sparse.identity(3000, format="csr")[:200]
    small = dense(estimator.set_params(random_state=0).fit_transform(rows))
    assert len(estimator.get_feature_names_out()) == small.shape[1] < 3000
    assert np.abs(pdist(small, "sqeuclidean") / 2 - 1).max() <= 0.4


@pytest.mark.parametrize("density, nonzeros", [("auto", 20), (0.07, 7), (1 / 3, 34), (1, 100), (1e-9, 1)])
def test_density_sets_the_nonzeros_in_each_column(density, nonzeros):
    estimator = SparseRandomProjection(100, density=density).fit(X)
    assert set(estimator.components_.getnnz(axis=0)) == {nonzeros} and estimator.density_ == nonzeros / 100


@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.csr_array])
def test_sparse_input_gives_sparse_output_unless_dense_is_asked_for(kind, monkeypatch):
    monkeypatch.setattr("linden_jl._batches._BATCH_ENTRIES", 700)
    rows = kind(X * (X > 2))
    small = SparseRandomProjection(100, random_state=1).fit_transform(rows)
    assert type(small) is kind
    expected = SparseRandomProjection(100, random_state=1, dense_output=True).fit_transform(rows)
    np.testing.assert_array_equal(small.toarray(), expected)
    rows.data[rows.indptr[50]] = np.nan
    with pytest.raises(ValueError, match="Row 50 of X holds NaN"):
        SparseRandomProjection(100).fit_transform(rows)


@pytest.mark.parametrize("kind", [GaussianRandomProjection, SparseRandomProjection])
@pytest.mark.parametrize("points, eps", [(25, 0.1), (2, 0.3), (100, 0.2)])
def test_auto_accepts_the_shapes_that_scikit_learn_accepts(kind, points, eps):
    least = int(sklearn.random_projection.johnson_lindenstrauss_min_dim(points, eps=eps))
    with pytest.warns(DataDimensionalityWarning, match=f"scikit-learn's {least:,} dimensions"):
        estimator = kind(eps=eps).fit(np.ones((points, least)))
    assert estimator.n_components_ == least and estimator.eps_ > eps
    with pytest.raises(ValueError, match=f"only n_features={least - 1}"):
        kind(eps=eps).fit(np.ones((points, least - 1)))


def test_a_width_that_falls_short_reports_the_eps_of_the_chi_squared_law():
    with pytest.warns(DataDimensionalityWarning, match="2,759 dimensions, which keep eps=0.11"):
        kept = GaussianRandomProjection().fit(np.ones((25, 3000))).eps_

    def failure(eps):
        return (scipy.stats.chi2.cdf(2759 * (1 - eps), 2759) + scipy.stats.chi2.sf(2759 * (1 + eps), 2759)) * 25 * 24 / 2

    assert failure(kept) <= 0.01 * (1 + 1e-6) < failure(kept - 0.001)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [GaussianRandomProjection, SparseRandomProjection])
def test_a_width_that_keeps_eps_gives_no_warning(kind):
    estimator = kind(eps=0.6).fit(X)
    assert estimator.eps_ == 0.6 and estimator.set_params(n_components=5).fit(X).eps_ is None


def test_a_density_that_promises_nothing_is_accepted_with_a_warning():
    with pytest.warns(DataDimensionalityWarning, match="no eps below 1"):
        assert SparseRandomProjection(eps=0.9, density=1e-4).fit(X).eps_ is None
    with pytest.raises(ValueError, match="At density=0.0001"):
        SparseRandomProjection(eps=0.9, density=1e-4).fit(X[:, :100])


def test_min_dim_is_the_least_that_the_chi_squared_law_allows():
    points, eps = np.array([[10], [1e6]]), np.array([0.1, 0.2, 0.5])
    least = johnson_lindenstrauss_min_dim(points, eps=eps)

    def failure(k):
        return (scipy.stats.chi2.cdf(k * (1 - eps), k) + scipy.stats.chi2.sf(k * (1 + eps), k)) * points * (points - 1) / 2

    assert (failure(least) <= 0.01).all() and (failure(least - 1) > 0.01).all()
    assert isinstance(johnson_lindenstrauss_min_dim(1e6, eps=0.2), np.int64) and least[1, 1] == 3227
    for bad in ({"n_samples": 0}, {"n_samples": np.nan}, {"n_samples": 9, "eps": 1}, {"n_samples": 9, "eps": [0.1, 0]}):
        with pytest.raises(ValueError):
            johnson_lindenstrauss_min_dim(**bad)


def test_the_input_is_not_copied():
    rows = np.ones((4000, 1024), np.float32)
    RandomProjection(16).fit_transform(rows[:2])
    tracemalloc.start()
    small = RandomProjection(16).fit_transform(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert small.nbytes <= peak < 2 * small.nbytes


@pytest.mark.parametrize("estimator, message", [
    (RandomProjection(0), "n_components, unless 'auto', must be"), (RandomProjection(2.5), "not 2.5"),
    (RandomProjection("all"), "not 'all'"),
    (RandomProjection(5, method="magic"), "magic"), (RandomProjection(5, random_state=-1), "random_state must be"),
    (RandomProjection(5, threads=0), "threads must be"), (RandomProjection(eps=1.5), "1.5"),
    (RandomProjection(n_points=1), "1 sample"),
    (RandomProjection(400, method="hadamard"), "gaussian"), (GaussianRandomProjection(), "only n_features=300"),
    (SparseRandomProjection(5, density=2), "density must be"),
    (SparseRandomProjection(), "only n_features=300"), (RandomProjection(method="gaussian"), "only n_features=300"),
], ids=repr)
def test_bad_arguments_are_named(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit(X)


def test_a_failed_fit_leaves_no_earlier_map():
    estimator = RandomProjection(100, method="hadamard").fit(X)
    with pytest.raises(ValueError):
        estimator.fit(X[:, :50])
    with pytest.raises(NotFittedError):
        estimator.transform(X[:, :50])


def test_images_of_another_width_are_refused():
    with pytest.raises(ValueError, match="300 columns, but the map gives 5"):
        RandomProjection(5).fit(X).inverse_transform(X)
