"""A seeded or fitted linear map."""
import os
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Optional, Union

import numpy as np
from numpy.typing import DTypeLike

from ._library import Answer, Handle, interruptibly, library, record
from ._notebook import facts_table
from ._progress import Progress
from ._rows import FLOAT64, Array, Rows, Table, float_type, whole

FilePath = Union[str, "os.PathLike[str]"]

# Numbers read and written in one native call. Progress is counted between calls, and a conversion copies one call's rows.
_NUMBERS_IN_PLACE = 1 << 27
_NUMBERS_CONVERTED = 1 << 22
_MOST_NUMBERS = 1 << 30
_FEWEST_ROWS = 16
# Up to this many multiplications, a call is over before Ctrl-C could matter, and is spared the start of a thread.
_QUICK_WORK = 10**10


@dataclass(frozen=True)
class NeighbourEvidence:
    """What `fit` measured of a map for nearest neighbours: the fields of `linden fit --recall R --json`. No eps is promised."""

    metric: str
    top: int
    target_recall: Optional[float]
    recall: float
    standard_error: float
    queries: int
    rows: int
    searched_rows: int
    learnt_dim: int


@dataclass(frozen=True)
class FitEvidence:
    """What `fit` checked, tried on unseen rows, and can guarantee: the fields of `linden fit --json`."""

    eps: Optional[float]
    min_ratio: Optional[float]
    max_ratio: Optional[float]
    target_eps: float
    rows: int
    checked_rows: int
    exhaustive: bool
    checked_in_float64: bool
    learnt_dim: int
    draws: int
    trial: Optional[dict[str, Any]]
    guaranteed: Optional[dict[str, Any]]
    planned: Optional[dict[str, Any]]


