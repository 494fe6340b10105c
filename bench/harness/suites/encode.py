"""encoding and decoding beside FAISS's RaBitQ with its rotation, and learning beside its OPQ's training"""
from typing import Iterator

import numpy as np

from ..bench import Bench, timed
from ..neighbours import Task
from ..peer_codes import opq, opq_sizes, rabitq, result
from ..table import Row, comparison

# RaBitQ takes seconds for so many at 4 bits.
ROWS = 20_000


def coding(bench: Bench, task: Task, bits: int) -> Iterator[Row]:
    """Both sides fill buffers that exist. Under the cosine only Linden is charged for putting rows at length 1."""
    settings = task.linden_settings(bench, ROWS) | {"bits": bits}
    rows, peer = task.for_peers[0][:ROWS], rabitq(task, bits)
    index = peer.index(task)
    index.train(rows)
    codes, decoded = np.zeros((len(rows), index.sa_code_size()), np.uint8), np.zeros_like(rows)
    for work, side, beside, target in (
        ("encode", timed(lambda: index.sa_encode(rows, codes)), f"`{peer.factory}`", 1),
        ("decode", timed(lambda: index.sa_decode(codes, decoded)), "the same, which decodes only the signs", None),
    ):
        kinds = ("random", "learnt")
        *ours, theirs = bench.in_turns(*(bench.linden.case(work, **settings, codes=kind) for kind in kinds), side)
        for kind, seconds in zip(kinds, ours):
            yield {"Data": task.name, "Work": f"{work} {len(rows):,} rows, {bits} bits, {kind}", "Beside": beside,
                   **comparison(seconds, "FAISS", theirs, target)}


def learning(bench: Bench, task: Task, size: int) -> Row:
    """The default, so the trial between the two kinds is counted."""
    peer = opq(task, size)
    trained = result(bench, task, peer)
    settings = task.linden_settings(bench) | {"threads": 1}
    seconds, = bench.in_turns(bench.linden.case("learn", **settings, bytes=size, codes="default"))
    return {"Data": task.name, "Work": f"learn, {size} bytes, one thread",
            "Beside": f"`{peer.factory}` on {trained.training_rows:,} rows: the cached processor time of one run on one thread",
            **comparison(seconds, "FAISS", trained.training_seconds, 50)}


def run(bench: Bench) -> Iterator[Row]:
    for task in Task.chosen(bench):
        for bits in (2, 4):
            yield from coding(bench, task, bits)
        for size in opq_sizes(bench, task):
            yield learning(bench, task, size)
