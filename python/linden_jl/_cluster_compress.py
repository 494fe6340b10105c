"""Compresses shards on Dask with one code book, and keeps the record by which a later run knows what is done."""
from __future__ import annotations

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, Sequence

import numpy as np
from dask.base import compute, tokenize
from dask.delayed import delayed

from ._cluster import _require_index_base
from ._code_work import BOOK_NAME, RECORD_NAME, SUCCESS_NAME, CodeJob, Shape
from ._codec import Codec
from ._lazy import _as_array, is_lazy, stand_in
from ._rows import whole
from ._shard_work import SCRATCH_NAME, replacing
from ._shards import find_shards, stamp, visible_files

_SAMPLE_ROWS, _SAMPLE_NUMBERS = 1 << 16, 1 << 26


@dataclass(frozen=True)
class CompressedFolder:
    """The code book, and the names of the shards: coded by this run, done by an earlier one, and without rows or not shards."""
    codec: Codec
    compressed: list[str]
    already_done: list[str]
    passed_over: list[str]


class _Shard(NamedTuple):
    result: str
    # What changes when its rows do.
    stamp: object
    # For a band of a Dask array, its delayed chunks, and its shape if that is known.
    chunks: Any = None
    shape: Shape | None = None


def compress_folder(
    source: Any, target: str | os.PathLike[str], bytes: int | None = None, *, bits: float | None = None,
    using: Codec | str | os.PathLike[str] | None = None, metric: str | None = None, codes: str | None = None,
    seed: int | None = None, sample: int | None = None, client: Any = None, pattern: str = "*",
    input_options: Sequence[str] = (), command: str | os.PathLike[str] = "linden", threads: int = 1,
) -> CompressedFolder:
    """Codes each shard to a .linden file in `target`, all with one book. A rerun does only what is missing or changed.

    Parameters
    ----------
    source : path or dask.array.Array
        A folder of shards, or an array, of which each band of rows becomes a shard.
    target : path
        A folder that the caller and every worker see under the same path.
    bytes, bits, using
        Give one: the size of a row, the bits of a coordinate, or a ready book as a Codec or a .linden file.
    metric, codes, seed
        As for `Codec.learn`. The seed also chooses the sample.
    sample : int or None
        The rows to learn from, drawn evenly from all. By default 65,536, or as many as have 2^26 numbers if that is fewer.
    client, pattern, input_options, command, threads
        As for `project_folder`.
    """
    folder = Path(target).resolve()
    if isinstance(input_options, str):
        raise ValueError(f"input_options must be a list of words, such as {input_options.split()}.")
    if sum(way is not None for way in (bytes, bits, using)) != 1:
        raise ValueError("Give one of bytes (such as bytes=104), bits (such as bits=2) and using.")
    asked = {"bytes": bytes, "bits": bits, "metric": metric, "codes": codes, "seed": seed, "sample": sample}
    learning = {name: value.item() if isinstance(value, np.generic) else value
                for name, value in asked.items() if value is not None}
    if using is not None and learning:
        raise ValueError(f"{next(iter(learning))} cannot go with using, whose code book is already made.")
    if sample is not None:
        whole(sample, "sample")
    given = using if using is None or isinstance(using, Codec) else Codec.load(using)

    if isinstance(source, (str, os.PathLike)):
        root = Path(source).resolve()
        shards, passed_over = _files(root, folder, pattern, input_options)
    elif pattern != "*" or input_options:
        raise ValueError("pattern and input_options are for a folder, and the source is not one.")
    else:
        root, shards, passed_over = Path(), _bands(source), []
    job = CodeJob(root, folder, os.fspath(command), tuple(input_options), False, whole(threads, "threads"))
    earlier = _earlier_record(folder, learning, given, {shard.result for shard in shards.values()})

    # Each entry is a shard's stamp and its rows.
    known = earlier.get("shards", {}) if earlier.get("options") == list(input_options) else {}
    done = {name: known[name] for name, shard in shards.items()
            if name in known and known[name][0] == shard.stamp and (known[name][1] == 0 or (folder / shard.result).is_file())}
    (shapes,) = compute(
        [shard.shape or delayed(job.shape)(name, shard.chunks) for name, shard in shards.items() if name not in done],
        scheduler=client)
    pending = dict(zip((name for name in shards if name not in done), shapes))
    missing = {name: shape for name, shape in pending.items() if shape.rows}
    book = Codec.load(folder / BOOK_NAME) if earlier else given
    columns = earlier["columns"] if any(rows for _, rows in done.values()) else _first(missing, source).columns
    _require_alike(root, missing, _first(missing, source).width if book is None else book.input_dim, columns)

    if book is None:
        _learn(job, shards, missing, learning, client)
    elif not earlier:
        job.keep(book)
    (folder / SCRATCH_NAME).mkdir(exist_ok=True)
    # Stale results go before the record names their new inputs, so that no crash leaves one that looks done.
    for name in [SUCCESS_NAME, *(shards[name].result for name in pending)] if pending else []:
        (folder / name).unlink(missing_ok=True)
    entries = {**done, **{name: [shards[name].stamp, shape.rows] for name, shape in pending.items()}}
    record = {"learning": earlier.get("learning", learning), "options": list(input_options), "columns": columns}
    with replacing(folder / RECORD_NAME, folder) as temporary:
        temporary.write_text(json.dumps({**record, "shards": entries}), encoding="utf-8")

    code = delayed(job.compress, name="linden-compress")
    compute(*(code(name, shards[name].chunks, shards[name].result, shards[name].stamp) for name in missing), scheduler=client)
    shutil.rmtree(folder / SCRATCH_NAME, ignore_errors=True)
    (folder / SUCCESS_NAME).touch()
    return CompressedFolder(
        book or Codec.load(folder / BOOK_NAME), list(missing), [name for name, (_, rows) in done.items() if rows],
        sorted(passed_over + [name for name, (_, rows) in entries.items() if not rows]))


