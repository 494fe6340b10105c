"""the search command's time and peak resident memory at ten times the rows, and for one query on a million coded rows"""
from typing import Iterator

import numpy as np

from ..bench import Bench, timed
from ..cases import noise_file
from ..datasets import DATA_SETS
from ..linden import execute
from ..table import Row, duration, megabytes, verdict
from .scaling import peak_bytes

MILLION, WIDTH, CODE_BYTES = 1_000_000, 384, 104
MOST_SECONDS, MOST_BYTES = 0.5, 250_000_000


def measure(bench: Bench, work: str, turns: int, *arguments: object, has_target: bool = False) -> Row:
    command = bench.command("search", *arguments, "-o", bench.scratch / "found.npy")
    peaks: list[int] = []
    seconds, = bench.median_of(turns, timed(lambda: peaks.append(peak_bytes(bench, command))))
    is_met = seconds <= MOST_SECONDS and max(peaks) <= MOST_BYTES
    target = verdict(f"{duration(MOST_SECONDS)} and {megabytes(MOST_BYTES)}", is_met)
    return {"Work": work, "Time": duration(seconds), "Peak": megabytes(max(peaks)), "Target": target if has_target else ""}


def run(bench: Bench) -> Iterator[Row]:
    base, queries = bench.scratch / "base.npy", bench.scratch / "queries.npy"
    for data in (data for data in DATA_SETS if data.name in bench.data):
        rows, asked = (array[:bench.scaled(len(array))] for array in (np.load(file, mmap_mode="r") for file in data.files()))
        np.save(queries, asked)
        for count in (len(rows) // 10, len(rows)):
            np.save(base, rows[:count])
            work = f"{len(asked):,} queries on {count:,} rows of {data.name}"
            yield measure(bench, work, 1, base, queries, "--metric", data.metric)

    source, coded = noise_file(bench.scratch, bench.scaled(MILLION), WIDTH), bench.scratch / "million.linden"
    execute(*bench.command("compress", source, "-o", coded, "--bytes", CODE_BYTES))
    np.save(queries, np.random.default_rng(2).random((1, WIDTH), np.float32) - 0.5)
    source.unlink()
    yield measure(bench, f"one query on {bench.scaled(MILLION):,} rows of {CODE_BYTES} bytes", 5, coded, queries,
                  has_target=True)
