"""Every estimator takes a column that holds a whole vector in each cell."""
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.compose import ColumnTransformer

from linden_jl import Compressor, FittedProjection, GaussianRandomProjection, RandomProjection, SparseRandomProjection

X = np.random.default_rng(1).standard_normal((50, 32))


class OnlyDLPack:
    def __init__(self, array):
        self._array = array

    def __dlpack__(self, **options):
        return self._array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self._array.__dlpack_device__()


COLUMNS = {
    "pandas lists": lambda rows: pd.Series(rows.tolist()),
    "pandas frame": lambda rows: pd.DataFrame({"embedding": list(rows)}),
    "polars": lambda rows: pytest.importorskip("polars").Series(rows.tolist()),
    "arrow": lambda rows: pytest.importorskip("pyarrow").array(list(rows)),
    "dlpack": OnlyDLPack,
}


@pytest.fixture(params=[RandomProjection, GaussianRandomProjection, SparseRandomProjection, FittedProjection, Compressor])
def estimator(request):
    return request.param(16, random_state=0)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_gives_what_its_array_gives(estimator, kind):
    column, plain = COLUMNS[kind], clone(estimator).fit(X)
    expected = plain.transform(X)
    np.testing.assert_array_equal(estimator.fit_transform(column(X)), expected)
    np.testing.assert_array_equal(estimator.fit(column(X)).transform(column(X)), expected)
    assert estimator.n_features_in_ == 32
    np.testing.assert_array_equal(estimator.inverse_transform(column(expected)), plain.inverse_transform(expected))


@pytest.mark.parametrize("selected", ["embedding", ["embedding"]], ids=str)
def test_a_column_transformer_picks_the_column(estimator, selected):
    frame = pd.DataFrame({"price": np.arange(50.0), "embedding": list(X)}, index=range(100, 150))
    both = ColumnTransformer([("small", estimator, selected)], remainder="passthrough")
    expected = np.column_stack([clone(estimator).fit_transform(X), frame["price"]])
    np.testing.assert_array_equal(both.fit_transform(frame), expected)
    if selected != "embedding":
        named = both.set_output(transform="pandas").fit_transform(frame)
        assert named.index.equals(frame.index)
        np.testing.assert_array_equal(named, expected)
        assert list(both.get_feature_names_out()) == list(named.columns)


def test_a_short_vector_is_named(estimator):
    with pytest.raises(ValueError, match="Row 2 of X has 5 values"):
        estimator.fit(pd.Series([X[0], X[1], X[2, :5]]))
