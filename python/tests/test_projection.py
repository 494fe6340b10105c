import copy
import os
import pickle
import re
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from linden_jl import Projection, _projection, search, verify

pytestmark = pytest.mark.kernels
METHODS = ["gaussian", "orthogonal", "hadamard", "rademacher", "achlioptas", "fjlt", "sparse"]
each_method = pytest.mark.parametrize("method", METHODS)
each_type = pytest.mark.parametrize("dtype", [np.float32, np.float64])


def noise(rows, columns, dtype=np.float64):
    return np.random.default_rng(1).standard_normal((rows, columns)).astype(dtype)


def close(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=(2e-5 if actual.dtype == np.float32 else 1e-12) * np.abs(expected).max())


@each_method
@each_type
def test_dense_and_sparse_rows_get_the_matrix_product(method, dtype):
    p, X = Projection(method, 300, 40, seed=5), noise(70, 300, dtype)
    X[X < 1] = 0
    expected = X.astype(float) @ p.matrix().T
    for given in (X, scipy.sparse.csr_matrix(X)):
        assert p.project(given).dtype == dtype
        close(p.project(given), expected)
    close(p.matrix(dtype), p.matrix())


@each_method
def test_threads_calls_and_neighbouring_rows_change_no_bit(method, monkeypatch):
    p, X = Projection(method, 300, 40), noise(20_000, 300, np.float32)
    whole = p.project(X, threads=2)
    assert_array_equal(p.project(X, threads=1), whole)
    assert_array_equal(p.project(X[-1]), whole[-1])
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(np.vstack(list(pool.map(p.project, np.array_split(X, 37)))), whole)
    monkeypatch.setattr(_projection, "_NUMBERS_IN_PLACE", 100_000)
    assert_array_equal(p.project(X), whole)


def test_a_map_too_large_to_keep_agrees_with_its_sparse_path():
    p, X = Projection("gaussian", 70_000, 1000), np.zeros((3, 70_000))
    X[:, ::700] = noise(3, 100)
    close(p.project(X), p.project(scipy.sparse.csr_matrix(X)))


@each_method
def test_restore_is_the_pseudo_inverse(method):
    p = Projection(method, 128, 16)
    Y = p.project(noise(9, 128))
    assert_allclose(p.restore(Y), Y @ np.linalg.pinv(p.matrix(), rcond=1e-9).T, atol=1e-7)
    assert p.restore(Y[0].astype(np.float32)).shape == (128,)


@pytest.mark.parametrize("nonzeros", [None, 1, 50])
def test_sparse_matrix(nonzeros):
    p = Projection("sparse", 3000, 50, nonzeros=nonzeros)
    assert p.sparse_matrix().format == "csr"
    assert_array_equal(p.sparse_matrix().toarray(), p.project(np.eye(3000)).T)


@pytest.mark.parametrize("stored, computed", [
    *((name, "f4") for name in ["?", "i1", "u1", "i2", "u2", "f2", ">f4"]),
    *((name, "f8") for name in ["i4", "u8", ">f8", "g", "O"]),
])
def test_other_types(stored, computed):
    p, X = Projection("hadamard", 64, 8), np.abs(3 * noise(5, 64)).astype(stored)
    assert p.project(X).dtype == computed
    assert_array_equal(p.project(X), p.project(X.astype(computed)))
    assert p.project(X, dtype="f8").dtype == "f8"


@pytest.mark.parametrize("arrange", [
    np.asfortranarray, np.ndarray.tolist, pd.DataFrame, np.ma.array,
    lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    lambda X: X[::-1].copy()[::-1],
    lambda X: np.frombuffer(X.tobytes()).reshape(X.shape),
    lambda X: np.frombuffer(b"." + X.tobytes(), offset=1).reshape(X.shape),
    lambda X: pd.DataFrame(X).astype("Float64"),
    lambda X: pd.Series(list(X)),
])
def test_other_layouts(arrange, monkeypatch):
    monkeypatch.setattr(_projection, "_NUMBERS_CONVERTED", 1)
    p, X = Projection("gaussian", 64, 8), noise(50, 64)
    assert_array_equal(p.project(arrange(X)), p.project(X))


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr"])
def test_sparse_forms(form, monkeypatch):
    monkeypatch.setattr(_projection, "_NUMBERS_CONVERTED", 1)
    p, X = Projection("sparse", 200, 16), scipy.sparse.random(50, 200, 0.01, random_state=1)
    close(p.project(X.asformat(form)), X.toarray() @ p.matrix().T)


def test_many_sparse_rows_with_columns_past_32_bits_out_of_order_and_repeated():
    p, count = Projection("sparse", 2**40, 64), 70_000
    messy = scipy.sparse.csr_matrix(
        (np.tile([1., 2, 3], count), np.tile([2**39, 5, 2**39], count), np.arange(0, 3 * count + 1, 3)), (count, 2**40))
    axes = p.project(scipy.sparse.csr_matrix(([1., 1], [5, 2**39], [0, 1, 2]), (2, 2**40)))
    assert_allclose((axes**2).sum(axis=1), 1)
    close(p.project(messy, threads=2), np.tile(2 * axes[0] + 4 * axes[1], (count, 1)))
    assert_array_equal(messy.indices[:3], [2**39, 5, 2**39])


def test_no_rows_and_no_entries():
    p = Projection("hadamard", 64, 8)
    assert p.project(np.empty((0, 64))).shape == (0, 8)
    assert_array_equal(p.project(scipy.sparse.csr_matrix((3, 64))), np.zeros((3, 8)))


