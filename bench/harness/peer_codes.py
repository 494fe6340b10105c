"""FAISS's codes: which are compared, and the recall of each, which is measured once for a build of FAISS and kept."""
import re
import time
from dataclasses import dataclass
from typing import Any, Iterator

import faiss
import numpy as np
import threadpoolctl
from numpy.typing import NDArray

from .bench import Bench
from .datasets import cached
from .linden import BenchError
from .neighbours import TOP, Task

QUERIES = 1000
CHECKED_QUERIES = 10
# PQ and OPQ train on so many rows. RaBitQ and EDEN learn only the mean, of every row.
SAMPLES = {"PQ": 10_000, "OPQ": 20_000}
PQ_BYTES = {"sentences": (48, 96, 192), "words": (50, 75, 150), "images": (98, 196)}
OPQ_BYTES = {"sentences": (56,)}
SLOW_OPQ_BYTES = {"sentences": (104,), "words": (83,), "images": (106,)}


@dataclass(frozen=True)
class Peer:
    family: str
    factory: str

    def index(self, task: Task) -> Any:
        """Squared distances serve the cosine too: the rows are at length 1."""
        try:
            return faiss.index_factory(task.width, self.factory, faiss.METRIC_L2)
        except RuntimeError:
            raise BenchError(f"FAISS {faiss.__version__} cannot make {self.factory}; see docs/performance.md") from None

    def key(self) -> str:
        build = f"faiss {faiss.__version__} {faiss.get_compile_options()}"
        return re.sub(r"[^\w.]+", "-", f"{build} {self.factory} {SAMPLES.get(self.family, 'all')} {QUERIES}")


@dataclass(frozen=True)
class Result:
    bytes: int
    recall: float
    queries: int
    training_rows: int
    # Of the processor, on one thread.
    training_seconds: float


def rabitq(task: Task, bits: int) -> Peer:
    """Neither RaBitQ nor EDEN rotates by itself. FAISS's Hadamard rotation would pad each code to a power of two."""
    return Peer("RaBitQ", f"RR{task.width},RaBitQ{bits}")


def opq(task: Task, size: int) -> Peer:
    """The rotation pads rows to a multiple of the bytes. "np" skips polysemous training, which plain search does not use."""
    return Peer("OPQ", f"OPQ{size}_{-(-task.width // size) * size},PQ{size}np")


def opq_sizes(bench: Bench, task: Task) -> Iterator[int]:
    """The slow ones only on request, or if they have been measured."""
    yield from OPQ_BYTES.get(task.name, ())
    for size in SLOW_OPQ_BYTES[task.name]:
        path = task.cache_file(opq(task, size).key())
        if bench.slow_peers or (path and path.exists()):
            yield size


def peers(bench: Bench, task: Task) -> Iterator[Peer]:
    yield from (rabitq(task, bits) for bits in (1, 2, 4))
    yield from (Peer("EDEN", f"RR{task.width},EDEN{bits}") for bits in (1, 2, 3, 4))
    yield from (Peer("PQ", f"PQ{size}np") for size in PQ_BYTES[task.name][:1 if bench.quick else None])
    yield from (opq(task, size) for size in opq_sizes(bench, task))


def result(bench: Bench, task: Task, peer: Peer) -> Result:
    def measure() -> dict[str, Any]:
        # Waiting threads spin, which would count as training.
        with threadpoolctl.threadpool_limits(1):
            return vars(_measure(task, peer, bench.quick))

    return Result(**cached(task.cache_file(peer.key()), measure))


def _measure(task: Task, peer: Peer, quick: bool) -> Result:
    rows, queries = task.for_peers[0], task.for_peers[1][:QUERIES]
    index = peer.index(task)
    inner = index if peer.family == "PQ" else faiss.downcast_index(index.index)
    if peer.family == "RaBitQ":
        # The default rounds a query to 4 bits, which costs recall that is not the codes' fault.
        inner.qb = 8
    if quick and peer.family in SAMPLES:
        inner.pq.cp.niter = inner.pq.cp.min_points_per_centroid = 1
    if quick and peer.family == "OPQ":
        faiss.downcast_VectorTransform(index.chain.at(0)).niter = 0

    sample = rows[np.random.default_rng(0).permutation(len(rows))[:SAMPLES[peer.family]]] if peer.family in SAMPLES else rows
    start = time.process_time()
    index.train(sample)
    seconds = time.process_time() - start
    index.add(rows)
    # RaBitQ's decoder reads only the signs, so its own search is the one way to use all its bits.
    found = index.search(queries, TOP)[1] if peer.family == "RaBitQ" else _search_decoded(index, peer, rows, queries)
    return Result(index.sa_code_size(), task.recall(found), len(queries), len(sample), seconds)


def _search_decoded(index: Any, peer: Peer, rows: NDArray[Any], queries: NDArray[Any]) -> Any:
    """The index's own estimates, by a matrix product, which is several times as fast. A few queries are checked against it."""
    centre = rows.mean(axis=0, dtype=np.float64).astype(np.float32)
    if peer.family == "OPQ":
        # Rotating back would drop what the decoded rows have in the padding.
        rotate = index.chain.at(0).apply
        decoded, moved = index.index.reconstruct_n(0, len(rows)), rotate(queries)
    else:
        decoded, moved = index.reconstruct_n(0, len(rows)), queries - centre
        decoded -= centre
    # EDEN stores each row's true distance from the mean.
    measured = rows - centre if peer.family == "EDEN" else decoded
    squares = np.einsum("ij,ij->i", measured, measured)
    scores, found = faiss.knn(np.c_[moved, np.ones(len(moved), np.float32)], np.c_[decoded, squares / -2], TOP,
                              faiss.METRIC_INNER_PRODUCT)

    lengths = np.square(moved[:CHECKED_QUERIES]).sum(axis=1, keepdims=True)
    own = index.search(queries[:CHECKED_QUERIES], TOP)[0]
    if not (np.abs(lengths - 2 * scores[:CHECKED_QUERIES] - own) <= 1e-4 * (lengths + np.abs(own))).all():
        raise BenchError(f"the decoded rows of {peer.factory} do not give the distances of its own search")
    return found
