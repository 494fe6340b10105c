"""Searches a folder of .linden shards on Dask, and merges the answers there."""
from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from dask.delayed import delayed

from ._code_index import CodeIndex, CodeNeighbours
from ._code_work import RECORD_NAME, SUCCESS_NAME
from ._rows import Array, Table, whole
from ._shards import visible_files

# The answers that one task merges, which bounds its memory.
_FAN_IN = 16


@dataclass(frozen=True)
class _Answer:
    """The nearest rows in consecutive shards, numbered from the first of these."""
    path: Path
    book: bytes
    rows: int
    has_ids: bool
    found: CodeNeighbours


def search_folder(
    folder: str | os.PathLike[str], queries: object, top: int = 10, *, client: Any = None, threads: int = 1,
) -> CodeNeighbours:
    """The `top` nearest rows to one query or many, among .linden shards that share a code book. Each shard is a Dask task.

    Rows are numbered through the shards in the order of their names. `client` and `threads` are as for `project_folder`.
    """
    root, top, table = Path(folder).resolve(), whole(top, "top"), Table(queries, "queries", allow_one=True)
    if (root / RECORD_NAME).exists() and not (root / SUCCESS_NAME).exists():
        raise ValueError(f"{root}: compress_folder has not finished it, so shards may be missing. Run that again.")
    # A key of its own, so that a worker is sent the queries once and not with each task.
    shared = delayed(table.data, traverse=False)
    answers = [delayed(_search_shard)(root / name, shared, top, whole(threads, "threads"))
               for name in visible_files(root) if name.lower().endswith(".linden")]
    if not answers:
        raise ValueError(f"{root}: it holds no .linden files.")
    while len(answers) > 1:
        answers = [delayed(_merge)(answers[first:first + _FAN_IN], top) for first in range(0, len(answers), _FAN_IN)]
    found: CodeNeighbours = answers[0].compute(scheduler=client).found
    return replace(found, indices=found.indices[0], distances=found.distances[0], ids=found.ids[0]) if table.is_one else found


def _search_shard(path: Path, queries: object, top: int, threads: int) -> _Answer:
    index = CodeIndex.open(path, threads=threads)
    try:
        found = index.search(queries, top, threads=threads)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return _Answer(path, hashlib.sha256(index.codec._file).digest(), index.rows, index.has_ids, found)


def _merge(answers: list[_Answer], top: int) -> _Answer:
    for answer in answers:
        if answer.book != answers[0].book:
            raise ValueError(f"{answer.path}: its code book is not that of {answers[0].path}, so their estimates cannot be "
                             "merged. Compress its rows again, using that file.")
    answers = [answer for answer in answers if answer.rows] or answers[:1]
    first = answers[0]
    for answer in answers:
        if answer.has_ids != first.has_ids:
            named, bare = (first, answer) if first.has_ids else (answer, first)
            raise ValueError(f"{bare.path}: its rows have no ids, but those of {named.path} have. Give ids to all or none.")

    starts = np.cumsum([0, *(answer.rows for answer in answers)], dtype=np.int64)
    distances = np.hstack([answer.found.distances for answer in answers])
    # A stable sort leaves the lower of two equally near rows first.
    order = np.argsort(-distances if first.found.metric == "dot" else distances, axis=1, kind="stable")[:, :top]

    def best(parts: list[Array]) -> Array:
        return np.take_along_axis(np.hstack(parts), order, axis=1)

    indices = best([answer.found.indices + start for answer, start in zip(answers, starts)])
    ids = best([answer.found.ids for answer in answers]) if first.has_ids else indices
    found = CodeNeighbours(indices, best([distances]), ids, order.shape[1], first.found.metric)
    return replace(first, rows=int(starts[-1]), found=found)
