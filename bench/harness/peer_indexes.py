"""FAISS's indexes for search. Each is built and tuned once for a build of FAISS, and kept."""
import re
import time
from dataclasses import dataclass
from typing import Any, Iterator, Optional

import faiss
import threadpoolctl

from .bench import Bench, timed
from .datasets import cached
from .linden import BenchError, Timer
from .neighbours import RECALL, TOP, TUNING_QUERIES, Task

CELLS = 256
PROBES = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
FACTORS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128, 192, 256)
BEAMS = (10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256, 384, 512, 768, 1024, 1536, 2048)
# Twice the shortlist that gains less recall than this shows that the cells hold no more.
STALLED = 0.001


@dataclass(frozen=True)
class Point:
    setting: str
    recall: float
    # Of the processor, on one thread, for the tuning queries.
    seconds: float


@dataclass(frozen=True)
class PeerIndex:
    family: str
    factory: str
    index: Any
    # Of the processor, on one thread.
    building_seconds: float
    # Beside the original rows.
    row_bytes: float
    points: list[Point]

    def fastest(self, recall: float = RECALL) -> Point:
        """The fastest setting that reaches a recall, or else the one that comes nearest."""
        return min(self.points, key=lambda point: (max(0, recall - point.recall), point.seconds))

    def search(self, point: Point, queries: Any) -> Any:
        _set(self.index, point.setting)
        return self.index.search(queries, TOP)[1]

    def one_at_a_time(self, queries: Any) -> Timer:
        _set(self.index, self.fastest().setting)
        return timed(lambda: [self.index.search(query, TOP) for query in queries[:, None]])


def peer_indexes(bench: Bench, task: Task) -> Iterator[PeerIndex]:
    """Squared distances serve the cosine too: the rows are at length 1."""
    d = task.width
    for family, factory in (
        ("fast-scan PQ", f"PQ{d // (2 if task.name == 'words' else 4)}x4fs,RFlat"),
        ("IVF", f"IVF{16 if bench.quick else CELLS},PQ{d // 2}x4fs,RFlat"),
        ("RaBitQ", f"RR{d},RaBitQfs,RFlat"),
        ("HNSW", "HNSW32"),
    ):
        key = f"faiss {faiss.__version__} {faiss.get_compile_options()} {factory} index"
        record = task.cache_file(re.sub(r"[^\w.]+", "-", key))
        if (family, task.name) != ("HNSW", "words") or bench.slow_peers or (record and record.exists()):
            yield _load(task, family, factory, record)


def _load(task: Task, family: str, factory: str, record: Any) -> PeerIndex:
    made: list[Any] = []

    def make() -> dict[str, Any]:
        rows = task.for_peers[0]
        try:
            index = faiss.index_factory(task.width, factory, faiss.METRIC_L2)
        except RuntimeError:
            raise BenchError(f"FAISS {faiss.__version__} cannot make {factory}; see docs/performance.md") from None
        # Waiting threads spin, which would count as work.
        with threadpoolctl.threadpool_limits(1):
            start = time.process_time()
            index.train(rows)
            index.add(rows)
            seconds = time.process_time() - start
            points = [vars(point) for point in _tune(task, family, index)]
        stored = faiss.serialize_index(index)
        if record:
            record.parent.mkdir(parents=True, exist_ok=True)
            stored.tofile(record.with_suffix(".faiss"))
        made.append(index)
        return {"seconds": seconds, "bytes": (stored.nbytes - rows.nbytes) / len(rows), "points": points}

    facts = cached(record, make)
    index = made[0] if made else faiss.read_index(str(record.with_suffix(".faiss")))
    return PeerIndex(family, factory, index, facts["seconds"], facts["bytes"], [Point(**point) for point in facts["points"]])


def _set(index: Any, setting: str) -> None:
    for name, value in (pair.split("=") for pair in setting.split()):
        owner = faiss.extract_index_ivf(index) if name == "nprobe" else index.hnsw if name == "efSearch" else index
        setattr(owner, name, int(value))


def _tune(task: Task, family: str, index: Any) -> list[Point]:
    points: list[Point] = []

    def measure(setting: str) -> float:
        _set(index, setting)
        start = time.process_time()
        found = index.search(task.for_peers[1][:TUNING_QUERIES], TOP)[1]
        seconds = time.process_time() - start
        points.append(Point(setting, task.recall(found), seconds))
        return points[-1].recall

    def climb(knob: str, ladder: tuple[int, ...], stalled: Optional[float] = None) -> bool:
        """Whether a step of the ladder reached the recall."""
        recalls: dict[int, float] = {}
        for step in ladder:
            recalls[step] = measure(f"{knob}={step}")
            if recalls[step] >= RECALL:
                return True
            if stalled and recalls[step] - recalls.get(step // 2, 0) < stalled:
                break
        return False

    if family == "IVF":
        # More cells may do with a shorter list, so the second number of them that serves is tried too.
        served = 0
        for probes in PROBES:
            if measure(f"nprobe={probes} k_factor=16") >= RECALL - 0.005:
                served += climb(f"nprobe={probes} k_factor", FACTORS, STALLED)
            if served == 2:
                break
    else:
        climb(*(("efSearch", BEAMS) if family == "HNSW" else ("k_factor", FACTORS)))
    return points
