"""FAISS's part of search and curve alone, to fill the cache: each index built and tuned, with processor times on one thread"""
from typing import Iterator

from ..bench import Bench
from ..neighbours import Task
from ..peer_indexes import peer_indexes
from ..table import Row, duration


def run(bench: Bench) -> Iterator[Row]:
    for task in Task.chosen(bench):
        for peer in peer_indexes(bench, task):
            best = peer.fastest()
            yield {"Data": task.name, "Index": peer.factory, "Building": duration(peer.building_seconds), "Setting": best.setting,
                   "Recall@10": f"{best.recall:.4f}", "Tuning queries": duration(best.seconds)}
