"""SearchIndex beside FAISS's indexes, each at its fastest setting for a recall@10 of 0.99: a batch, lone queries and building"""
from typing import Any, Iterator

from ..bench import Bench, timed
from ..linden import Timer
from ..neighbours import RECALL, TUNING_QUERIES, Task
from ..peer_indexes import PeerIndex, peer_indexes
from ..table import Row, duration, verdict

BUILDING_TURNS, LONE_QUERIES, BATCH_PEERS = 3, 200, 2
BATCH_TARGET, LONE_TARGET = 3, 2


def lead(ours: float, theirs: float, target: float) -> str:
    return f"{theirs / ours:.2f}× ({verdict(f'{target:g}×', theirs / ours >= target)})"


def compare(bench: Bench, task: Task) -> Iterator[Row]:
    queries, settings = task.for_peers[1], task.linden_settings(bench)
    peers = list(peer_indexes(bench, task))
    found: dict[str, Any] = {}

    def batch(peer: PeerIndex, count: int) -> Timer:
        return timed(lambda: found.update({peer.family: peer.search(peer.fastest(), queries[:count])}))

    building, = bench.median_of(BUILDING_TURNS, task.linden_build(bench, settings, RECALL))
    codes, levels = (bench.scratch / "bytes").read_text().split()

    # A short batch warms every side, and shows which peers are worth the whole one.
    task.linden_search(bench, settings, "search", TUNING_QUERIES)()
    short = dict(zip((peer.family for peer in peers), bench.median_of(1, *(batch(peer, TUNING_QUERIES) for peer in peers))))
    peers.sort(key=lambda peer: (peer.fastest().recall < RECALL, short[peer.family]))
    whole, *wholes = bench.median_of(
        bench.turns, task.linden_search(bench, settings, "search", len(queries)),
        *(batch(peer, len(queries)) for peer in peers[:BATCH_PEERS]))
    few = queries[:LONE_QUERIES]
    lone, *lones = (seconds / len(few) for seconds in bench.median_of(
        bench.turns, task.linden_search(bench, settings, "search-lone", len(few)), *(peer.one_at_a_time(few) for peer in peers)))
    bench.linden.clear()

    recall = task.recall(task.linden_found(bench))
    yield {"Data": task.name, "Index": "Linden", "Recall@10": f"{recall:.4f}{'' if recall >= RECALL else ', **missed**'}",
           "Bytes a row": f"{codes}, and {levels} decoded", "Building": duration(building),
           "Batch": duration(whole), "Linden's lead": "", "Lone query": duration(lone), "Its lead": ""}
    for place, (peer, alone) in enumerate(zip(peers, lones)):
        is_whole = place < BATCH_PEERS
        seconds = wholes[place] if is_whole else short[peer.family] * len(queries) / len(found[peer.family])
        yield {"Data": task.name, "Index": f"`{peer.factory}`, {peer.fastest().setting}",
               "Recall@10": f"{task.recall(found[peer.family]):.4f}", "Bytes a row": f"{peer.row_bytes:.0f}",
               "Building": duration(peer.building_seconds / bench.threads),
               "Batch": f"{'' if is_whole else 'about '}{duration(seconds)}", "Linden's lead": lead(whole, seconds, BATCH_TARGET),
               "Lone query": duration(alone), "Its lead": lead(lone, alone, LONE_TARGET)}


def run(bench: Bench) -> Iterator[Row]:
    for task in Task.chosen(bench):
        yield from compare(bench, task)
