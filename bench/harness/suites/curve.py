"""recall against queries a second for SearchIndex and FAISS's indexes, on 1,000 queries; LINDEN_PLOT names the picture"""
import os
from dataclasses import dataclass
from typing import Any, Iterator

from ..bench import Bench, timed
from ..neighbours import RECALL, TUNING_QUERIES, Task
from ..peer_indexes import PeerIndex, peer_indexes
from ..table import Row, duration

AIMS = (0.9, 0.97, RECALL)


@dataclass(frozen=True)
class Curve:
    name: str
    row_bytes: str
    building: float
    # Recall, and queries a second.
    points: list[tuple[float, float]]


def linden_curve(bench: Bench, task: Task) -> Curve:
    settings, points = task.linden_settings(bench), []
    for aim in AIMS:
        building = task.linden_build(bench, settings, aim)()
        seconds, = bench.median_of(3, task.linden_search(bench, settings, "search", TUNING_QUERIES))
        found = task.linden_found(bench)
        points.append((task.recall(found), len(found) / seconds))
        bench.linden.clear()
    return Curve("Linden", " + ".join((bench.scratch / "bytes").read_text().split()), building, points)


def peer_curve(bench: Bench, task: Task, peer: PeerIndex) -> Curve:
    queries: Any = task.for_peers[1][:TUNING_QUERIES]
    points = [(point.recall, len(queries) / bench.median_of(3, timed(lambda: peer.search(point, queries)))[0])
              for point in dict.fromkeys(peer.fastest(aim) for aim in AIMS)]
    return Curve(f"FAISS {peer.family}", f"{peer.row_bytes:.0f}", peer.building_seconds / bench.threads, points)


def draw(panels: dict[str, list[Curve]], path: str) -> None:
    import matplotlib.figure
    figure = matplotlib.figure.Figure(figsize=(4.4 * len(panels), 5), layout="constrained")
    for axes, (name, curves) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels.items()):
        for curve in curves:
            label = f"{curve.name}: {curve.row_bytes} bytes, built in {duration(curve.building)}"
            axes.plot(*zip(*curve.points), marker="o", label=label)
        axes.set(title=name, xlabel="Recall@10", ylabel="Queries a second", yscale="log")
        axes.grid(which="both", alpha=0.25)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), fontsize="small")
    figure.savefig(path, dpi=100)


def run(bench: Bench) -> Iterator[Row]:
    panels = {}
    for task in Task.chosen(bench):
        panels[task.name] = [linden_curve(bench, task), *(peer_curve(bench, task, peer) for peer in peer_indexes(bench, task))]
        for curve in panels[task.name]:
            for recall, rate in curve.points:
                yield {"Data": task.name, "Index": curve.name, "Recall@10": f"{recall:.4f}", "Queries a second": f"{rate:,.0f}"}
    if path := os.environ.get("LINDEN_PLOT"):
        draw(panels, path)
