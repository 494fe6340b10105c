"""a batch in memory, beside NumPy's matrix product and the time to merely read the input"""
from dataclasses import replace
from typing import Iterator

import numpy as np

from ..bench import Bench, timed
from ..cases import Case, noise
from ..table import Row, comparison, duration, megabytes, verdict

# Well above any cache.
INPUT_BYTES = 400_000_000

TARGETS = {
    Case("hadamard", 384, 128): 5.5,
    Case("hadamard", 768, 128): 8,
    Case("hadamard", 1000, 128): 5,
    Case("hadamard", 1536, 256): 11,
    Case("hadamard", 3072, 1024): 32,
    Case("hadamard", 65536, 2048): 33,
    Case("gaussian", 1536, 256): 1.05,
    Case("orthogonal", 1536, 256): 1.05,
    Case("rademacher", 1536, 256): 2,
    Case("rademacher", 3072, 1024): 3,
    Case("achlioptas", 3072, 1024): 2,
}

# Its target is another method, not NumPy.
FJLT = Case("fjlt", 3072, 1024)


def measure(bench: Bench, case: Case) -> Row:
    count = bench.scaled(max(2, INPUT_BYTES // (case.d * np.dtype(case.dtype).itemsize)))
    ours = bench.linden.case("project", **case.settings(), rows=count, threads=bench.threads)
    rows, matrix = noise(count, case.d, case.dtype), noise(case.d, case.k, case.dtype)
    result = np.empty((count, case.k), case.dtype)
    rivals = [replace(case, method="hadamard")] if case == FJLT else []
    linden, peer, read, *rival = bench.in_turns(
        ours,
        timed(lambda: np.matmul(rows, matrix, out=result)),
        bench.linden.case("read", bytes=rows.nbytes, threads=bench.threads),
        *(bench.linden.case("project", **each.settings(), rows=count, threads=bench.threads) for each in rivals))
    row = {
        **case.cells(),
        "Input": f"{count:,} rows of {case.dtype}, {megabytes(rows.nbytes)}",
        **comparison(linden, "NumPy", peer, TARGETS.get(case)),
        "NumPy's GFLOP/s": f"{2e-9 * count * case.d * case.k / peer:.0f}",
        "Reading alone": duration(read),
    }
    if rival:
        row["Target"] = verdict(f"hadamard's {duration(rival[0])}", linden <= rival[0])
    return row


def run(bench: Bench) -> Iterator[Row]:
    return (measure(bench, case) for case in [*TARGETS, FJLT])
