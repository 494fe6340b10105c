"""A search to time, and its true answer."""
import zlib
from functools import cached_property
from pathlib import Path
from typing import Any, Iterator, Optional

import faiss
import numpy as np
from numpy.typing import NDArray

from .bench import Bench
from .datasets import CACHE, DATA_SETS, cached
from .linden import BenchError, Timer

TOP, RECALL, TUNING_QUERIES = 10, 0.99, 1000
# Found in float32 and ranked again in float64, with room for what rounding puts out of order.
SHORTLIST = 32
# Distances within this share of each other are a tie.
TIE = 1e-12
QUICK_ROWS, QUICK_QUERIES = 1000, 20


def unit(vectors: NDArray[Any]) -> NDArray[Any]:
    """Each row at length 1, or 0 if it was."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


class Task:
    def __init__(self, rows_file: Path, queries_file: Path, metric: str = "l2", name: str = "", keep: bool = False) -> None:
        self.rows_file, self.queries_file, self.metric, self.name, self._keep = rows_file, queries_file, metric, name, keep
        self.rows, self.queries = np.load(rows_file), np.load(queries_file)
        self.width = int(self.rows.shape[1])

    @staticmethod
    def chosen(bench: Bench) -> Iterator["Task"]:
        """The data sets that --data names, one at a time to spare memory."""
        faiss.omp_set_num_threads(bench.threads)
        for data in (data for data in DATA_SETS if data.name in bench.data):
            rows, queries = data.files()
            if bench.quick:
                np.save(bench.scratch / rows.name, np.load(rows, mmap_mode="r")[:QUICK_ROWS])
                np.save(bench.scratch / queries.name, np.load(queries, mmap_mode="r")[:QUICK_QUERIES])
                rows, queries = bench.scratch / rows.name, bench.scratch / queries.name
            yield Task(rows, queries, data.metric, data.name, keep=not bench.quick)

    @cached_property
    def for_peers(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The rows and the queries as FAISS takes them: it has no cosine, so they are put at length 1."""
        return (unit(self.rows), unit(self.queries)) if self.metric == "cosine" else (self.rows, self.queries)

    def cache_file(self, name: str) -> Optional[Path]:
        """Where a result on exactly this data is kept, if results are."""
        return CACHE / f"{self.name}-{self.metric}-{self._checksum:08x}" / f"{name}.json" if self._keep else None

    def recall(self, found: NDArray[Any]) -> float:
        """Of the first queries, as many as were answered. A row as near as the true tenth counts as a neighbour."""
        ordered = np.sort(found)
        if ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).any():
            raise BenchError("a search gave one row twice for a query")
        return float(((self._distances(found) <= self._tenth[:len(found), None] * (1 + TIE)) & (found >= 0)).mean())

    def linden_build(self, bench: Bench, settings: dict[str, object], recall: float) -> Timer:
        return bench.linden.case("search-build", **settings, recall=recall, count=min(TUNING_QUERIES, len(self.queries)))

    def linden_search(self, bench: Bench, settings: dict[str, object], kind: str, count: int, top: int = TOP) -> Timer:
        """The first queries, on the index that was built last."""
        return bench.linden.case(kind, **settings, count=min(count, len(self.queries)), top=top)

    def linden_settings(self, bench: Bench, rows: Optional[int] = None) -> dict[str, object]:
        """Write the rows and the queries where Linden's cases read them, and give the settings that all such cases take."""
        self.rows[:rows].tofile(bench.scratch / "base")
        self.queries.tofile(bench.scratch / "queries")
        return {"folder": bench.scratch, "d": self.width, "metric": self.metric, "threads": bench.threads}

    def linden_found(self, bench: Bench) -> NDArray[Any]:
        return np.fromfile(bench.scratch / "found", np.int64).reshape(-1, TOP)

    @cached_property
    def _checksum(self) -> int:
        return zlib.crc32(self.queries.data, zlib.crc32(self.rows.data))

    @cached_property
    def _tenth(self) -> NDArray[Any]:
        def search() -> Any:
            rows, queries = self.for_peers
            metric = faiss.METRIC_INNER_PRODUCT if self.metric == "cosine" else faiss.METRIC_L2
            return np.sort(self._distances(faiss.knn(queries, rows, SHORTLIST, metric)[1]))[:, TOP - 1].tolist()

        return np.array(cached(self.cache_file("tenth-distances"), search))

    def _distances(self, found: NDArray[Any]) -> NDArray[Any]:
        """In float64: squared, or 2 − cosine, which stays clear of 0 so that a tie can be judged by a ratio."""
        queries = self.queries[:len(found)].astype(np.float64)
        columns = (self.rows[column].astype(np.float64) for column in found.T)
        if self.metric == "cosine":
            queries = unit(queries)
            return np.stack([2 - (unit(rows) * queries).sum(axis=1) for rows in columns], 1)
        return np.stack([np.square(rows - queries).sum(axis=1) for rows in columns], 1)