def _files(source: Path, target: Path, pattern: str, options: Sequence[str]) -> tuple[dict[str, _Shard], list[str]]:
    if source == target or source in target.parents or target in source.parents:
        raise ValueError(f"The folders {source} and {target} must lie apart, or results would be taken for shards.")
    projected, passed_over = find_shards(source, pattern)
    _require_index_base(source, next(iter(projected)), {}, options)
    shards = {name: _Shard(_result_name(result), stamp(source / name)) for name, result in projected.items()}
    for before, after in zip(shards, list(shards)[1:]):
        if shards[before].result >= shards[after].result:
            raise ValueError(f"{source}: {before} and {after} would be written to {shards[before].result} and "
                             f"{shards[after].result}, which would not keep the order of their rows. Rename one.")
    return shards, passed_over


def _result_name(name: str) -> str:
    return str(PurePosixPath(name[:-3] if name.lower().endswith(".gz") else name).with_suffix(".linden"))


def _bands(X: Any) -> dict[str, _Shard]:
    if not is_lazy(X) or hasattr(X, "columns"):
        raise ValueError(f"source must be a folder's path or a Dask array, not {type(X).__name__}.")
    stand_in(X)
    X = _as_array(X)
    token, digits = tokenize(X.name, X.chunks), max(6, len(str(X.numblocks[0] - 1)))
    names = (f"part-{number:0{digits}}" for number in range(X.numblocks[0]))
    return {name: _Shard(f"{name}.linden", token, list(chunks), None if np.isnan(rows) else Shape(int(rows), int(X.shape[1])))
            for name, chunks, rows in zip(names, X.to_delayed(), X.chunks[0])}


def _earlier_record(target: Path, learning: dict[str, Any], given: Codec | None, results: set[str]) -> dict[str, Any]:
    """The record of the run that this one goes on from, or nothing. It refuses a folder that holds anything else."""
    present = visible_files(target) if target.exists() else []
    try:
        record = dict(json.loads((target / RECORD_NAME).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        record = {}
    if not (record.keys() >= {"learning", "options", "columns", "shards"} and (target / BOOK_NAME).is_file()):
        if present:
            raise ValueError(f"{target}: it holds {present[0]}, but no sound {RECORD_NAME} and {BOOK_NAME}. "
                             "Choose an empty folder.")
        return {}
    if (record["learning"] != learning) if given is None else (given._file != Codec.load(target / BOOK_NAME)._file):
        raise ValueError(f"{target}: its code book was made with other settings. To go on with that one, give only using="
                         f"{str(target / BOOK_NAME)!r}. Otherwise choose an empty folder.")
    if strays := [name for name in present if name not in results]:
        raise ValueError(f"{target}: it holds {strays[0]}, which none of the shards gives. Delete it, or choose an empty folder.")
    return record


def _first(shapes: dict[str, Shape], source: Any) -> Shape:
    if not shapes:
        raise ValueError(f"{source}: none of its shards has any rows.")
    return next(iter(shapes.values()))


def _require_alike(source: Path, shapes: dict[str, Shape], width: int, columns: list[str] | None) -> None:
    for name, shape in shapes.items():
        if shape.width != width:
            raise ValueError(f"{source / name}: its vectors have {shape.width:,} dimensions, but the codes are for {width:,}.")
        if shape.columns != columns:
            raise ValueError(f"{source / name}: its vector's columns are not those of the first shard, in the same order. "
                             "Name them with input_options=['--column', ...].")


def _learn(job: CodeJob, shards: dict[str, _Shard], shapes: dict[str, Shape], learning: dict[str, Any], client: Any) -> None:
    """Has a worker learn the book and write it. The sample depends on the rows' numbers, and not on where the shards are cut."""
    options, width = dict(learning), next(iter(shapes.values())).width
    # Random codes need no rows, so they show a bad size or metric before the sample is read.
    Codec.create(width, options.get("bytes"), **{name: options[name] for name in ("bits", "metric", "seed") if name in options})
    size = options.pop("sample", min(_SAMPLE_ROWS, _SAMPLE_NUMBERS // width))
    starts = np.cumsum([0, *(shape.rows for shape in shapes.values())], dtype=np.int64)
    rows = int(starts[-1])
    chosen = np.sort(np.random.default_rng(options.get("seed", 0)).choice(rows, min(size, rows), replace=False))
    samples = [delayed(job.sample)(name, shards[name].chunks, width, some - start)
               for name, start, some in zip(shapes, starts, np.split(chosen, np.searchsorted(chosen, starts[1:-1]))) if len(some)]
    delayed(job.learn)(samples, options).compute(scheduler=client)
