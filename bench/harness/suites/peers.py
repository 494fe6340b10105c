"""FAISS's part of codes and encode alone, to fill the cache: recall@10, and the processor time of training on one thread"""
from typing import Iterator

from ..bench import Bench
from ..neighbours import Task
from ..peer_codes import peers, result
from ..table import Row, duration


def run(bench: Bench) -> Iterator[Row]:
    for task in Task.chosen(bench):
        for peer in peers(bench, task):
            found = result(bench, task, peer)
            yield {"Data": task.name, "Index": peer.factory, "Bytes": str(found.bytes), "Recall@10": f"{found.recall:.4f}",
                   "Training rows": f"{found.training_rows:,}", "Training": duration(found.training_seconds)}
