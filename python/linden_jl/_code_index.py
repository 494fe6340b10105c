"""Rows as codes, with their ids: what a .linden file holds."""
import os
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._codec import Codec, ask_for, scratch_file
from ._library import Answer, Handle, library
from ._notebook import facts_table, neighbours_table
from ._projection import FilePath
from ._rows import FLOAT64, Array, Table, float_type, whole


@dataclass(frozen=True, eq=False)
class CodeNeighbours:
    """For each query, the numbers of its nearest rows, nearest first, and their estimated distances (for "dot", products).

    `ids` holds those rows' ids, as int64 or as objects; in an index without ids it is `indices`.
    """

    indices: NDArray[np.int64] = field(repr=False)
    distances: NDArray[np.float64] = field(repr=False)
    ids: Array = field(repr=False)
    top: int
    metric: str

    def _repr_html_(self) -> str:
        return neighbours_table(self.ids, self.distances, self.metric, "estimated from codes")


class CodeIndex:
    """Rows as codes, searched from the codes alone. Any number of threads may use it at once, and it pickles as its file.

    Rows are numbered from 0 as they are added, and a removed row keeps its number.
    """

    def __init__(self, codec: Codec) -> None:
        if not isinstance(codec, Codec):
            raise ValueError(f"codec must be a Codec, not {type(codec).__name__}. Codec.learn makes one from rows.")
        self._codec = codec
        self._kept: Handle = library().ask_patiently("codes", codec=codec._handle())["handle"]
        # The file that has the same rows, from which a forked child can open them again.
        self._source: Optional[tuple[str, tuple[int, ...]]] = None

    @classmethod
    def open(cls, path: FilePath, *, threads: Optional[int] = None) -> "CodeIndex":
        """Map a .linden file into memory. Later changes to the index do not touch it. A damaged file raises ValueError."""
        index, name = cls.__new__(cls), os.path.abspath(os.fsdecode(path))
        source = name, _stamp(name)
        index._open(name, threads)
        index._source = source
        return index

    def save(self, path: FilePath) -> None:
        """Write a .linden file, whole or not at all."""
        handle = self._handle()
        handle.library.ask_patiently("codes_save", index=handle, path=os.fsdecode(path))

    @staticmethod
    def append(path: FilePath, X: object, ids: object = None, *, threads: Optional[int] = None) -> int:
        """Code rows and add them to a .linden file, all or none, after any other writer. Return the first one's number."""
        rows, named = Table(X, "X", allow_one=True).rows(), {} if ids is None else _ids(ids, "ids")
        return int(library().ask_patiently("codes_append", rows, path=os.fsdecode(path), threads=threads, **named)["first"])

    @staticmethod
    def remove_from(path: FilePath, ids: object) -> int:
        """Mark a .linden file's rows with these ids as removed, all or none, after any other writer. Return their number."""
        return int(library().ask_patiently("codes_remove_from", path=os.fsdecode(path), **_ids(ids, "ids"))["removed"])

    @property
    def codec(self) -> Codec:
        return self._codec

    @property
    def rows(self) -> int:
        """The rows that have been added, removed ones included."""
        return int(self._facts()["rows"])

    @property
    def removed_rows(self) -> int:
        return int(self._facts()["removed_rows"])

    @property
    def has_ids(self) -> bool:
        return bool(self._facts()["has_ids"])

    @property
    def eps(self) -> Optional[float]:
        """For random codes, the eps that the rows keep as they were really coded, if it is below 1."""
        eps: Optional[float] = self._facts()["eps"]
        return eps

    @property
    def recall(self) -> Optional[float]:
        """Recall@10, if `linden compress` measured it and no row has been added since."""
        recall: Optional[float] = self._facts()["recall"]
        return recall

    @property
    def unusual_rows(self) -> int:
        """For learnt codes, the rows that were coded far worse than the sample."""
        return int(self._facts()["unusual_rows"])

    def add(self, X: object, ids: object = None, *, threads: Optional[int] = None) -> None:
        """Code one vector or many dense or sparse rows, and add all or none. `ids` are whole numbers or strings."""
        table, handle = self._codec._table(X, "X"), self._handle()
        named = {} if ids is None else _ids(ids, "ids")
        self._source = None
        ask_for(handle.library, table.count * table.width, "codes_add", table.rows(), index=handle, threads=threads, **named)

    def remove(self, ids: object) -> int:
        """Remove the rows with these ids, or numbers if there are no ids, and return how many there were."""
        handle, named = self._handle(), _ids(ids, "ids")
        self._source = None
        return int(handle.library.ask("codes_remove", index=handle, **named)["removed"])

    def search(self, queries: object, top: int = 10, *, only: object = None, threads: Optional[int] = None) -> CodeNeighbours:
        """The `top` nearest rows to one query or many, or all if there are fewer.

        `only` limits the rows that may be returned: their ids, or a boolean mask with a value for every row.
        """
        given, handle, rows = self._codec._table(queries, "queries"), self._handle(), self.rows
        top = min(whole(top, "top"), max(1, rows))
        indices, distances = np.empty(given.count * top, np.int64), np.empty(given.count * top, np.float64)
        answer = ask_for(
            handle.library, given.count * (rows + given.width) // 16, "codes_search", given.rows(), results=(indices, distances),
            index=handle, top=top, only=None if only is None else _filter(handle, only), threads=threads)
        top, ids = answer["top"], answer["ids"]
        shape, used = (top,) if given.is_one else (given.count, top), given.count * top
        indices, distances = indices[:used].reshape(shape), distances[:used].reshape(shape)
        return CodeNeighbours(indices, distances, indices if ids is None else _id_array(ids, shape), top, self._codec.metric)

    def decode(
        self, first: int = 0, count: Optional[int] = None, *, dtype: DTypeLike = np.float32, threads: Optional[int] = None,
    ) -> Array:
        """Decode `count` rows, by default all from `first` on, removed ones included."""
        handle, rows = self._handle(), self.rows
        count = rows - first if count is None else count
        if not 0 <= first <= first + count <= rows:
            raise ValueError(f"Of {rows:,} rows, {max(0, count):,} cannot start at row {first}.")
        result = np.empty((count, self._codec.input_dim), float_type(dtype))
        ask_for(
            handle.library, result.size, "codes_decode", results=(result,), index=handle, first=first, count=count,
            float64=result.dtype == FLOAT64, threads=threads)
        return result

    def __repr__(self) -> str:
        return f"<CodeIndex: {self.rows} rows of {self._codec.bytes} bytes, {self._codec.metric}>"

    def _repr_html_(self) -> str:
        codec, facts = self._codec, self._facts()
        return facts_table(
            "CodeIndex", rows=facts["rows"], removed_rows=facts["removed_rows"] or None, has_ids=facts["has_ids"],
            codes=codec.codes, input_dim=codec.input_dim, bytes=codec.bytes, metric=codec.metric, eps=facts["eps"],
            recall=facts["recall"], unusual_rows=facts["unusual_rows"] or None)

    def __getstate__(self) -> dict[str, Any]:
        with scratch_file() as path:
            self.save(path)
            return {"file": path.read_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._source = None
        with scratch_file() as path:
            path.write_bytes(state["file"])
            self._open(str(path), None)

    @classmethod
    def _of_bytes(cls, file: bytes) -> "CodeIndex":
        index = cls.__new__(cls)
        index.__setstate__({"file": file})
        return index

    def _open(self, path: str, threads: Optional[int]) -> None:
        handle = library().ask_patiently("codes", path=path, threads=threads)["handle"]
        self._codec, self._kept = Codec(handle.library.ask_patiently("codec_load", index=handle)), handle

    def _handle(self) -> Handle:
        if not self._kept.usable:
            if self._source is None or _stamp(self._source[0]) != self._source[1]:
                raise RuntimeError(
                    "This index was made before the process forked, and no unchanged file has its rows. "
                    "Pass it to the child as an argument, or save it and open the file.")
            self._open(self._source[0], None)
        return self._kept

    def _facts(self) -> Answer:
        handle = self._handle()
        return handle.library.ask("codes_describe", index=handle)


def _stamp(path: str) -> tuple[int, ...]:
    status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns


def _listed(values: Any) -> Array:
    """An array in which numbers stay numbers beside strings."""
    if hasattr(values, "__array__"):
        return np.asarray(values).reshape(np.shape(values) or 1)
    return np.array(list(values) if hasattr(values, "__iter__") and not isinstance(values, (str, bytes)) else [values], object)


def _ids(values: object, name: str) -> dict[str, Any]:
    """The arguments that carry ids to the library."""
    ids = _listed(values)
    kinds = set(map(type, ids.flat)) if ids.dtype == object else {ids.dtype.type} if ids.size else set()
    if ids.ndim != 1 or bool in kinds or not all(issubclass(kind, (int, np.integer, str)) for kind in kinds):
        raise ValueError(f"{name} must be a flat list of whole numbers or strings.")
    if any(issubclass(kind, str) for kind in kinds):
        return {"texts": [str(each) for each in ids.tolist()]}
    if ids.size and not -2**63 <= int(ids.min()) <= int(ids.max()) < 2**63:
        raise ValueError(f"{name} must fit in int64. Give larger numbers as strings.")
    return {"results": (np.ascontiguousarray(ids, np.int64),), "numbers": ids.size}


def _id_array(ids: list[Any], shape: tuple[int, ...]) -> Array:
    return np.array(ids, object if str in map(type, ids) else np.int64).reshape(shape)


def _filter(index: Handle, only: object) -> Handle:
    values = _listed(only)
    if values.dtype == object and values.size and all(isinstance(each, (bool, np.bool_)) for each in values.flat):
        values = values.astype(bool)
    mask: dict[str, Any] = {"results": (np.ascontiguousarray(values),), "mask": values.size}
    arguments = mask if values.dtype == bool and values.ndim == 1 else _ids(values, "only")
    return Handle(index.library, index.library.ask("codes_filter", **arguments))
