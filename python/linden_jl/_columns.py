"""Columns that hold a whole vector in each cell, and other libraries' arrays, as NumPy arrays.

pandas, polars and pyarrow are never imported here: whoever has one of their objects has done so.
"""
import sys
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray


def unpacked(data: Any, name: str) -> Any:
    """The array behind an embedding column, a frame of one such column, or an object with DLPack or `__array__`.

    Contiguous numbers are not copied. All else is returned as it is: arrays, lists, sparse matrices, columns and frames of
    plain numbers, and Dask collections. `name` is what errors call the data.
    """
    if isinstance(data, (np.ndarray, np.generic, list, tuple)) or hasattr(type(data), "__dask_graph__"):
        return data
    if _is(data, "anndata", "AnnData"):
        raise ValueError(f"{name} is an AnnData. Pass one of its matrices, such as its .X or .obsm['X_pca'].")
    if _is(data, "pandas", "DataFrame"):
        columns = [(label, data.iloc[:, at]) for at, (label, kind) in enumerate(data.dtypes.items()) if kind.kind == "O"]
    elif _is(data, "polars", "DataFrame"):
        columns = list(zip(data.columns, data.get_columns()))
    elif _is(data, "pyarrow", "Table", "RecordBatch"):
        columns = list(zip(data.schema.names, data.columns))
    elif _is(data, "pandas", "Series") or _is(data, "polars", "Series") or _is(data, "pyarrow", "Array", "ChunkedArray"):
        return _column(data, name) if _holds_vectors(data) else data
    else:
        return _foreign(data, name)
    for label, column in columns:
        if _holds_vectors(column):
            if data.shape[1] > 1:
                raise ValueError(f"{name} has whole vectors in its column {label!r}, beside others. Pass that column alone.")
            return _column(column, name)
    return data


def stacked(cells: Any, name: str) -> NDArray[Any]:
    """The rows of a sequence of lists or arrays."""
    rows = [_row(cell, number, name) for number, cell in enumerate(cells)]
    width = _common_width(np.fromiter(map(len, rows), np.int64, len(rows)), name)
    if not rows:
        return np.empty((0, 0))
    if _adjoin(rows):
        return np.lib.stride_tricks.as_strided(rows[0], (len(rows), width), (rows[0].nbytes, rows[0].itemsize), writeable=False)
    joined: NDArray[Any] = np.concatenate(rows)
    return joined.reshape(len(rows), width)


def is_vector(cell: Any) -> bool:
    if isinstance(cell, np.ndarray):
        return cell.ndim > 0
    return isinstance(cell, (list, tuple)) or (_is_array_like(cell) and not isinstance(cell, np.generic))


def _is(data: Any, module: str, *classes: str) -> bool:
    return any(isinstance(data, getattr(sys.modules.get(module), name, ())) for name in classes)


def _is_array_like(data: Any) -> bool:
    return hasattr(data, "__array__") or hasattr(data, "__dlpack__")


def _holds_vectors(column: Any) -> bool:
    if _is(column, "polars", "Series"):
        polars = sys.modules["polars"]
        if column.dtype != polars.Object:
            return column.dtype in (polars.List, polars.Array)
    elif _is(column, "pandas", "Series"):
        if hasattr(column.dtype, "pyarrow_dtype"):
            return _is_arrow_list(column.dtype.pyarrow_dtype)
        if column.dtype != object:
            return False
        column = column.dropna()
    else:
        return _is_arrow_list(column.type)
    return is_vector(next((cell for cell in column if cell is not None), None))


def _is_arrow_list(kind: Any) -> bool:
    lists = "ListType", "LargeListType", "FixedSizeListType", "ListViewType", "LargeListViewType"
    return _is(getattr(kind, "storage_type", kind), "pyarrow", *lists)


def _column(column: Any, name: str) -> NDArray[Any]:
    if _is(column, "polars", "Series"):
        return stacked(column, name) if column.dtype == sys.modules["polars"].Object else _polars(column, name)
    if _is(column, "pandas", "Series"):
        return stacked(column, name) if column.dtype == object else _arrow(column.array.__arrow_array__(), name)
    return _arrow(column, name)


