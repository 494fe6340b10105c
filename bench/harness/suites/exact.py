"""exact search: many neighbours and few beside FAISS's flat index, and lone sparse queries beside a batch of them"""
import re
from collections import Counter
from typing import Any, Iterator

import faiss
import numpy as np

from ..bench import Bench, timed
from ..datasets import definitions
from ..neighbours import Task
from ..table import Row, comparison
from .command import writing

ROWS, QUERIES, WIDTH, TURNS = 20_000, 1000, 256, 3
LONE_COST = 5


def dense(bench: Bench) -> Iterator[Row]:
    """Rows whose spread falls as 1, ½, ⅓ and so on along turned axes."""
    faiss.omp_set_num_threads(bench.threads)
    random = np.random.default_rng(0)
    turn = np.linalg.qr(random.standard_normal((WIDTH, WIDTH)))[0]
    files = bench.scratch / "rows.npy", bench.scratch / "queries.npy"
    for file, count in zip(files, (ROWS, QUERIES)):
        spread = random.standard_normal((bench.scaled(count), WIDTH)) / np.arange(1, WIDTH + 1)
        np.save(file, (spread @ turn).astype(np.float32))
    task = Task(*files)
    settings, flat = task.linden_settings(bench), faiss.IndexFlatL2(WIDTH)
    flat.add(task.rows)
    task.linden_build(bench, settings, recall=1)()
    for top in (1000, 10):
        output = bench.scratch / "found.npy"
        command = bench.command("search", *files, "--exact", "--top", min(top, len(task.rows)), "-o", output)
        library, whole, peer = bench.median_of(
            TURNS, task.linden_search(bench, settings, "search", QUERIES, top), writing(output, command),
            timed(lambda: flat.search(task.queries, top)))
        for what, seconds, target in (("library", library, 1), ("whole command", whole, None)):
            yield {"Work": f"top {top:,} of {len(task.rows):,} rows, {what}", "Beside": "`IndexFlatL2`'s search alone",
                   **comparison(seconds, "Its time", peer, target)}
    bench.linden.clear()


def write_tf_idf(bench: Bench, texts: list[str]) -> int:
    """Leave the rows, at length 1, where Linden's sparse cases read them, and return their width."""
    numbers: dict[str, int] = {}
    counts = [Counter(numbers.setdefault(word, len(numbers)) for word in re.findall(r"\w\w+", text.lower())) for text in texts]
    sizes = [len(row) for row in counts]
    columns, rows = np.array([column for row in counts for column in row], np.int64), np.repeat(np.arange(len(texts)), sizes)
    values: Any = np.array([count for row in counts for count in row.values()], np.float64)
    values *= 1 + np.log((1 + len(texts)) / (1 + np.bincount(columns)))[columns]
    np.cumsum([0, *sizes], dtype=np.int64).tofile(bench.scratch / "starts")
    columns.tofile(bench.scratch / "columns")
    (values / np.sqrt(np.bincount(rows, values ** 2))[rows]).astype(np.float32).tofile(bench.scratch / "values")
    return len(numbers)


def sparse(bench: Bench) -> Iterator[Row]:
    texts = definitions()
    texts = [texts[row] for row in np.random.default_rng(0).permutation(len(texts))[:bench.scaled(len(texts))]]
    count = bench.scaled(QUERIES)
    settings = {"folder": bench.scratch, "d": write_tf_idf(bench, texts), "recall": 1, "count": count, "threads": bench.threads}
    for metric in ("cosine", "l2"):
        lone, batch = bench.median_of(
            TURNS, *(bench.linden.case("search-sparse", **settings, metric=metric, batch=size) for size in (1, count)))
        bench.linden.clear()
        yield {"Work": f"a lone query on WordNet's TF-IDF, {metric}", "Beside": f"one in a batch of {count:,}",
               **comparison(lone / count, "Its time", batch / count, 1 / LONE_COST)}


def run(bench: Bench) -> Iterator[Row]:
    yield from dense(bench)
    yield from sparse(bench)