def test_contiguous_rows_are_not_copied():
    p, X, out = Projection("hadamard", 1024, 256), noise(2000, 1024, np.float32), np.empty((2000, 256), np.float32)
    X.flags.writeable = False
    tracemalloc.start()
    try:
        assert p.project(X, out) is out
        verify(X, out, sample=10)
        search(X, X[:2])
        assert tracemalloc.get_traced_memory()[1] < out.nbytes / 10
    finally:
        tracemalloc.stop()
    assert_array_equal(out, p.project(X))


@pytest.mark.skipif(not os.environ.get("LINDEN_LONG_TESTS"), reason="LINDEN_LONG_TESTS is not set")
def test_more_than_two_billion_numbers():
    X = np.zeros((2**19 + 3, 4096), np.float32)
    X[-3:] = noise(3, 4096)
    p = Projection("hadamard", 4096, 4)
    Y = p.project(X)
    assert_array_equal(Y[-3:], p.project(X[-3:]))
    assert not Y[:-3].any()
    assert search(X, X[-1], top=1).indices == [len(X) - 1]
    X[-1, -1] = np.nan
    with pytest.raises(ValueError, match=f"Row {len(X) - 1} of the original"):
        verify(X, Y, sample=10)


@each_method
@each_type
@pytest.mark.parametrize("width, dim", [(3, 1), (37, 1), (100, 2), (260, 1), (515, 33)])
def test_a_bad_number_is_found_in_any_column(method, dtype, width, dim):
    p = Projection(method, width, dim)
    for column in range(width):
        X = np.zeros((2, width), dtype)
        X[1, column], name = (np.nan, "NaN") if column % 2 else (-np.inf, "infinity")
        for given in (X, scipy.sparse.csr_matrix(X)) if column % 7 == 0 else (X,):
            with pytest.raises(ValueError, match=f"^Row 1 of X holds {name} in column {column}.$"):
                p.project(given)


@pytest.mark.parametrize("arrange", [np.asarray, np.asfortranarray, scipy.sparse.csr_matrix])
def test_the_first_bad_row_is_named(arrange):
    X = np.ones((80_000, 64), np.float32)
    X[[70_001, 79_000], 3] = np.nan
    with pytest.raises(ValueError, match="Row 70001 of X"):
        Projection("hadamard", 64, 8).project(arrange(X), threads=2)


def damaged(part, value):
    X = scipy.sparse.csr_matrix(np.eye(3, 64))
    getattr(X, part)[1] = value
    return X


@pytest.mark.parametrize("call, message", [
    (lambda p: p.project(np.ones((2, 63))), "X has 63 columns, but the map takes 64"),
    (lambda p: p.project(np.ones((2, 2, 64))), "shape is (2, 2, 64)"),
    (lambda p: p.project(np.ones(64, complex)), "real numbers, not complex128"),
    (lambda p: p.project(pd.DataFrame([["1"] * 64])), "real numbers, not <U1"),
    (lambda p: p.project(pd.DataFrame([[None] * 64], dtype="Int64")), "none missing"),
    (lambda p: p.project(np.ma.masked_all(64)), "masked"),
    (lambda p: p.project(np.full(64, 3e38, np.float32)), "overflows float32"),
    (lambda p: p.project(damaged("indices", 64)), "row 1 has column 64, outside 0 to 63"),
    (lambda p: p.project(damaged("indptr", 9)), "runs from entry 0 to 9, of 3"),
    (lambda p: p.project(np.ones(64), np.ones(8, np.float32)), "out must be an array of float64 of shape (8,)"),
    (lambda p: p.project(np.ones(64), np.ones(16)[::2]), "contiguous"),
    (lambda p: p.project(np.ones(64), np.frombuffer(bytes(64))), "writeable"),
    (lambda p: p.project(X := np.ones(64), X[:8]), "overlap"),
    (lambda p: p.project(np.ones(64), threads=0), "threads must be a whole number"),
    (lambda p: p.project("vectors.parquet"), "linden_jl.files"),
    (lambda p: p.project(np.ones(64), dtype="float16"), "with_output"),
    (lambda p: p.matrix(int), "float32 or float64"),
    (lambda p: p.sparse_matrix(), "Only the sparse method"),
    (lambda p: p.restore(np.full(8, np.nan)), "Row 0 of Y holds NaN"),
    (lambda p: Projection("fast", 64, 8), 'fjlt or sparse, not "fast"'),
    (lambda p: Projection("hadamard", 8, 64), "cannot give more dimensions (64) than the input has (8)"),
    (lambda p: Projection("hadamard", 64, 8.5), "dim must be a whole number"),
    (lambda p: Projection("hadamard", 64, 8, seed=-1), "seed must be a whole number from 0 to 18446744073709551615, not -1"),
    (lambda p: Projection("hadamard", 64, 8, nonzeros=2), "Only the sparse method"),
    (lambda p: Projection.from_recipe(p.recipe.replace('"0"', '"1"')), "fingerprint"),
    (lambda p: Projection.from_recipe("{"), "The text"),
])
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(Projection("hadamard", 64, 8))


@each_method
def test_a_map_travels_as_its_recipe(method, tmp_path):
    p, X = Projection(method, np.int64(512), 128, seed=2**64 - 1), noise(3, 512)
    p.save(tmp_path / "größe.json")
    assert len(pickle.dumps(p)) < 4000
    for again in (pickle.loads(pickle.dumps(p)), Projection.load(tmp_path / "größe.json"), copy.deepcopy(p)):
        assert (again.method, again.input_dim, again.dim, again.seed) == (method, 512, 128, 2**64 - 1)
        assert_array_equal(again.project(X), p.project(X))


def test_missing_files(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.json"):
        Projection.load(tmp_path / "absent.json")
    with pytest.raises(FileNotFoundError, match="nowhere"):
        Projection("hadamard", 64, 8).save(tmp_path / "nowhere/map.json")
