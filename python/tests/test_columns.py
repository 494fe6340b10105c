"""Embedding columns and other libraries' arrays, against the NumPy array that they were made from."""
import gc

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal

import linden_jl as jl
from linden_jl._columns import unpacked
from linden_jl._rows import Table

need = pytest.importorskip
X = np.random.default_rng(0).standard_normal((60, 24)).astype(np.float32)


class OnlyDLPack:
    def __init__(self, array):
        self.array = array

    def __dlpack__(self, **options):
        return self.array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()


class OnlyArray:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def fixed(rows):
    return need("pyarrow").FixedSizeListArray.from_arrays(rows.ravel(), rows.shape[1])


def listed(rows, kind="ListArray"):
    return getattr(need("pyarrow"), kind).from_arrays(np.arange(0, rows.size + 1, rows.shape[1]), rows.ravel())


def in_pandas(column):
    pandas = need("pandas", "2")
    return pandas.Series(pandas.arrays.ArrowExtensionArray(column))


SHARED = {
    "dlpack": OnlyDLPack,
    "__array__": OnlyArray,
    "arrow fixed": fixed,
    "arrow list": listed,
    "arrow large list": lambda rows: listed(rows, "LargeListArray"),
    "arrow tensor": lambda rows: need("pyarrow").FixedShapeTensorArray.from_numpy_ndarray(rows),
    "arrow one chunk": lambda rows: need("pyarrow").chunked_array([listed(rows)[:0], listed(rows)]),
    "arrow table": lambda rows: need("pyarrow").table({"v": fixed(rows)}),
    "arrow batch": lambda rows: need("pyarrow").record_batch({"v": listed(rows)}),
    "pandas views": lambda rows: need("pandas").Series(list(rows), index=range(len(rows), 0, -1)),
    "pandas frame": lambda rows: need("pandas").DataFrame({"v": list(rows)}),
    "pandas from arrow": lambda rows: listed(rows).to_pandas(),
    "pandas arrow": lambda rows: in_pandas(listed(rows)),
    "pandas arrow frame": lambda rows: in_pandas(fixed(rows)).to_frame(),
    "polars array": lambda rows: need("polars").from_arrow(fixed(rows)),
    "polars list": lambda rows: need("polars").from_arrow(listed(rows, "LargeListArray")),
    "polars frame": lambda rows: need("polars").from_arrow(fixed(rows)).to_frame(),
}
COPIED = {
    "arrow chunks": lambda rows: need("pyarrow").chunked_array([listed(rows)[:7], listed(rows)[7:]]),
    "arrow fixed chunks": lambda rows: need("pyarrow").chunked_array([fixed(rows)[:7], fixed(rows)[7:]]),
    "pandas arrays": lambda rows: need("pandas").Series([row.copy() for row in rows]),
    "pandas reordered views": lambda rows: need("pandas").Series(list(rows[::-1].copy())).iloc[::-1],
    "pandas strided views": lambda rows: need("pandas").Series(list(np.asfortranarray(rows))),
    "pandas tensors": lambda rows: need("pandas").Series([OnlyDLPack(row.copy()) for row in rows]),
    "polars chunks": lambda rows: need("polars").concat(
        [SHARED["polars list"](part) for part in (rows[:7], rows[7:])], rechunk=False),
    "polars objects": lambda rows: need("polars").Series([row.copy() for row in rows], dtype=need("polars").Object),
}
KINDS = {**SHARED, **COPIED}
FROM_LISTS = {
    "pandas": lambda rows: need("pandas").Series(rows),
    "pandas arrow": lambda rows: in_pandas(need("pyarrow").array(rows)),
    "polars": lambda rows: need("polars").Series(rows),
    "arrow": lambda rows: need("pyarrow").array(rows),
    "arrow chunks": lambda rows: need("pyarrow").chunked_array([rows[:2], rows[2:]]),
    "arrow slice": lambda rows: need("pyarrow").array([None, [None], *rows])[2:],
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_column_unpacks_to_its_rows_and_outlives_its_source(kind):
    rows = unpacked(KINDS[kind](X.copy()), "X")
    gc.collect()
    assert type(rows) is np.ndarray and rows.dtype == np.float32
    assert_array_equal(rows, X)


@pytest.mark.parametrize("kind", SHARED)
def test_the_library_reads_contiguous_numbers_where_they_lie(kind):
    assert Table(SHARED[kind](X), "X").rows().values == X.ctypes.data


@pytest.mark.parametrize("kind", ["arrow fixed", "arrow list", "arrow table", "pandas arrow", "polars array", "polars list"])
def test_a_slice_is_followed_without_a_copy(kind):
    rows = unpacked(SHARED[kind](X)[5:20], "X")
    assert_array_equal(rows, X[5:20])
    assert np.shares_memory(rows, X)


@pytest.mark.parametrize("kind", FROM_LISTS)
@pytest.mark.parametrize("bad, message", [
    (None, "Row 3 of base is missing"), ([1.0, None], "Row 3 of base has a missing value"),
    ([1.0], "Row 3 of base has 1 values, but row 0 has 2"), ([], "Row 3 of base has 0 values")])
def test_a_bad_row_is_named(kind, bad, message):
    good = [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]
    assert unpacked(FROM_LISTS[kind](good), "base").tolist() == good
    with pytest.raises(ValueError, match=message):
        Table(FROM_LISTS[kind]([*good, bad, *good]), "base")


def test_a_null_among_fixed_size_lists_is_named():
    pyarrow, polars = need("pyarrow"), need("polars")
    for bad, message in (None, "is missing"), ([None, 1.0], "has a missing value"):
        column = pyarrow.array([[1.0, 2.0], bad], pyarrow.list_(pyarrow.float32(), 2))
        for given in column, polars.from_arrow(column):
            with pytest.raises(ValueError, match="Row 1 of X " + message):
                Table(given, "X")
            assert Table(given[:0], "X").data.shape == (0, 2)


@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow"])
@pytest.mark.parametrize("rows, message", [
    ([["a"], ["b"]], "real numbers"), ([[[1.0]], [[2.0]]], "flat vector"), ([None, [1.0]], "Row 0 of X is missing"),
    ([[], []], "at least one column")])
def test_other_cells_are_refused(kind, rows, message):
    with pytest.raises(ValueError, match=message):
        Table(FROM_LISTS[kind](rows), "X")


def test_an_anndata_is_sent_to_its_matrices():
    cells = need("anndata").AnnData(np.eye(2))
    with pytest.raises(ValueError, match=r"AnnData.*\.X"):
        Table(cells, "X")
    assert Table(cells.X, "X").data.tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize("module, maker", [("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "table")])
def test_frames(module, maker):
    make = getattr(need(module), maker)
    plain = make({"a": [1.0, 2.0], "b": [3.0, 4.0]})
    assert unpacked(plain, "X") is plain
    assert Table(plain, "X").data.tolist() == [[1, 3], [2, 4]]
    with pytest.raises(ValueError, match="column 'v'.*alone"):
        unpacked(make({"id": [1, 2], "v": [[1.0], [2.0]]}), "X")


def test_other_data_is_left_alone():
    for data in X, X.tolist(), scipy.sparse.csr_matrix(X), need("pandas").Series(X[0]), need("dask.array").from_array(X), None:
        assert unpacked(data, "X") is data


def test_an_array_that_cannot_be_exported_gives_its_reason():
    class Elsewhere(OnlyDLPack):
        def __dlpack__(self, **options):
            raise BufferError("it is on a GPU")

    class Convertible(Elsewhere, OnlyArray):
        pass

    with pytest.raises(ValueError, match="queries cannot be read.*on a GPU"):
        Table(Elsewhere(X), "queries")
    assert unpacked(Convertible(X), "X") is X


def test_a_list_of_vectors_is_read_like_a_column():
    assert_array_equal(Table([OnlyDLPack(row) for row in X], "X").data, X)
    with pytest.raises(ValueError, match="Row 1 of X has 3 values"):
        Table([[1, 2], [1, 2, 3]], "X")


def every_function(given, folder):
    """The results of each function that takes rows, with `given` applied to all its arrays."""
    folder.mkdir()
    projection, codec = jl.Projection("orthogonal", 24, 8), jl.Codec.learn(given(X), bits=4, codes="random")
    images, codes = projection.project(given(X)), codec.encode(given(X))
    index, exact = jl.CodeIndex(codec), jl.SearchIndex(given(X))
    index.add(given(X))
    index.save(folder / "a.linden")
    jl.CodeIndex.append(folder / "a.linden", given(-X))
    exact.add(given(-X))
    reopened = jl.SearchIndex.open(folder / "a.linden", given(np.vstack([X, -X])), sample_queries=given(X))
    return [
        images, codes, projection.restore(given(images)), codec.decode(given(codes)), index.search(given(X)).distances,
        projection.with_output(dtype="int8", sample=given(X)).scale, jl.verify(given(X), given(images)).eps,
        jl.verify(given(X), index).eps, jl.search(given(X), given(-X)).indices, exact.search(given(X)).indices,
        reopened.search(given(X)).indices, jl.fit(given(X), dim=8, queries=given(-X)).recipe,
        str(jl.advise(given(X), given(-X), top=3))]


@pytest.mark.parametrize("kind", ["dlpack", "pandas arrays", "polars list", "arrow table"])
def test_every_function_gives_what_it_gives_for_the_array(kind, tmp_path):
    for found, expected in zip(every_function(KINDS[kind], tmp_path / "a"), every_function(np.asarray, tmp_path / "b")):
        assert_array_equal(found, expected)
