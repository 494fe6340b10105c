"""Arrays as the native library reads them. Those that already have its layout are not copied."""
import ctypes
import operator
import os
import sys
from typing import Any, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._columns import is_vector, stacked, unpacked

Array = NDArray[Any]
FLOAT32: "np.dtype[Any]" = np.dtype(np.float32)
FLOAT64: "np.dtype[Any]" = np.dtype(np.float64)


class Rows(ctypes.Structure):
    """CallerRows in src/Linden.Native. It keeps alive the arrays that it points into."""

    _fields_ = [
        *((name, ctypes.c_void_p) for name in ("values", "starts", "columns")),
        *((name, ctypes.c_int64) for name in ("entries", "count", "width", "number_size", "first")),
    ]
    arrays: tuple[Array, ...]

    @staticmethod
    def sparse(values: Array, starts: Array, columns: Array, width: int, first: int) -> "Rows":
        addresses = (array.ctypes.data for array in (values, starts, columns))
        rows = Rows(*addresses, min(len(values), len(columns)), len(starts) - 1, width, values.itemsize, first)
        rows.arrays = (values, starts, columns)
        return rows

    @staticmethod
    def axes(first: int, count: int, width: int, dtype: "np.dtype[Any]") -> "Rows":
        """Some rows of the identity matrix."""
        starts = np.arange(count + 1, dtype=np.int64)
        return Rows.sparse(np.ones(count, dtype), starts, first + starts[:-1], width, first)


class Table:
    """A user's vectors: an array, an embedding column or a sparse matrix, of real numbers. `name` is what errors call them."""

    def __init__(self, data: object, name: str, allow_one: bool = False) -> None:
        scipy = None if type(data) is np.ndarray else sys.modules.get("scipy.sparse")
        self.name = name
        self.sparse = bool(scipy and scipy.issparse(data))
        if isinstance(data, (str, os.PathLike)):
            raise ValueError(f"{name} must hold vectors, not text or a path. The functions of linden_jl.files take files.")
        table: Any = data if self.sparse else _dense(data, name)
        if table.dtype.kind not in "biuf":
            raise ValueError(f"{name} must hold real numbers, not {table.dtype}.")
        self.is_one = allow_one and table.ndim == 1
        if self.is_one:
            table = table.reshape(1, table.shape[0])
        if table.ndim != 2 or table.shape[1] == 0:
            raise ValueError(f"{name} must have one row for each vector and at least one column, but its shape is {table.shape}.")
        self.data: Any = table.tocsr() if self.sparse else table
        self.count: int = table.shape[0]
        self.width: int = table.shape[1]

    def precision(self, asked: DTypeLike = None) -> "np.dtype[Any]":
        """The type to compute in: unless one is asked for, float32 where that holds every value of the data's type."""
        if asked is not None:
            return float_type(asked)
        stored = self.data.dtype
        return FLOAT32 if stored.itemsize <= (4 if stored.kind == "f" else 2) else FLOAT64

    def require_width(self, width: int, wanted_by: str) -> None:
        if self.width != width:
            raise ValueError(f"{self.name} has {self.width:,} columns, but {wanted_by} {width:,}.")

    def is_ready(self, dtype: "np.dtype[Any]") -> bool:
        """Whether the rows are dense and can be read where they lie."""
        return not self.sparse and self.data.dtype == dtype and self.data.flags.c_contiguous and self.data.flags.aligned

    def densified(self) -> "Table":
        return Table(self.data.toarray(), self.name) if self.sparse else self

    def rows(self, dtype: DTypeLike = None, first: int = 0, end: Optional[int] = None) -> Rows:
        """Some rows, or all, converted if they must be."""
        kind = self.precision(dtype)
        end = self.count if end is None else min(end, self.count)
        if self.sparse:
            starts = self.data.indptr[first:end + 1].astype(np.int64)
            if len(starts) != end - first + 1 or starts[0] < 0:
                raise ValueError(f"The indptr of {self.name} does not describe its {self.count:,} rows.")
            used = slice(starts[0], starts[-1])
            values, columns = _packed(self.data.data[used], kind), _packed(self.data.indices[used], np.dtype(np.int64))
            return Rows.sparse(values, starts - starts[0], columns, self.width, first)
        values = _packed(self.data[first:end], kind)
        rows = Rows(values.ctypes.data, None, None, 0, end - first, self.width, kind.itemsize, first)
        rows.arrays = (values,)
        return rows


def float_type(dtype: DTypeLike) -> "np.dtype[Any]":
    kind = np.dtype(dtype)
    if kind not in (FLOAT32, FLOAT64):
        raise ValueError(f"dtype must be float32 or float64, not {kind}.")
    return kind


def whole(value: Any, name: str, most: int = 2**31 - 1) -> int:
    """A count that Python itself needs. The library checks the others."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= operator.index(value) <= most:
        raise ValueError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}.")
    return operator.index(value)


def _packed(array: Array, dtype: "np.dtype[Any]") -> Array:
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    with np.errstate(over="ignore"):
        return np.array(array, dtype, order="C")


def _dense(data: Any, name: str) -> Array:
    data = unpacked(data, name)
    if isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        raise ValueError(f"{name} has masked values. Fill them in first.")
    if isinstance(data, np.ndarray) and data.dtype == object and data.ndim == 1 and any(map(is_vector, data)):
        return stacked(data, name)
    try:
        array = np.asarray(data)
        if array.dtype != object:
            return array
        # pandas gives objects for its nullable types.
        array = np.asarray(array.tolist())
        return array.astype(np.float64) if array.dtype == object else array
    except (TypeError, ValueError, OverflowError) as error:
        if isinstance(data, (list, tuple)) and any(map(is_vector, data)):
            # Row by row, DLPack is read too, and a bad row is named.
            return stacked(data, name)
        raise ValueError(f"{name} must be rows of real numbers, of one length and with none missing: {error}") from None
