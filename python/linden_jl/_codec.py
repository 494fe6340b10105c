"""Codecs, which turn each row into a code of a few bytes."""
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._columns import unpacked
from ._library import Answer, Handle, Library, library
from ._notebook import facts_table
from ._progress import Progress
from ._projection import FilePath
from ._rows import FLOAT64, Array, Rows, Table, float_type

# Rows that need converting are converted so many numbers at a time.
_NUMBERS_AT_ONCE = 1 << 23
# Up to this many numbers, a call is over before Ctrl-C could matter, and is spared the start of a thread.
_QUICK_NUMBERS = 1 << 16


class Codec:
    """Turns each row into a code of `bytes` bytes, from which its inner products and distances can be estimated.

    Make one with `create`, `learn` or `load`. It is immutable, may be shared between threads, and pickles as its file.
    """

    def __init__(self, _answer: Answer) -> None:
        self._kept: Handle = _answer.pop("handle")
        self._facts = _answer
        # A forked child cannot ask its parent's library for the code book, so the file is made now.
        with scratch_file() as path:
            self.save(path)
            self._file = path.read_bytes()

    @classmethod
    def create(
        cls, input_dim: int, bytes: Optional[int] = None, *, bits: Optional[float] = None, eps: Optional[float] = None,
        points: Optional[int] = None, failure: float = 0.01, metric: str = "l2", method: Optional[str] = None, seed: int = 0,
    ) -> "Codec":
        """Random codes, which need no data. Give one of `bytes` for a row, `bits` for a coordinate, and `eps` with `points`.

        `metric` is "l2", "cosine" or "dot". `method` is the rotation: "hadamard" or "orthogonal".
        """
        return cls(library().ask_patiently(
            "codec", input_dim=input_dim, bytes=bytes, bits=bits, eps=eps, points=points, failure=failure, metric=metric,
            method=method, seed=seed))

    @classmethod
    def learn(
        cls, X: object, bytes: Optional[int] = None, *, bits: Optional[float] = None, eps: Optional[float] = None,
        failure: float = 0.01, metric: str = "l2", codes: Optional[str] = None, method: Optional[str] = None, seed: int = 0,
        threads: Optional[int] = None, recall: Optional[float] = None, queries: object = None, top: Optional[int] = None,
    ) -> "Codec":
        """The codec that suits some rows. `codes` is "learnt" or "random"; by default a trial picks the better.

        An `eps` chooses random codes, of the size that keeps it for as many rows as `X` has. A `recall` chooses the fewest
        bytes that find that share of the `top` (10) nearest rows of `X`, for `queries` or else for rows held out of the learning.
        """
        table, asked = Table(X, "X"), None if queries is None else Table(queries, "queries")
        return cls(library().ask_patiently(
            "codec", table.rows(), None if asked is None else asked.rows(), bytes=bytes, bits=bits, eps=eps, points=table.count,
            failure=failure, metric=metric, codes=codes, method=method, seed=seed, threads=threads, recall=recall, top=top))

    @classmethod
    def load(cls, path: FilePath) -> "Codec":
        """The codec of a .linden file, without its rows. A damaged file raises ValueError."""
        return cls(library().ask_patiently("codec_load", path=os.fsdecode(path)))

    def save(self, path: FilePath) -> None:
        """Write a .linden file with no rows, whole or not at all. The command takes it as `--using`."""
        handle = self._handle()
        handle.library.ask("codec_save", codec=handle, path=os.fsdecode(path))

    @property
    def input_dim(self) -> int:
        return int(self._facts["input_dim"])

    @property
    def bytes(self) -> int:
        """The size of one row's code, its factors included."""
        return int(self._facts["bytes"])

    @property
    def codes(self) -> str:
        """Either "random" or "learnt"."""
        return str(self._facts["codes"])

    @property
    def metric(self) -> str:
        return str(self._facts["metric"])

    @property
    def method(self) -> Optional[str]:
        """The rotation of random codes."""
        return None if self._facts["method"] is None else str(self._facts["method"])

    @property
    def seed(self) -> int:
        return int(self._facts["seed"])

    def encode(self, X: object, *, threads: Optional[int] = None) -> NDArray[np.uint8]:
        """The code of one vector, or a code for each of many dense or sparse rows."""
        table, handle = self._table(X, "X"), self._handle()
        codes = np.empty((table.count, self.bytes), np.uint8)
        step = max(1, _NUMBERS_AT_ONCE // self.input_dim)
        with Progress("Coding", table.count) as progress:
            for first in range(0, table.count, step):
                ask_for(
                    handle.library, table.count * self.input_dim, "encode", table.rows(None, first, first + step),
                    results=(codes[first:],), codec=handle, threads=threads)
                progress.advance(min(step, table.count - first))
        return codes.reshape(self.bytes) if table.is_one else codes

    def decode(self, codes: object, *, dtype: DTypeLike = np.float32, threads: Optional[int] = None) -> Array:
        """For each code, a row whose inner products are the code's estimates. Under "cosine", rows were coded at length 1."""
        given, handle = np.asarray(unpacked(codes, "codes")), self._handle()
        if given.dtype != np.uint8 or given.ndim not in (1, 2) or given.shape[-1] != self.bytes:
            raise ValueError(f"codes must be rows of {self.bytes:,} uint8, not {given.dtype} of shape {given.shape}.")
        rows = np.empty((*given.shape[:-1], self.input_dim), float_type(dtype))
        ask_for(
            handle.library, rows.size, "decode", results=(np.ascontiguousarray(given), rows), codec=handle,
            count=given.size // self.bytes, float64=rows.dtype == FLOAT64, threads=threads)
        return rows

    def __repr__(self) -> str:
        return f"<Codec: {self.codes}, {self.input_dim} dimensions in {self.bytes} bytes, {self.metric}>"

    def _repr_html_(self) -> str:
        return facts_table(
            "Codec", codes=self.codes, input_dim=self.input_dim, bytes=self.bytes, metric=self.metric, method=self.method,
            seed=str(self.seed))

    def __getstate__(self) -> dict[str, Any]:
        return {"_facts": self._facts, "_file": self._file}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._reload()

    def _handle(self) -> Handle:
        if not self._kept.usable:
            self._reload()
        return self._kept

    def _reload(self) -> None:
        with scratch_file() as path:
            path.write_bytes(self._file)
            self._kept = library().ask_patiently("codec_load", path=str(path))["handle"]

    def _table(self, data: object, name: str) -> Table:
        table = Table(data, name, allow_one=True)
        table.require_width(self.input_dim, "the codes are for")
        return table


def ask_for(native: Library, size: int, job: str, *arrays: Rows, **arguments: Any) -> Answer:
    """Asks for a job on `size` numbers, in a way that Ctrl-C can end if it may be long."""
    return (native.ask if size <= _QUICK_NUMBERS else native.ask_patiently)(job, *arrays, **arguments)


@contextmanager
def scratch_file() -> Iterator[Path]:
    """A path that is gone afterwards, except where the system keeps a file that is still mapped."""
    folder = Path(tempfile.mkdtemp(prefix="linden-"))
    path = folder / "codes.linden"
    try:
        yield path
    finally:
        with suppress(OSError):
            path.unlink(missing_ok=True)
            folder.rmdir()
