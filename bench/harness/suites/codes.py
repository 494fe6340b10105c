"""recall@10 from the codes alone against bytes a row, beside FAISS's RaBitQ, EDEN, PQ and OPQ; nothing is timed"""
import os
from typing import Iterator

import faiss

from ..bench import Bench
from ..neighbours import Task
from ..peer_codes import peers, result
from ..recall_picture import DEFAULT, RANDOM, Point, draw
from ..table import Row, verdict

BYTES = {"sentences": (32, 56, 104, 152, 200), "words": (46, 83, 121, 158), "images": (56, 106, 204, 400)}
TARGETS = {("sentences", 56): 0.815, ("sentences", 104): 0.92, ("sentences", 200): 0.975,
           ("words", 83): 0.805, ("images", 106): 0.91, ("images", 204): 0.955}


def linden_points(bench: Bench, task: Task) -> Iterator[Point]:
    settings = task.linden_settings(bench)
    for size in BYTES[task.name]:
        kind = ""
        for family, codes in ((DEFAULT, "default"), (RANDOM, "random")):
            # If the default chose random codes, they have just been searched.
            if kind != "random":
                bench.linden.case("code-search", **settings, bytes=size, codes=codes)()
                bench.linden.clear()
            taken, kind = (bench.scratch / "codec").read_text().lower().split()
            yield Point(family, kind, int(taken), task.recall(task.linden_found(bench)), len(task.queries))


def peer_points(bench: Bench, task: Task) -> Iterator[Point]:
    for peer in peers(bench, task):
        found = result(bench, task, peer)
        yield Point(f"FAISS {peer.family}", f"`{peer.factory}`", found.bytes, found.recall, found.queries)


def row(task: Task, point: Point) -> Row:
    target = TARGETS.get((task.name, point.bytes)) if point.family == DEFAULT else None
    return {"Data": task.name, "Codes": point.family, "Kind": point.kind, "Bytes": str(point.bytes),
            "Queries": f"{point.queries:,}", "Recall@10": f"{point.recall:.4f}",
            "Target": verdict(f"{target:g}", point.recall >= target) if target else ""}


def run(bench: Bench) -> Iterator[Row]:
    panels: dict[str, list[Point]] = {}
    for task in Task.chosen(bench):
        points = panels[f"{task.name}: {len(task.rows):,} × {task.width}, {task.metric}"] = []
        for side in (linden_points, peer_points):
            for point in side(bench, task):
                points.append(point)
                yield row(task, point)
    if path := os.environ.get("LINDEN_PLOT"):
        draw(panels, faiss.__version__, path)
