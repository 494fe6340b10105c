"""What a worker does to compress one shard: count its rows, give some for the sample, and code them all."""
from __future__ import annotations

import json
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np

from ._code_index import CodeIndex
from ._codec import Codec
from ._lazy import _join
from ._projection import Projection
from ._rows import Array, Table
from ._shard_work import SCRATCH_NAME, ShardJob, replacing
from ._shards import stamp

BOOK_NAME = "_linden-book.linden"
RECORD_NAME = "_linden-codes.json"
SUCCESS_NAME = "_SUCCESS"

# The chunks of one band of a Dask array's rows, or None for the file that has the shard's name.
Chunks = Optional[list[Any]]


class Shape(NamedTuple):
    rows: int
    width: int
    columns: Optional[list[str]] = None


@dataclass(frozen=True)
class CodeJob(ShardJob):
    """The code book is read from the output folder, so no task carries it."""

    def shape(self, name: str, chunks: Chunks) -> Shape:
        if (table := self._table(name, chunks)) is not None:
            return Shape(table.count, table.width)
        if summary := self._run("info", self.source / name, "--json"):
            facts = json.loads(summary)
            return Shape(facts["rows"], facts["dim"], facts["vector_columns"] or None)
        return Shape(0, 0)

    def sample(self, name: str, chunks: Chunks, width: int, chosen: Array) -> Array:
        if (table := self._table(name, chunks)) is None:
            return self._sample_by_command(name, width, chosen)
        rows: Array = table.data[chosen].toarray() if table.sparse else np.asarray(table.data[chosen])
        # Learning would give the row's place in the sample, which nobody could look up.
        if not (finite := np.isfinite(rows).all(axis=1)).all():
            raise ValueError(f"{self.source / name}: Row {chosen[finite.argmin()]} (counting from 0) holds NaN or infinity.")
        return rows

    def compress(self, name: str, chunks: Chunks, result: str, expected: object) -> None:
        """Writes the shard's codes, whole or not at all."""
        path, book = self.source / name, self.target / BOOK_NAME
        with replacing(self.target / result, self.target) as temporary:
            if (table := self._table(name, chunks)) is None:
                self._run("compress", path, "-o", temporary, "--using", book)
            else:
                index = CodeIndex(Codec.load(book))
                with _naming(path):
                    index.add(table.data, threads=self.threads)
                index.save(temporary)
            if chunks is None and stamp(path) != expected:
                raise RuntimeError(f"{path}: it changed during the run. Run again once it is complete.")

    def _table(self, name: str, chunks: Chunks) -> Table | None:
        """None for a file that is left to the command."""
        rows = self._open(self.source / name) if chunks is None else _join(chunks)
        if rows is None:
            return None
        if rows.shape[0] == 0:
            rows = np.empty((0, 1))
        with _naming(self.source / name):
            return Table(rows.reshape(len(rows), -1) if rows.ndim > 2 else rows, "X")

    def _sample_by_command(self, name: str, width: int, chosen: Array) -> Array:
        """The command reads any format to .npy through a map. One of full width is a rotation, which is undone here."""
        with tempfile.TemporaryDirectory() as scratch:
            images, recipe = Path(scratch, "images.npy"), Path(scratch, "map.json")
            self._run("project", self.source / name, "-o", images, "--dim", width, "--method", "hadamard", "--recipe", recipe)
            return Projection.load(recipe).restore(np.load(images, mmap_mode="r")[chosen], self.threads)

    def learn(self, samples: list[Array], options: dict[str, Any]) -> None:
        self.keep(Codec.learn(np.concatenate(samples), threads=self.threads, **options))

    def keep(self, codec: Codec) -> None:
        (self.target / SCRATCH_NAME).mkdir(parents=True, exist_ok=True)
        with replacing(self.target / BOOK_NAME, self.target) as temporary:
            codec.save(temporary)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
