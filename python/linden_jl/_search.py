"""Nearest neighbours: scan codes of the rows for a shortlist, then re-rank it with the rows themselves."""
import copy
import os
import sys
import threading
from dataclasses import dataclass, field
from typing import Any, Iterable, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._code_index import CodeIndex, _filter, _id_array, _ids
from ._codec import scratch_file
from ._library import Answer, Handle, library, record
from ._notebook import facts_table, neighbours_table
from ._projection import FilePath, Projection
from ._rows import Array, Table, whole

# Up to this many multiplications, a search is over before Ctrl-C could matter, and is spared the start of a thread.
_QUICK_WORK = 10**10

# Rows that were added, or None for a removal, and the arguments that carry the ids.
_Change = tuple[Optional[Table], dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Neighbours:
    """For each query, the positions of its nearest rows, nearest first, and their true distances (for "dot", products).

    The rest is as in `linden search --json`: `dim` dimensions were scanned and `shortlist` rows re-ranked, which found the
    share `recall` of the true neighbours of `recall_queries` trial queries. The three are None if the search was `exact`.
    `ids` holds the rows' ids, as int64 or as objects; in an index without ids it is `indices`.
    """

    indices: NDArray[np.int64] = field(repr=False)
    distances: NDArray[np.float64] = field(repr=False)
    top: int
    metric: str
    exact: bool
    dim: Optional[int]
    shortlist: Optional[int]
    recall: Optional[float]
    recall_queries: int
    ids: Array = field(repr=False, default_factory=lambda: np.empty(0, np.int64))

    def _repr_html_(self) -> str:
        how = "exact" if self.exact else "approximate" if self.recall is None else f"with a recall of {self.recall:.3f} in trials"
        return neighbours_table(self.ids if self.ids.size else self.indices, self.distances, self.metric, how)


class SearchIndex:
    """An index that any number of threads may search and change at once. It refers to `base`, which must not change.

    `metric` is "l2", "cosine" or "dot". The index tunes itself to find the share `recall` of the `top` nearest, on
    `sample_queries` or else on rows of the base. Give at most one of `exact`, `dim` (the width to scan) and `using` (the
    map, or its recipe file). For few `expected_queries`, exact search is faster than building, and is chosen.
    Rows are numbered from 0 as they are added, and a removed row keeps its number.
    """

    _handle: Optional[Handle]
    # An exact index comes out of a pickle without trying codes again, until rows are added.
    _untuned = False

    def __init__(
        self, base: object, *, top: int = 10, metric: str = "l2", recall: float = 0.99, exact: bool = False,
        dim: Optional[int] = None, using: Union[Projection, FilePath, None] = None, sample_queries: object = None,
        expected_queries: Optional[int] = None, seed: int = 0, threads: Optional[int] = None,
    ) -> None:
        self._base = Table(base, "base")
        self._samples = None if sample_queries is None else self._queries(sample_queries)
        self._using = using if using is None or isinstance(using, Projection) else Projection.load(using, threads=threads)
        self._options: dict[str, Any] = dict(
            metric=metric, recall=recall, exact=bool(exact), dim=dim, expected_queries=expected_queries, seed=seed,
            threads=threads)
        self._start(whole(top, "top"))

    @classmethod
    def open(
        cls, path: FilePath, originals: object, *, top: Optional[int] = None, recall: Optional[float] = None,
        sample_queries: object = None, expected_queries: Optional[int] = None, seed: int = 0, threads: Optional[int] = None,
    ) -> "SearchIndex":
        """Search a .linden file with true distances. `originals` are the rows that were coded, in order, removed ones included.

        It is tuned only if the file has no tuning, or for another `top` or `recall`, or on `sample_queries`.
        """
        index = cls.__new__(cls)
        index._base, index._using = Table(originals, "originals"), None
        index._samples = None if sample_queries is None else index._queries(sample_queries)
        index._options = dict(recall=recall, expected_queries=expected_queries, seed=seed, threads=threads)
        index._start(None if top is None else whole(top, "top"), CodeIndex.open(path, threads=threads))
        return index

    def save(self, path: FilePath) -> None:
        """Write the rows' codes and the tuning to a .linden file, whole or not at all. Keep the rows themselves for `open`."""
        handle = self._live()
        handle.library.ask_patiently("index_save", index=handle, path=os.fsdecode(path))

    @property
    def rows(self) -> int:
        """The rows that have been added, removed ones included."""
        return int(self._facts["rows"])

    @property
    def removed_rows(self) -> int:
        return int(self._facts["removed_rows"])

    @property
    def has_ids(self) -> bool:
        return bool(self._facts["has_ids"])

    def add(self, X: object, ids: object = None) -> None:
        """Add copies of one vector or many, all or none. `ids` go with an index that was opened from a file with ids."""
        given = Table(X, "X", allow_one=True)
        given.require_width(self._base.width, "the base has")
        change = Table(given.data.copy(), "X"), {} if ids is None else _own_ids(ids)
        with self._lock():
            if self._untuned:
                self._untuned, self._handle = False, None
            self._change(change)

    def remove(self, ids: object) -> int:
        """Remove the rows with these ids, or numbers if there are no ids, and return how many there were."""
        with self._lock():
            before = self.removed_rows
            self._change((None, _own_ids(ids)))
            return self.removed_rows - before

    def search(
        self, queries: object, top: Optional[int] = None, *, only: object = None, threads: Optional[int] = None,
    ) -> Neighbours:
        """The nearest rows to one query or many: `top` of them (by default as built), or all if there are fewer.

        `only` limits the rows that may be returned: their ids, or a boolean mask with a value for every row.
        """
        given, handle, facts = self._queries(queries), self._live(), self._facts
        top = min(self._top if top is None else whole(top, "top"), int(facts["rows"]))
        shape = (top,) if given.is_one else (given.count, top)
        indices, distances = np.empty(shape, np.int64), np.empty(shape, np.float64)
        native = handle.library
        ask = native.ask if given.count * facts["rows"] * given.width <= _QUICK_WORK else native.ask_patiently
        answer = ask(
            "search", given.rows(), results=(indices, distances), index=handle, top=top, threads=threads,
            only=None if only is None else _filter(handle, only))
        if answer["top"] < top:
            top = int(answer["top"])
            shape, used = (top,) if given.is_one else (given.count, top), given.count * top
            indices, distances = indices.ravel()[:used].reshape(shape), distances.ravel()[:used].reshape(shape)
        ids = _id_array(answer["ids"], shape) if "ids" in answer else indices
        return record(Neighbours, facts, indices=indices, distances=distances, ids=ids, top=top)

    def _repr_html_(self) -> str:
        facts = {name: self._facts[name] for name in ("metric", "exact", "dim", "bytes", "shortlist", "recall")}
        return facts_table(
            "SearchIndex", rows=self.rows, removed_rows=self.removed_rows or None, input_dim=self._base.width, top=self._top,
            **facts)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock():
            state = {name: getattr(self, name) for name in ("_base", "_samples", "_using", "_top", "_options")}
            state["_untuned"] = self._facts["exact"] and not self._options.get("exact")
            if self._facts["bytes"] is None and self._codes is None:
                return {**state, "changes": list(self._changes)}
            with scratch_file() as path:
                self.save(path)
                # Sample queries would ask for a new tuning.
                return {**state, "_base": self._all_rows(), "_samples": None, "file": path.read_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        codes, changes = state.pop("file", None), state.pop("changes", [])
        vars(self).update(state)
        self._start(self._top, codes, changes)

    def _start(self, top: Optional[int], codes: Union[CodeIndex, bytes, None] = None, changes: Iterable[_Change] = ()) -> None:
        # All that made the index is kept, since a forked child cannot ask its parent's library.
        self._codes, self._changes = codes, list(changes)
        self._locks: dict[int, threading.RLock] = {}
        self._build(top)

    def _build(self, top: Optional[int]) -> Handle:
        rows = self._base.rows()
        samples = self._samples.rows() if self._samples and self._samples.count else None
        using = self._using._handle() if self._using else None
        codes = CodeIndex._of_bytes(self._codes) if isinstance(self._codes, bytes) else self._codes
        mapped = codes._handle() if codes else None
        options = {**self._options, "exact": True, "dim": None} if self._untuned else self._options
        facts = library().ask_patiently(
            "index", rows, samples, map=None if self._untuned else using, codes=mapped, top=top, **options)
        handle: Handle = facts.pop("handle")
        handle.borrowed = rows, mapped
        self._top, self._options["recall"] = int(facts["top"]), facts["target_recall"]
        for change in self._changes:
            facts = _apply(handle, change)
        self._facts, self._handle = facts, handle
        return handle

    def _live(self) -> Handle:
        handle = self._handle
        if handle is not None and handle.usable:
            return handle
        with self._lock():
            return self._handle if self._handle is not None and self._handle.usable else self._build(self._top)

    def _lock(self) -> "threading.RLock":
        """One for each process, since a fork may catch the parent's held."""
        return self._locks.setdefault(os.getpid(), threading.RLock())

    def _change(self, change: _Change) -> None:
        try:
            self._facts = _apply(self._live(), change)
            self._changes.append(change)
        except KeyboardInterrupt:
            # The change may yet go through, so the index is made again without it.
            self._handle = None
            raise

    def _all_rows(self) -> Table:
        parts = [self._base.data, *(rows.data for rows, _ in self._changes if rows is not None)]
        if len(parts) == 1:
            return self._base
        if self._base.sparse:
            scipy = sys.modules["scipy.sparse"]
            return Table(scipy.vstack([scipy.csr_matrix(part) for part in parts], "csr"), "base")
        return Table(np.concatenate([part if isinstance(part, np.ndarray) else part.toarray() for part in parts]), "base")

    def _queries(self, data: object) -> Table:
        queries = Table(data, "queries", allow_one=True)
        queries.require_width(self._base.width, "the base has")
        return queries


def _own_ids(ids: object) -> dict[str, Any]:
    """The arguments that carry ids, in memory that the caller cannot change."""
    return copy.deepcopy(_ids(ids, "ids"))


def _apply(index: Handle, change: _Change) -> Answer:
    rows, ids = change
    if rows is None:
        return index.library.ask("index_remove", index=index, **ids)
    # Even one row may double the index, which is then tuned again.
    return index.library.ask_patiently("index_add", rows.rows(), index=index, **ids)


def search(
    base: object, queries: object, top: int = 10, *, metric: str = "l2", recall: float = 0.99, exact: bool = False,
    dim: Optional[int] = None, using: Union[Projection, FilePath, None] = None, seed: int = 0, threads: Optional[int] = None,
) -> Neighbours:
    """Find each query's `top` nearest rows of `base`, as `linden search` does. `SearchIndex` explains the options."""
    table = Table(queries, "queries", allow_one=True)
    index = SearchIndex(
        base, top=top, metric=metric, recall=recall, exact=exact, dim=dim, using=using, sample_queries=table.data,
        expected_queries=table.count, seed=seed, threads=threads)
    return index.search(queries if table.is_one else table.data, threads=threads)