class Projection:
    """A linear map from `input_dim` to `dim` dimensions that nearly keeps distances.

    The same arguments give the same map here, in the command and in .NET. It is immutable, may be shared between threads,
    and pickles as its recipe. `method` is gaussian, orthogonal, hadamard, rademacher, achlioptas, fjlt or sparse;
    `nonzeros` is the sparse method's count for each column. Everywhere, `threads=None` means one for each core.
    """

    def __init__(
        self, method: str, input_dim: int, dim: int, seed: int = 0, nonzeros: Optional[int] = None, *,
        threads: Optional[int] = None,
    ) -> None:
        self._adopt(library().ask_patiently(
            "create", method=method, input_dim=input_dim, dim=dim, seed=seed, nonzeros=nonzeros, threads=threads), threads)

    @classmethod
    def from_recipe(cls, text: str, *, threads: Optional[int] = None) -> "Projection":
        """The map that a recipe's text describes. A damaged recipe raises ValueError."""
        return cls._of(library().ask_patiently("load", text=text, threads=threads), threads)

    @classmethod
    def load(cls, path: FilePath, *, threads: Optional[int] = None) -> "Projection":
        """The map in a recipe file, such as the OUT.linden.json that the command writes."""
        return cls._of(library().ask_patiently("load", path=os.fsdecode(path), threads=threads), threads)

    def save(self, path: FilePath) -> None:
        """Write the recipe, whole or not at all. The command takes it as `--using`."""
        handle = self._handle()
        handle.library.ask("save", map=handle, path=os.fsdecode(path))

    def export(
        self, path: FilePath, format: Optional[str] = None, *, dtype: DTypeLike = None, threads: Optional[int] = None,
    ) -> None:
        """Write the matrix as .npy or as an ONNX model, whole or not at all.

        `format` is "npy" or "onnx"; by default the name decides. The default `dtype` is float32, or float64 for a fitted map
        that was checked in float64.
        """
        handle, float64 = self._handle(), None if dtype is None else float_type(dtype) == FLOAT64
        handle.library.ask_patiently(
            "export", map=handle, path=os.fsdecode(path), format=format, float64=float64, threads=threads)

    def with_output(
        self, *, normalize: bool = False, dtype: DTypeLike = None, scale: Optional[float] = None, sample: object = None,
        threads: Optional[int] = None,
    ) -> "Projection":
        """The same linear map, with images of length 1, or rounded to `dtype` float16 or int8. Without arguments, the bare map.

        int8 needs its `scale`, the value that 1 stands for, or a `sample` of rows, none of whose values will then be clipped.
        """
        rows = None
        if sample is not None:
            table = Table(sample, "sample")
            table.require_width(self.input_dim, "the map takes")
            rows = table.rows(self._arithmetic(table))
        handle, name = self._handle(), None if dtype is None else np.dtype(dtype).name
        return self._of(handle.library.ask_patiently(
            "with_output", rows, map=handle, normalize=bool(normalize), dtype=name, scale=scale, threads=threads), self._threads)

    @property
    def normalize(self) -> bool:
        """Whether images are scaled to length 1."""
        return bool(self._facts["normalize"])

    @property
    def narrow_type(self) -> Optional[str]:
        """The type that images are rounded to, if any: "float16" or "int8"."""
        return None if self._facts["narrow_type"] is None else str(self._facts["narrow_type"])

    @property
    def scale(self) -> Optional[float]:
        """For int8, the value that 1 stands for."""
        return None if self._facts["scale"] is None else float(self._facts["scale"])

    @property
    def recipe(self) -> str:
        """The text of the recipe's file."""
        if self._facts["recipe"] is None:
            handle = self._handle()
            self._facts["recipe"] = handle.library.ask("recipe", map=handle)["recipe"]
        return str(self._facts["recipe"])

    @property
    def method(self) -> str:
        return str(self._facts["method"])

    @property
    def input_dim(self) -> int:
        return int(self._facts["input_dim"])

    @property
    def dim(self) -> int:
        return int(self._facts["dim"])

    @property
    def seed(self) -> int:
        return int(self._facts["seed"])

    @property
    def nonzeros(self) -> Optional[int]:
        """The non-zeros in each column, for the sparse method."""
        return None if self._facts["nonzeros"] is None else int(self._facts["nonzeros"])

    @property
    def evidence(self) -> Optional[FitEvidence]:
        """For a map from `fit` with `eps`, what was checked and what holds for new points."""
        return None if self._facts["fit"] is None else record(FitEvidence, self._facts["fit"])

    @property
    def neighbour_evidence(self) -> Optional[NeighbourEvidence]:
        """For a map from `fit` with `dim` or `recall`, its metric and its measured recall."""
        facts = self._facts.get("neighbours")
        return None if facts is None else record(NeighbourEvidence, facts)

    def project(self, X: object, out: Optional[Array] = None, threads: Optional[int] = None, *, dtype: DTypeLike = None) -> Array:
        """The images of one vector, or of the rows of an array, a DataFrame, an embedding column or a sparse matrix.

        The result is float32 for float32, float16, booleans and 8- or 16-bit integers, and otherwise float64, unless `dtype`
        says. `out` must be contiguous, with that type and shape. NaN or infinity raises ValueError.
        A map with a `narrow_type` gives that type. Overflow of float16 raises ValueError, and clipping to int8 warns.
        """
        images, clipped = self._project_counting(X, out, threads, dtype)
        if clipped:
            warnings.warn(f"Values beyond the map's int8 range were clipped: {clipped:,}.", RuntimeWarning, stacklevel=2)
        return images

    def restore(self, Y: object, threads: Optional[int] = None, *, dtype: DTypeLike = None) -> Array:
        """The shortest vectors that have these images. What the map discarded comes back as zero."""
        if self._facts["restore_refusal"]:
            raise ValueError(self._facts["restore_refusal"])
        table = Table(Y, "Y", allow_one=True)
        table.require_width(self.dim, "the map gives")
        restored, _ = self._apply(table.densified(), self.input_dim, None, dtype, threads, restore=True)
        return restored.reshape(self.input_dim) if table.is_one else restored

    def matrix(self, dtype: DTypeLike = np.float64) -> Array:
        """The map as a (dim, input_dim) array S, so that the bare map's project(X) is X @ S.T within rounding."""
        transposed = np.empty((self.input_dim, self.dim), float_type(dtype))
        step, handle = max(1, _NUMBERS_CONVERTED // self.dim), self._bare()._handle()
        with Progress("Making the matrix", self.input_dim) as progress:
            for first in range(0, self.input_dim, step):
                axes = Rows.axes(first, min(step, self.input_dim - first), self.input_dim, transposed.dtype)
                handle.library.apply(handle, axes, transposed[first:], restore=False, threads=0)
                progress.advance(axes.count)
        return transposed.T

    def sparse_matrix(self) -> Any:
        """The same as a SciPy CSR matrix of float64, for the sparse method."""
        if self.nonzeros is None:
            raise ValueError(f"Only the sparse method has a sparse matrix, not {self.method}. Use matrix().")
        from scipy.sparse import csc_matrix
        entries = self.input_dim * self.nonzeros
        places, values = np.empty(entries, np.int64), np.empty(entries, np.float64)
        handle = self._handle()
        handle.library.ask_patiently("sparse_columns", results=(places, values), map=handle)
        return csc_matrix((values, places, np.arange(0, entries + 1, self.nonzeros)), (self.dim, self.input_dim)).tocsr()

    def __reduce__(self) -> tuple[Callable[[str], "Projection"], tuple[str]]:
        return type(self).from_recipe, (self.recipe,)

    def __copy__(self) -> "Projection":
        return self

    def __deepcopy__(self, memo: object) -> "Projection":
        return self

    def __repr__(self) -> str:
        nonzeros = "" if self.nonzeros is None else f", nonzeros={self.nonzeros}"
        bare = f"Projection({self.method!r}, input_dim={self.input_dim}, dim={self.dim}, seed={self.seed}{nonzeros})"
        form = {"normalize": self.normalize, "dtype": self.narrow_type, "scale": self.scale}
        choices = ", ".join(f"{name}={value!r}" for name, value in form.items() if value)
        return f"{bare}.with_output({choices})" if choices else bare

    def _repr_html_(self) -> str:
        fitted, measured = self.evidence, self.neighbour_evidence
        return facts_table(
            "Projection", method=self.method, input_dim=self.input_dim, dim=self.dim, seed=str(self.seed),
            nonzeros=self.nonzeros, normalize=self.normalize or None, narrow_type=self.narrow_type, scale=self.scale,
            eps=None if fitted is None or fitted.eps is None else f"{fitted.eps:.4g} on {fitted.checked_rows:,} checked rows",
            recall=measured and f"{measured.recall:.3f} of the top {measured.top} by {measured.metric}, measured")

    def _bare(self) -> "Projection":
        return self.with_output() if self.normalize or self.narrow_type else self

    def _arithmetic(self, table: Table) -> "np.dtype[Any]":
        return FLOAT64 if self._facts["fit"] is not None and self._facts["fit"]["checked_in_float64"] else table.precision()

    def _project_counting(
        self, X: object, out: Optional[Array], threads: Optional[int], dtype: DTypeLike = None,
    ) -> tuple[Array, int]:
        """The images, and the number of values that were clipped."""
        if dtype is not None and np.dtype(dtype) in (np.float16, np.int8):
            raise ValueError(f"dtype is the arithmetic, float32 or float64. For {np.dtype(dtype)} images, use with_output.")
        table = Table(X, "X", allow_one=True)
        table.require_width(self.input_dim, "the map takes")
        return self._apply(table, self.dim, out, dtype, threads, restore=False)

    @classmethod
    def _of(cls, answer: Answer, threads: Optional[int]) -> "Projection":
        made = cls.__new__(cls)
        made._adopt(answer, threads)
        return made

    def _adopt(self, answer: Answer, threads: Optional[int]) -> None:
        self._kept: Handle = answer.pop("handle")
        self._facts, self._threads = answer, threads

    def _handle(self) -> Handle:
        if not self._kept.usable:
            again = (
                Projection(self.method, self.input_dim, self.dim, self.seed, self.nonzeros, threads=self._threads)
                if self._facts["recipe"] is None else Projection.from_recipe(self.recipe, threads=self._threads))
            self._kept = again._kept
        return self._kept

    def _apply(
        self, table: Table, width: int, out: Optional[Array], dtype: DTypeLike, threads: Optional[int], restore: bool,
    ) -> tuple[Array, int]:
        if not restore and (dtype is None or (self.narrow_type and np.dtype(dtype) == self.narrow_type)):
            kind = self._arithmetic(table)
            stored = kind if self.narrow_type is None else np.dtype(self.narrow_type)
        else:
            stored = kind = table.precision(dtype)
        workers = 0 if threads is None else whole(threads, "threads")
        shape = (width,) if table.is_one else (table.count, width)
        result = np.empty(shape, stored) if out is None else _checked_out(out, shape, stored, table)
        images = np.asarray(result).reshape(table.count, width)

        row_numbers = width + (table.data.data.size // max(1, table.count) if table.sparse else table.width)
        numbers = _NUMBERS_IN_PLACE if (table.is_ready(kind) and stored == kind) or restore else _NUMBERS_CONVERTED
        if self._facts["prefers_large_batches"] and not table.sparse and not restore:
            numbers = _MOST_NUMBERS if table.is_ready(kind) else _NUMBERS_IN_PLACE
        step = max(_FEWEST_ROWS, numbers // row_numbers)
        handle, clipped = self._handle(), 0
        # A map that is drawn again for each call may be slow on few rows, and so may the first restoring.
        slow = restore or self._facts["prefers_large_batches"]
        quick = table.count * row_numbers * self.dim <= (_QUICK_WORK // 1000 if slow else _QUICK_WORK)
        if quick and 0 < table.count <= step and stored == kind:
            return result, handle.library.apply(handle, table.rows(kind), images, restore, workers)
        # The library rounds, but leaves the numbers in the type of the arithmetic.
        wide = None if stored == kind else np.empty((min(step, table.count), width), kind)
        with Progress("Restoring" if restore else "Projecting", table.count) as progress:
            for first in range(0, table.count, step):
                rows, target = table.rows(kind, first, first + step), images[first:] if wide is None else wide
                work = partial(handle.library.apply, handle, rows, target, restore, workers)
                # Nothing may write to the caller's array once the call is over.
                clipped += work() if quick else interruptibly(work, must_end=out is not None and wide is None)
                if wide is not None:
                    images[first:first + step] = wide[:table.count - first]
                progress.advance(rows.count)
                # A converted block is freed before the next is made.
                del rows, work
        return result, clipped


def _checked_out(out: Array, shape: tuple[int, ...], dtype: "np.dtype[Any]", table: Table) -> Array:
    if not isinstance(out, np.ndarray) or out.shape != shape or out.dtype != dtype:
        found = f"{out.dtype} of shape {out.shape}" if isinstance(out, np.ndarray) else type(out).__name__
        raise ValueError(f"out must be an array of {dtype} of shape {shape}, not {found}.")
    if not (out.flags.c_contiguous and out.flags.aligned and out.flags.writeable):
        raise ValueError("out must be writeable, aligned and contiguous in row order.")
    inputs = (table.data.data, table.data.indices, table.data.indptr) if table.sparse else (table.data,)
    if any(np.may_share_memory(out, array) for array in inputs):
        raise ValueError("out must not overlap X.")
    return out