def _arrow(column: Any, name: str) -> NDArray[Any]:
    chunks = [chunk for chunk in getattr(column, "chunks", [column]) if len(chunk)]
    chunks = [getattr(chunk, "storage", chunk) for chunk in chunks]
    kind = getattr(column.type, "storage_type", column.type)
    if _is_arrow_list(kind.value_type):
        raise ValueError(f"{name} must have one flat vector in each row, not {column.type}.")
    if column.null_count:
        raise _missing_row(_first(column.is_null()), name)
    width: Optional[int] = getattr(kind, "list_size", None)
    if width is None:
        width = _common_width(np.concatenate([chunk.value_lengths() for chunk in chunks] or [[]]), name)
    parts, first = [], 0
    for chunk in chunks:
        # Unlike `values`, this follows a slice.
        values = chunk.flatten()
        if values.null_count:
            raise _missing_value(first + _first(values.is_null()) // width, name)
        parts.append(values.to_numpy(zero_copy_only=False).reshape(len(chunk), width))
        first += len(chunk)
    if not parts:
        parts = [sys.modules["pyarrow"].array([], kind.value_type).to_numpy(zero_copy_only=False).reshape(0, width)]
    joined: NDArray[Any] = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return joined


def _polars(column: Any, name: str) -> NDArray[Any]:
    if column.dtype.inner.is_nested():
        raise ValueError(f"{name} must have one flat vector in each row, not {column.dtype}.")
    if column.null_count():
        raise _missing_row(_first(column.is_null()), name)
    width: Optional[int] = getattr(column.dtype, "size", None)
    if width is None:
        width = _common_width(column.list.len().to_numpy(), name)
    if not width or not len(column):
        values = sys.modules["polars"].Series(dtype=column.dtype.inner)
    else:
        values = column.reshape((-1,))
    if values.null_count():
        raise _missing_value(_first(values.is_null()) // width, name)
    rows: NDArray[Any] = values.to_numpy().reshape(len(column), width)
    return rows


def _foreign(data: Any, name: str) -> Any:
    # Another library's frame keeps its column names for the estimators.
    if not _is_array_like(data) or hasattr(data, "columns"):
        return data
    try:
        return _array(data)
    except (TypeError, ValueError, RuntimeError, BufferError) as error:
        raise ValueError(f"{name} cannot be read as an array in main memory: {error}") from None


def _array(data: Any) -> NDArray[Any]:
    if not isinstance(data, np.ndarray) and hasattr(data, "__dlpack__"):
        try:
            return np.from_dlpack(data)
        except (AttributeError, TypeError, ValueError, RuntimeError, BufferError):
            # DLPack lacks some types and devices that `__array__` can convert.
            if not hasattr(data, "__array__"):
                raise
    return np.asarray(data)


def _row(cell: Any, number: int, name: str) -> NDArray[Any]:
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None) or (isinstance(cell, float) and cell != cell):
        raise _missing_row(number, name)
    if isinstance(cell, np.ma.MaskedArray) and np.ma.is_masked(cell):
        raise _missing_value(number, name)
    try:
        row = _array(cell)
        complete = row.dtype != object or all(value is not None for value in row.flat)
        if complete and row.dtype == object:
            row = row.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError, BufferError) as error:
        raise ValueError(f"Row {number} of {name} is not a vector of real numbers: {error}") from None
    if not complete:
        raise _missing_value(number, name)
    if row.ndim != 1 or row.dtype.kind not in "biuf":
        raise ValueError(f"Row {number} of {name} must be a flat vector of real numbers, not {row.dtype} of shape {row.shape}.")
    return row


def _adjoin(rows: list[NDArray[Any]]) -> bool:
    """Whether the rows lie end to end in one array, as those of `list(matrix)` and `pandas.read_parquet` do."""
    head, start = rows[0], rows[0].ctypes.data
    return head.base is not None and all(
        row.base is head.base and row.dtype == head.dtype and row.flags.c_contiguous
        and row.ctypes.data == start + at * head.nbytes for at, row in enumerate(rows))


def _common_width(lengths: NDArray[Any], name: str) -> int:
    if not len(lengths):
        return 0
    row = _first(lengths != lengths[0])
    if row:
        raise ValueError(f"Row {row} of {name} has {lengths[row]:,} values, but row 0 has {lengths[0]:,}.")
    return int(lengths[0])


def _first(flags: Any) -> int:
    return int(np.argmax(np.asarray(flags)))


def _missing_row(row: int, name: str) -> ValueError:
    return ValueError(f"Row {row} of {name} is missing. Drop it or fill it in first.")


def _missing_value(row: int, name: str) -> ValueError:
    return ValueError(f"Row {row} of {name} has a missing value. Drop the row or fill it in first.")
