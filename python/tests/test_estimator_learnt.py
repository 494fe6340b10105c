"""The estimators that learn from their rows: Compressor and FittedProjection."""
import pickle

import numpy as np
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist
from sklearn.base import clone
from sklearn.datasets import make_blobs
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from linden_jl import CodeIndex, Compressor, FittedProjection

RANDOM = np.random.default_rng(1)
# Six directions, and a little noise.
X = (RANDOM.standard_normal((400, 6)) @ RANDOM.standard_normal((6, 64)) + 0.01 * RANDOM.standard_normal((400, 64))).astype("f4")


def assert_nearly_all_rows_agree(rows, expected):
    """Two instruction sets may round a value that lies between two levels differently."""
    assert rows.shape == expected.shape and np.mean(np.abs(rows - expected).max(axis=1) < 1e-6) >= 0.98


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [
    Compressor(), Compressor(output="decoded"), FittedProjection(), FittedProjection(2), FittedProjection(recall=0.5)], ids=repr)
def test_passes_the_checks_of_scikit_learn(estimator):
    estimator_checks.check_estimator(estimator)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [Compressor(), Compressor(output="decoded"), FittedProjection(2)], ids=repr)
@pytest.mark.parametrize("check", [
    "check_dataframe_column_names_consistency", "check_transformer_get_feature_names_out", "check_set_output_transform",
    "check_transformer_get_feature_names_out_pandas", "check_set_output_transform_pandas"])
def test_passes_the_further_checks_of_names_and_output(estimator, check):
    getattr(estimator_checks, check)(type(estimator).__name__, clone(estimator))


def test_both_work_in_a_searched_pipeline():
    rows, labels = make_blobs(120, 64, random_state=0)
    pipeline = make_pipeline(
        FittedProjection(16, random_state=0), Compressor(output="decoded", random_state=0),
        KNeighborsClassifier(algorithm="kd_tree"))
    assert GridSearchCV(pipeline, {"compressor__bits": [2, 4]}, cv=2, error_score="raise").fit(rows, labels).best_score_ == 1


def test_a_pipeline_that_ends_in_codes_can_be_inverted():
    pipeline = make_pipeline(FittedProjection(16, random_state=0), Compressor(20, random_state=0))
    codes = pipeline.fit_transform(X)
    assert (codes.shape, codes.dtype, len(pipeline.get_feature_names_out())) == ((400, 20), np.uint8, 20)
    assert np.linalg.norm(pipeline.inverse_transform(codes) - X) < 0.1 * np.linalg.norm(X)


@pytest.mark.parametrize("codes", ["random", "learnt"])
def test_codes_are_those_of_the_command(linden, tmp_path, codes):
    np.save(tmp_path / "in.npy", X)
    linden("compress", "in.npy", "-o", "out.linden", "--bytes", 24, "--codes", codes, "--metric", "cosine", "--seed", 7)
    linden("restore", "out.linden", "-o", "out.npy")
    expected = np.load(tmp_path / "out.npy")
    estimator = Compressor(24, codes=codes, metric="cosine", random_state=7).fit(X)
    assert (estimator.codec_.codes, estimator.codec_.seed) == (codes, 7)
    ours = estimator.inverse_transform(estimator.transform(X))
    # A learnt code book depends on the instruction set, which need not be the command's.
    np.testing.assert_allclose(ours, expected, atol=0.02)
    if codes == "random":
        assert_nearly_all_rows_agree(ours, expected)

    estimator = Compressor(using=tmp_path / "out.linden").fit(X[:1])
    for each in (estimator, pickle.loads(pickle.dumps(estimator)), clone(Compressor(using=estimator.codec_)).fit(X[:1])):
        assert_nearly_all_rows_agree(each.inverse_transform(each.transform(X)), expected)
    estimator.save(tmp_path / "book.linden")
    linden("compress", "in.npy", "-o", "again.linden", "--using", "book.linden")
    np.testing.assert_allclose(CodeIndex.open(tmp_path / "again.linden").decode(), expected, atol=1e-6)
    assert_nearly_all_rows_agree(estimator.set_params(output="decoded").transform(scipy.sparse.csr_matrix(X)), expected)


@pytest.mark.parametrize("arguments, options", [
    ({"n_components": 5, "metric": "cosine"}, ["--dim", 5, "--metric", "cosine"]), ({}, ["--eps", 0.1]),
    ({"recall": 0.5, "top": 3}, ["--recall", 0.5, "--top", 3]), ({"eps": 0.3}, ["--eps", 0.3])], ids=str)
def test_maps_are_those_of_the_command(linden, tmp_path, arguments, options):
    np.save(tmp_path / "in.npy", X)
    linden("fit", "in.npy", "-o", "map.json", "--seed", 7, *options)
    linden("project", "in.npy", "-o", "out.npy", "--using", "map.json")
    ours = FittedProjection(random_state=7, **arguments).fit_transform(X)
    np.testing.assert_allclose(ours, np.load(tmp_path / "out.npy"), atol=1e-3)


def test_a_fitted_map_reaches_its_goal():
    ratios = pdist(FittedProjection(eps=0.2, random_state=0).fit_transform(X), "sqeuclidean") / pdist(X, "sqeuclidean")
    assert np.abs(ratios - 1).max() <= 0.2
    small = FittedProjection(recall=0.95, random_state=0).fit_transform(X)
    true, found = (NearestNeighbors(n_neighbors=10, algorithm="kd_tree").fit(rows).kneighbors()[1] for rows in (X, small))
    assert small.shape[1] == 6 and np.mean([len({*a} & {*b}) for a, b in zip(true, found)]) >= 9.5


@pytest.mark.parametrize("estimator, message", [
    (Compressor(16, bits=2), "not bytes and bits"), (Compressor(output="bits"), "output must be"),
    (Compressor(metric="magic"), "magic"), (Compressor(threads=0), "threads"),
    (FittedProjection(metric="dot"), "not with eps"), (FittedProjection(65), "only n_features=64"),
    (FittedProjection("all"), "not 'all'"), (FittedProjection(4, refine=True), "go with eps")], ids=repr)
def test_bad_arguments_are_named(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit(X)


@pytest.mark.parametrize("value", [-1, 256, 0.5, np.nan])
def test_only_bytes_are_decoded(value):
    with pytest.raises(ValueError, match="codes must be rows of 16 uint8"):
        Compressor(16).fit(X).inverse_transform(np.full((2, 16), value))


def test_a_failed_fit_leaves_no_earlier_codec():
    estimator = Compressor(using=Compressor().fit(X).codec_).fit(X)
    with pytest.raises(ValueError, match="X has 7 features, but the codes in `using` are for 64"):
        estimator.fit(X[:, :7])
    with pytest.raises(NotFittedError):
        estimator.transform(X[:, :7])


def test_a_dask_array_is_not_computed_to_learn_from():
    lazy = pytest.importorskip("dask.array").from_array(X, chunks=(100, 64))
    for estimator in (Compressor(), FittedProjection(4)):
        with pytest.raises(ValueError, match="does not compute a Dask collection"):
            estimator.fit(lazy)
    estimator = FittedProjection(4).fit(X)
    np.testing.assert_array_equal(estimator.transform(lazy).compute(), estimator.transform(X))
